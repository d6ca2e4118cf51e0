#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(any(
    feature = "saphyr-0_4",
    feature = "simd-json-0_19",
    feature = "toml",
    feature = "toml_edit-0_25"
))]
mod adapters;
mod batch;
mod compare;
mod contract;
mod copy;
mod decimal;
mod find_member;
mod fingerprint;
mod fold;
mod json;
mod json_like;
mod json_like_mut;
mod json_mut;
mod json_writer;
mod number;
mod serialize;
mod spelling;

#[cfg(feature = "toml_edit-0_25")]
pub use adapters::toml_edit_0_25;
pub use compare::{equal, order, try_equal};
pub use contract::{ContractError, check_contract};
pub use copy::{CopyError, DEFAULT_MAX_DEPTH, discard, to_value};
pub use fingerprint::fingerprint;
pub use json::JsonMembers;
pub use json_like::{JsonLike, Kind, View, distinct_members};
pub use json_like_mut::{BuildError, JsonLikeMut, NodeMut};
pub use json_writer::{JsonStyle, JsonWriter, to_json_string};
pub use number::{Number, NumberBuf};
pub use serde_json;
pub use serialize::serializable;
pub use spelling::{Notation, Spelling};
