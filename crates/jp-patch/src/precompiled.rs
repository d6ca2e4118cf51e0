//! Compiling the common edits of a `serde_json::Value` here, and not again in each program.
//!
//! Where a generic function is `#[inline(never)]`, rustc links to the copy that a dependency has made
//! for the same types. This one is never called, and makes those copies.

use serde_json::Value;

use crate::{Error, Patch};

/// It is compiled only because [`Patch::apply`] mentions it.
pub(crate) fn edits(
    patch: &Patch,
    #[cfg(feature = "query")] query: &crate::Query,
    document: &mut Value,
) -> Result<(), Error> {
    #[cfg(feature = "query")]
    Patch::remove_all(query, &*document).and(Patch::set_all(query, &*document, ()))?;
    patch.apply(document)
}
