#![cfg_attr(feature = "query", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "query"), doc = "JSON text, validated and indexed in place.")]

mod bytes;
mod children;
mod compact;
mod de;
mod document;
#[cfg(feature = "edit")]
mod edit;
mod error;
mod index;
mod lookup;
mod node;
mod parser;
#[cfg(feature = "unstable")]
mod repair;
mod scan;
#[cfg(feature = "query")]
pub mod split;
mod string;
mod token;
#[cfg(test)]
mod work;

pub use children::{Elements, Members, Name};
pub use document::Document;
#[cfg(feature = "unstable")]
pub use edit::{Rewrite, Rewritten};
pub use error::{Error, ErrorKind};
#[cfg(feature = "edit")]
pub use jp_patch::{self as patch, Patch};
#[cfg(feature = "query")]
pub use jp_patch::{Query, eval};
pub use jp_value::{JsonLike, Kind, Number, View, serde_json, to_json_string as to_string};
pub use node::Node;
pub use parser::Parser;
#[cfg(feature = "unstable")]
pub use repair::Repaired;
pub use scan::{Input, Scanner};
