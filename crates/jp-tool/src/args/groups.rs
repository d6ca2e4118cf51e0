//! The groups of arguments that commands of both kinds take.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use jp_edit::Format;

use crate::encoding::Charset;

/// With `--query-file`, what was parsed as the query is in fact the next operand.
#[derive(Debug, Args)]
pub(crate) struct QueryOperand {
    /// A JSONPath query, such as '$.users[*].name'
    #[arg(required_unless_present = "query_file", allow_negative_numbers = true)]
    pub(crate) query: Option<OsString>,
    /// Read the query from FILE, and take no QUERY
    #[arg(short = 'f', long, value_name = "FILE")]
    pub(crate) query_file: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct MatchArgs {
    /// Exit with 1 if the query matches nothing
    #[arg(id = "require_match", short = 'e', long = "require-match")]
    pub(crate) are_required: bool,
}

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct StyleArgs {
    /// Indent JSON, wherever the output goes
    #[arg(long, overrides_with = "compact")]
    pub(crate) pretty: bool,
    /// Put each JSON value on one line, wherever the output goes
    #[arg(short, long)]
    pub(crate) compact: bool,
    /// When to colour JSON and diffs
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: clap::ColorChoice,
}

#[derive(Clone, Copy, Debug, Default, Args)]
#[command(next_help_heading = "Input")]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct InputArgs {
    /// The format, if the file's name does not tell it
    #[arg(long, value_name = "FORMAT", value_parser = format_names())]
    pub(crate) from: Option<Format>,
    /// A legacy encoding, such as windows-1252
    #[arg(long, value_name = "LABEL")]
    pub(crate) encoding: Option<Charset>,
    /// Take a file's documents as the elements of one array
    #[arg(long)]
    pub(crate) slurp: bool,
    /// Read one document on each line, and pass over lines that are not JSON
    #[arg(long)]
    pub(crate) skip_errors: bool,
    /// Read NaN and Infinity as strings, and broken characters as U+FFFD
    #[arg(long)]
    pub(crate) lenient: bool,
    /// Do not map files into memory
    #[arg(long)]
    pub(crate) no_mmap: bool,
    /// How many levels of a document to enter
    #[arg(long, value_name = "N", default_value_t = jp_value::DEFAULT_MAX_DEPTH)]
    pub(crate) max_depth: usize,
    /// Say on standard error which way each input took
    #[arg(long)]
    pub(crate) debug: bool,
    #[arg(long, hide = true, requires = "debug")]
    pub(crate) without: Option<Shortcut>,
    /// Whether a patch or the like comes from standard input, so that `from` may be about that alone.
    #[arg(skip)]
    pub(crate) has_piped_operand: bool,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct FolderArgs {
    /// In folders, read only these files, or with ! not these (repeatable)
    #[arg(short, long, value_name = "PATTERN")]
    pub(crate) glob: Vec<String>,
    /// Pass over files that do not parse, and count them
    #[arg(long)]
    pub(crate) skip_invalid: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Queries")]
pub(crate) struct LanguageArgs {
    /// Allow the extended syntax, the extra functions and the extra patch operations
    #[arg(short = 'x', long)]
    pub(crate) extended: bool,
    /// Set _.NAME to a string, for filters (implies -x)
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    pub(crate) arg: Vec<String>,
    /// Set _.NAME to a JSON value, for filters (implies -x)
    #[arg(long, num_args = 2, value_names = ["NAME", "JSON"], allow_hyphen_values = true)]
    pub(crate) argjson: Vec<String>,
    /// How much work one query may do on one document
    #[arg(long, value_name = "N")]
    pub(crate) max_steps: Option<usize>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Comparing")]
pub(crate) struct CompareArgs {
    /// Pair elements and documents by the member NAME, or by a query that starts with $ (repeatable)
    #[arg(long, value_name = "NAME")]
    pub(crate) key: Vec<String>,
    /// Overlook differences in what QUERY matches (repeatable)
    #[arg(long, value_name = "QUERY")]
    pub(crate) ignore: Vec<String>,
    /// Overlook the order of the arrays that QUERY matches (repeatable)
    #[arg(long, value_name = "QUERY")]
    pub(crate) unordered: Vec<String>,
    /// Take numbers for equal if they differ by at most N
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(crate) tolerance: Option<f64>,
}

/// A fast path, by which the result is the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Shortcut {
    /// Editing JSON without a patch.
    Splicing,
    /// Going through a large document in pieces.
    Cutting,
}

impl InputArgs {
    pub(crate) fn is_without(self, shortcut: Shortcut) -> bool {
        self.without == Some(shortcut)
    }
}

fn format_names() -> impl TypedValueParser<Value = Format> {
    let names = ["json", "jsonc", "jsonl", "yaml", "yaml-1.1", "toml", "front-matter"];
    let aliases = [("jsonl", "ndjson"), ("yaml", "yml")];
    let with_aliases = |name| {
        PossibleValue::new(name).aliases(aliases.iter().filter(|it| it.0 == name).map(|it| it.1))
    };
    PossibleValuesParser::new(names.map(with_aliases)).try_map(move |name| {
        aliases.iter().find(|it| it.1 == name).map_or(&*name, |it| it.0).parse()
    })
}
