//! The traits of this crate for other crates' values, each behind a feature.

#[cfg(any(feature = "saphyr-0_4", feature = "simd-json-0_19", feature = "toml"))]
#[macro_use]
mod collections;
#[cfg(feature = "saphyr-0_4")]
mod saphyr;
#[cfg(feature = "simd-json-0_19")]
mod simd_json;
#[cfg(feature = "toml")]
mod toml;
#[cfg(feature = "toml_edit-0_25")]
pub mod toml_edit_0_25;
#[cfg(any(feature = "toml", feature = "toml_edit-0_25"))]
mod toml_scalar;

use crate::fold::{self, Object};
use crate::{BuildError, JsonLike, View};

/// A node whose children are made already.
type Level<'doc, J, T> = View<'doc, Vec<T>, Vec<(<J as JsonLike<'doc>>::Name, T)>>;

impl<Name, T> Object<Name, T> for Vec<(Name, T)> {
    fn add(&mut self, name: Name, value: T) {
        self.push((name, value));
    }
}

fn fold<'doc, J: JsonLike<'doc>, T>(
    root: J,
    check_depth: fn(usize) -> Result<(), BuildError>,
    build: impl Fn(J, Level<'doc, J, T>) -> Result<T, BuildError>,
) -> Result<T, BuildError> {
    fold::fold(&mut Vec::new(), root, check_depth, build)
}
