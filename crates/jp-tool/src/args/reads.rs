//! The arguments of the commands that only read.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{CompareArgs, FolderArgs, InputArgs, LanguageArgs, MatchArgs, QueryOperand, StyleArgs};
use crate::encoding::Charset;

#[derive(Debug, Args)]
pub(crate) struct QueryArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// The files or folders to read; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) matches: MatchArgs,
    /// Query the document that each string matched by QUERY holds
    #[arg(long, value_name = "QUERY")]
    pub(crate) inside: Vec<String>,
    /// Exit with 1 if the query matches anything
    #[arg(long, conflicts_with = "require_match")]
    pub(crate) fail_on_match: bool,
    #[command(flatten)]
    pub(crate) results: ResultArgs,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) folders: FolderArgs,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct ResultArgs {
    /// Print strings without quotes
    #[arg(short, long)]
    pub(crate) raw: bool,
    /// Print all results as one JSON array
    #[arg(long)]
    pub(crate) array: bool,
    /// Print normalized paths instead of values
    #[arg(long, group = "instead")]
    pub(crate) paths: bool,
    /// Print JSON Pointers instead of values
    #[arg(long, group = "instead")]
    pub(crate) pointers: bool,
    /// Print {"path": ..., "value": ...} for each match
    #[arg(long, group = "instead")]
    pub(crate) located: bool,
    /// Print the number of matches
    #[arg(long, group = "instead", conflicts_with = "array")]
    pub(crate) count: bool,
    /// Print only the names of the files that have a match
    #[arg(short = 'l', long, group = "instead", conflicts_with = "array")]
    pub(crate) files_with_matches: bool,
    /// Stop at the first match
    #[arg(long)]
    pub(crate) first: bool,
    /// Keep of each match only what QUERY selects in it (repeatable)
    #[arg(long, value_name = "QUERY", conflicts_with_all = ["paths", "pointers", "count"])]
    pub(crate) select: Vec<String>,
    /// How to arrange what --select keeps
    #[arg(long, requires = "select", default_value = "relative")]
    pub(crate) shape: Shape,
    /// Print the file's name before each result
    #[arg(short = 'H', long)]
    pub(crate) with_filename: bool,
    /// Print no file names, even for a folder
    #[arg(long, overrides_with = "with_filename")]
    pub(crate) no_filename: bool,
    /// Print the line and column of each result
    #[arg(short = 'n', long)]
    pub(crate) line_number: bool,
    /// Print the results in this format
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    pub(crate) to: ResultFormat,
    /// End each result with NUL, not with a line end
    #[arg(short = '0', long)]
    pub(crate) nul: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum ResultFormat {
    Json,
    #[value(alias = "yml")]
    Yaml,
    Toml,
    Csv,
    Tsv,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Shape {
    Relative,
    Root,
    Flat,
}

#[derive(Debug, Args)]
pub(crate) struct PointerArgs {
    /// A pointer such as /users/0, or its URI fragment form #/users/0
    pub(crate) pointer: String,
    /// The file to read; none, or `-`, is standard input
    pub(crate) file: Option<PathBuf>,
    /// Print a string without quotes
    #[arg(short, long, help_heading = "Output")]
    pub(crate) raw: bool,
    /// Print the value in this format
    #[arg(long, value_name = "FORMAT", default_value = "json", help_heading = "Output")]
    pub(crate) to: DocumentFormat,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Debug, Args)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct DiffArgs {
    /// The document before; `-` is standard input
    pub(crate) old: PathBuf,
    /// The document after; `-` is standard input
    #[arg(required_unless_present = "git")]
    pub(crate) new: Option<PathBuf>,
    #[arg(hide = true, requires = "git")]
    pub(crate) from_git: Vec<PathBuf>,
    /// List the changes for people to read, with their values and lines
    #[arg(long, conflicts_with_all = ["merge", "overlay"])]
    pub(crate) report: bool,
    /// Print the report as git's external diff command, with the operands that git passes
    #[arg(long, conflicts_with_all = ["merge", "overlay"])]
    pub(crate) git: bool,
    /// Print a merge patch (RFC 7396), not a JSON Patch (RFC 6902)
    #[arg(long)]
    pub(crate) merge: bool,
    /// Print an OpenAPI Overlay
    #[arg(long, conflicts_with = "merge")]
    pub(crate) overlay: bool,
    /// Print it in this format [default: json, but text for a report]
    #[arg(long, value_name = "FORMAT", help_heading = "Output")]
    pub(crate) to: Option<DocumentFormat>,
    #[command(flatten)]
    pub(crate) compare: CompareArgs,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum DocumentFormat {
    Json,
    #[value(alias = "yml")]
    Yaml,
    Toml,
}

#[derive(Debug, Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// The encoding of the query file, such as windows-1252
    #[arg(long, value_name = "LABEL", requires = "query_file")]
    pub(crate) encoding: Option<Charset>,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
}
