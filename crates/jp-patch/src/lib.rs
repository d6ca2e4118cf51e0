#![cfg_attr(feature = "query", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "query"), doc = "JSON Patch, Merge Patch and diff.")]
#![forbid(unsafe_code)]

mod apply;
mod builder;
mod diff;
pub mod draft;
mod error;
mod guard;
#[cfg(feature = "unstable")]
mod layout;
mod limits;
mod members;
mod merge;
mod operation;
mod patch;
mod payload;
mod precompiled;
#[cfg(feature = "query")]
mod query;
mod read;

pub use builder::PatchBuilder;
#[cfg(feature = "unstable")]
pub use diff::streams;
pub use diff::{Comparison, Diff};
pub use error::{Error, ErrorKind, TestFailure};
pub use jp_pointer as pointer;
pub use jp_pointer::{Key, NormalizedPath, Pointer, ResolveError};
pub use jp_value::{BuildError, JsonLike, JsonLikeMut, Kind, NodeMut, Number, Spelling, View};
pub use limits::Limits;
pub use merge::MergePatch;
pub use operation::Operation;
pub use patch::Patch;
pub use payload::{Payload, PayloadElements, PayloadMembers, PayloadNode};
pub use serde_json;

#[cfg(feature = "query")]
pub use jp_eval as eval;
#[cfg(feature = "query")]
pub use jp_eval::functions::pattern::{PatternError, Substitution};
#[cfg(feature = "query")]
pub use jp_eval::{CompileError, Environment, EvalError, Node, Query};
#[cfg(feature = "query")]
pub use query::{
    Append, Change, Creation, Edits, ExtendedPatch, Obstacle, Overlaid, Overlay, for_each_mut,
    try_for_each_mut,
};
