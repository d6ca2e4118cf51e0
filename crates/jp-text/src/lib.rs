#![doc = include_str!("../README.md")]

mod children;
mod compact;
mod de;
mod document;
mod error;
mod index;
mod lookup;
mod node;
mod parser;
mod scan;
mod string;
mod token;

pub use children::{Elements, Members, Name};
pub use document::Document;
pub use error::{Error, ErrorKind};
pub use jp_value::{JsonLike, Kind, Number, View};
pub use node::Node;
pub use parser::{Input, Parser};
pub use scan::Scanner;
