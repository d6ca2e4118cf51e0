//! The traits of this crate for other crates' values, each behind a feature.

#[cfg(any(feature = "saphyr-0_4", feature = "simd-json-0_19", feature = "toml"))]
#[macro_use]
mod collections;
mod fold;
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
