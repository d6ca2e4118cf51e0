//! The arguments of the commands that edit.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{
    CompareArgs, FolderArgs, InputArgs, LanguageArgs, MatchArgs, QueryOperand, Scopes, StyleArgs,
};

#[derive(Debug, Args)]
pub(crate) struct SetArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    #[command(flatten)]
    pub(crate) value: ValueOperand,
    /// Create the missing members that the query ends in
    #[arg(long)]
    pub(crate) create: bool,
    /// Also set the comment that ends the value's line; an empty one removes it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) comment: Option<String>,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct DeleteArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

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
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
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
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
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
    /// Take PATTERN and TEXT as they are, with no special characters
    #[arg(short = 'F', long)]
    pub(crate) literal: bool,
    #[command(flatten)]
    _string: AlwaysText,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
#[command(mut_args(|it| match it.get_id().as_str() {
    "query" => it.value_name("FROM").help("A query for one value"),
    "query_file" => it.help("Read the first query from FILE, and take no FROM"),
    _ => it,
}))]
pub(crate) struct TransferArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// A query for where it goes; the names at its end are created
    pub(crate) to: Option<OsString>,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SortArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// Sort elements by what this query selects in each, such as '$.name'
    #[arg(long, value_name = "QUERY")]
    pub(crate) by: Option<String>,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct PatchArgs {
    /// The list of operations, in JSON or YAML; `-` is standard input
    pub(crate) patch_file: PathBuf,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("require_match", |flag| flag.requires("scope")))]
pub(crate) struct MergeArgs {
    /// What to merge in, in JSON, YAML or TOML; `-` is standard input
    pub(crate) merge_file: PathBuf,
    /// Add only what is missing or null
    #[arg(long)]
    pub(crate) defaults: bool,
    /// Merge arrays of objects by the member NAME, and append the new ones (repeatable)
    #[arg(long, value_name = "NAME")]
    pub(crate) key: Vec<String>,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("require_match", |flag| {
    flag.help("Exit with 1, and leave the file as it is, if some action matches nothing in it")
}))]
pub(crate) struct OverlayArgs {
    /// The overlay, in YAML or JSON; `-` is standard input
    pub(crate) overlay_file: PathBuf,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SyncArgs {
    /// The file that has the wanted value, in any format; `-` is standard input
    pub(crate) wanted: PathBuf,
    /// Apply only what changed from the file OLD to WANTED
    #[arg(long, value_name = "OLD")]
    pub(crate) base: Option<PathBuf>,
    /// Let WANTED win every conflict, and drop the documents that it lacks
    #[arg(long)]
    pub(crate) force: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
    #[command(flatten)]
    pub(crate) compare: CompareArgs,
}

#[derive(Debug, Args)]
pub(crate) struct ValueOperand {
    /// The new value, as JSON
    #[arg(id = "value", value_name = "VALUE", allow_hyphen_values = true)]
    pub(crate) text: Option<OsString>,
    /// Take VALUE as text, not as JSON
    #[arg(short, long)]
    pub(crate) string: bool,
    /// Take VALUE as YAML, and write it as it is given
    #[arg(long, conflicts_with = "string")]
    pub(crate) yaml: bool,
    /// Read the value from FILE, and take no VALUE
    #[arg(long, value_name = "FILE")]
    pub(crate) value_file: Option<PathBuf>,
}

/// Accepts the `-s` that `set` has made a habit of.
#[derive(Debug, Args)]
struct AlwaysText {
    #[arg(short = 's', long = "string", hide = true)]
    _string: bool,
}

#[derive(Debug, Args)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct EditArgs {
    /// The files or folders to edit; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) scopes: Scopes,
    /// Follow this edit with another; the files come after the last
    #[arg(id = "then", long = "then")]
    _then: bool,
    /// Rewrite each file instead of printing it
    #[arg(short, long, help_heading = "Output")]
    #[arg(conflicts_with_all = ["emit_patch", "pretty", "compact"])]
    pub(crate) in_place: bool,
    /// With -i, replace no file if the edit fails in any
    #[arg(long, help_heading = "Output")]
    pub(crate) atomic: bool,
    /// Like --atomic, and exit with 1 unless every edit has a match in every file
    #[arg(long, help_heading = "Output")]
    pub(crate) require_each: bool,
    /// Print the JSON Patch instead of the new document
    #[arg(long, help_heading = "Output")]
    pub(crate) emit_patch: bool,
    /// Print a unified diff of the text and write nothing; exit with 1 if there is one
    #[arg(long, help_heading = "Output", conflicts_with_all = ["emit_patch", "pretty", "compact"])]
    pub(crate) diff: bool,
    /// Whether YAML aliases change with their anchors [default: follow, but keep in patch and plain merge]
    #[arg(long, value_name = "HOW", help_heading = "Output")]
    pub(crate) aliases: Option<Aliases>,
    /// The same as --aliases keep, unless --aliases is given
    #[arg(long, help_heading = "Output")]
    pub(crate) reformat: bool,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) folders: FolderArgs,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Aliases {
    Follow,
    Keep,
}
