#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod environment;
mod error;
mod evaluate;
mod every_copy;
mod iter;
mod limits;
mod node;
mod node_list;
mod plan;
mod precompiled;
mod projection;
mod query;
mod run;
mod set;
mod settings;
pub mod split;
mod variables;
mod warnings;

pub use environment::{Environment, EnvironmentBuilder};
pub use error::{CountError, Error, EvalError, EvalErrorKind, SetError};
pub use evaluate::query;
pub use iter::{Iter, IterSelections, IterValues};
pub use jp_functions as functions;
pub use jp_pointer::Pointer;
pub use jp_syntax::{
    CompileError, CompileErrorKind, HintKind, Key, NamesToken, NormalizedPath, Span, Syntax, ast,
};
pub use jp_value::{JsonLike, Kind, Number, View};
pub use limits::Limits;
pub use node::{Node, Selection};
pub use node_list::{NodeList, NodeListIter, ValueOrList};
#[cfg(feature = "unstable")]
pub use projection::PartWriter;
pub use projection::{Projected, Projection, Shape};
pub use query::Query;
pub use serde_json;
pub use set::{QuerySet, SetIter, SetNodes, SetValues};
