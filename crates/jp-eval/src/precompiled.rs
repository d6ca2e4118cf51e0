//! Compiling the walk for `serde_json::Value` here, and not again in each program.
//!
//! Generic code is compiled in the crate that uses it. But where a function is `#[inline(never)]`,
//! rustc links to the copy that a dependency has made for the same types. The bulk of the walk lies
//! behind such functions, so this one, which is never called, spares a program most of each rebuild.

use serde_json::Value;

use crate::Query;

/// It is compiled only because [`Query::values`] mentions it.
pub(crate) fn walks(query: &Query, document: &Value) -> bool {
    query.values(document).is_ok() && query.nodes(document).is_ok()
}
