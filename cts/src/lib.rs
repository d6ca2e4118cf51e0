//! What the suites and property tests in `tests/` share.
#![forbid(unsafe_code)]
#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

#[path = "../../crates/jp-text/tests/text/cutting.rs"]
pub mod cutting;
pub mod data;
pub mod formats;
pub mod patch_suite;
pub mod query_suite;
pub mod rearrangement;
pub mod report;
pub mod verdict;

/// The Rust examples of the README and the manual, which run as doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../docs/compare.md")]
    mod compare {}
    #[doc = include_str!("../../docs/editing.md")]
    mod editing {}
    #[doc = include_str!("../../docs/functions.md")]
    mod functions {}
    #[doc = include_str!("../../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../../docs/overlay.md")]
    mod overlay {}
    #[doc = include_str!("../../docs/sets.md")]
    mod sets {}
    #[doc = include_str!("../../docs/syntax.md")]
    mod syntax {}
    #[doc = include_str!("../../docs/text.md")]
    mod text {}
    #[doc = include_str!("../../docs/values.md")]
    mod values {}
}

pub use jp_edit::Format;
