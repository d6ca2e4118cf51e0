#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod excerpt;
mod lines;
mod outline;
mod position;
mod revision;
mod trivia;

pub use excerpt::{Harmless, excerpt};
pub use lines::Lines;
pub use outline::Outline;
pub use position::Position;
pub use revision::{Child, Snippet, Spacing};
pub use trivia::{Comments, Trivia};

/// A range of bytes in a text.
pub type Span = std::ops::Range<usize>;
