//! The operands of `append`, `rename`, `replace` and `overlay`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

use super::{EditArgs, QueryOperand, ValueOperand};

#[derive(Debug, Args)]
pub(crate) struct AppendArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    #[command(flatten)]
    pub(crate) value: ValueOperand,
    /// Create the array, and the members that lead to it, where they are missing or null
    #[arg(long)]
    pub(crate) create: bool,
    /// Leave an array alone if it has the value
    #[arg(long)]
    pub(crate) unique: bool,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct RenameArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// The new name, as text
    #[arg(allow_hyphen_values = true)]
    pub(crate) name: Option<OsString>,
    #[command(flatten)]
    _string: AlwaysText,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct ReplaceArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// A regular expression
    #[arg(allow_hyphen_values = true)]
    pub(crate) pattern: Option<OsString>,
    /// What to put in its place: $1 or ${name} is a group, and $$ a dollar sign
    #[arg(allow_hyphen_values = true)]
    pub(crate) text: Option<OsString>,
    #[command(flatten)]
    _string: AlwaysText,
    /// Exit with 1 if the query matches nothing
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

/// Accepts the `-s` that `set` has made a habit of.
#[derive(Debug, Args)]
struct AlwaysText {
    #[arg(short = 's', long = "string", hide = true)]
    _string: bool,
}

#[derive(Debug, Args)]
pub(crate) struct OverlayArgs {
    /// The overlay, in YAML or JSON; `-` is standard input
    pub(crate) overlay_file: PathBuf,
    /// Exit with 1, and leave the file as it is, if some action matches nothing in it
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}
