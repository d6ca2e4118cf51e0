#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod batch;
mod compare;
mod copy;
mod decimal;
mod fingerprint;
mod json;
mod json_like;
mod json_like_mut;
mod json_mut;
mod number;

pub use compare::{equal, order, try_equal};
pub use copy::{CopyError, DEFAULT_MAX_DEPTH, count_nodes, discard, to_value};
pub use fingerprint::fingerprint;
pub use json::JsonMembers;
pub use json_like::{JsonLike, Kind, View, distinct_members};
pub use json_like_mut::{BuildError, JsonLikeMut, NodeMut};
pub use number::{Number, NumberBuf};
