#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod excerpt;
mod lean_sort;
mod line_comment;
mod lines;
mod outline;
mod position;
mod remarks;
mod revision;
mod trivia;
#[cfg(feature = "unstable")]
pub mod work;

pub use excerpt::{Harmless, excerpt};
pub use lean_sort::LeanSort;
pub use lines::Lines;
pub use outline::Outline;
pub use position::{Milestones, Position};
pub use remarks::Remarks;
pub use revision::{Child, Moves, Snippet, Spacing, slots};
pub use trivia::{Comments, Trivia};

/// A range of bytes in a text.
pub type Span = std::ops::Range<usize>;
