#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assign;
mod error;
mod fragment;
mod pointer;
mod relative;
mod resolve;
mod token;

pub use error::{ParseError, ParseErrorKind};
pub use jp_syntax::{Key, NormalizedPath};
pub use jp_value::{BuildError, JsonLike, JsonLikeMut, Kind, NodeMut, Number, View};
pub use pointer::Pointer;
pub use relative::{Referent, RelativePointer};
pub use resolve::{Child, ResolveError, ResolveErrorKind};
pub use serde_json;
pub use token::{Index, Token, Tokens};
