#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod lines;
mod outline;
mod revision;
mod trivia;

pub use lines::{Lines, line_and_column};
pub use outline::Outline;
pub use revision::{Child, Piece, Spacing};
pub use trivia::{Comments, Trivia};

/// A range of bytes in a text.
pub type Span = std::ops::Range<usize>;
