#![cfg_attr(feature = "query", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "query"), doc = "YAML text, read and edited in place.")]
#![forbid(unsafe_code)]

mod document;
mod edit;
mod error;
mod index;
mod load;
mod node;
mod parser;
mod schema;
#[cfg(feature = "unstable")]
mod unstable;

pub use document::{Document, Stream};
pub use edit::to_string;
pub use error::{Error, ErrorKind};
pub use jp_patch::{self as patch, Patch};
#[cfg(feature = "query")]
pub use jp_patch::{Query, eval};
pub use jp_value::{JsonLike, Kind, Number, View, serde_json};
pub use node::{Elements, Members, Node};
pub use parser::{Documents, Parser};
pub use schema::Schema;
