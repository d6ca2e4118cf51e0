#![cfg_attr(all(feature = "toml", feature = "yaml"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "toml", feature = "yaml")),
    doc = "Text, queried and edited in place."
)]
#![forbid(unsafe_code)]

mod differences;
mod edit;
mod error;
mod format;
mod hint;
mod line_diff;
mod node;
mod outcome;
mod position;
mod report;
mod seams;
mod text;
mod tree;
mod wanted;

pub use differences::{Difference, DifferenceKind, Differences};
pub use edit::{Aliases, Edit, Shadowed, Target};
#[cfg(feature = "unstable")]
pub use edit::{Element, JsonRun, Slurped, Written};
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use jp_eval::{self as eval, Environment, NormalizedPath, Query};
pub use jp_patch::{
    self as patch, Change, Comparison, ExtendedPatch, MergePatch, Overlay, Patch, Payload,
    Substitution,
};
pub use jp_text::ErrorKind as JsonErrorKind;
#[cfg(feature = "toml")]
pub use jp_toml::ErrorKind as TomlErrorKind;
pub use jp_value::{JsonLike, Kind, View, serde_json};
#[cfg(feature = "yaml")]
pub use jp_yaml::ErrorKind as YamlErrorKind;
#[cfg(feature = "unstable")]
pub use line_diff::line_diff;
pub use node::{Elements, Match, Members, Node};
pub use outcome::{Outcome, Splice};
pub use position::Position;
pub use report::{Obstacle, Report};
#[cfg(feature = "unstable")]
pub use seams::Seams;
pub use text::Text;
#[cfg(feature = "unstable")]
pub use text::visit::Visitor;
#[cfg(feature = "unstable")]
pub use tree::Tree;
pub use wanted::{Conflict, Wanted};
