#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod ast;
mod error;
mod parse;
mod path;
mod print;
mod quote;
mod span;

pub use error::{CompileError, CompileErrorKind, HintKind};
pub use parse::{NamesToken, Parser, Syntax, SyntaxLimits};
pub use path::{Key, NormalizedPath};
pub use span::Span;
