#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod check;
mod context;
mod extra;
mod function;
mod json;
pub mod pattern;
mod registry;
mod standard;
mod typed;

pub use context::CallContext;
pub use extra::ExtraFunction;
pub use function::{Function, FunctionError, Instance, SharedFunction, Signature, Type};
pub use jp_syntax::{CompileError, CompileErrorKind, HintKind, Span, ast};
pub use jp_value::{JsonLike, Kind, Number, View, serde_json};
pub use json::{Array, Children, Json, Nodes, Object};
pub use registry::{Registry, RegistryError};
pub use standard::StandardFunction;
pub use typed::{DeclaredType, LogicalType, NodesType, Parameters, ValueType, fallible, typed};
