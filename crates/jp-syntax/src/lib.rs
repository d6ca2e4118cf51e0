#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod path;
mod quote;

pub use path::{Key, NormalizedPath};
