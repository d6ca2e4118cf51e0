#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod apply;
mod builder;
mod diff;
mod error;
mod guard;
mod limits;
mod members;
mod merge;
mod operation;
mod patch;
mod payload;
mod read;

pub use builder::PatchBuilder;
pub use diff::Diff;
pub use error::{Error, ErrorKind};
pub use jp_pointer::{Key, NormalizedPath, Pointer, ResolveError};
pub use jp_value::{BuildError, JsonLike, JsonLikeMut, Kind};
pub use limits::Limits;
pub use merge::MergePatch;
pub use operation::Operation;
pub use patch::Patch;
pub use payload::{Payload, PayloadElements, PayloadMembers, PayloadNode};
