//! The command line.

mod command_name;
mod edits;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

use self::command_name::with_command_first;
pub(crate) use self::edits::{AppendArgs, OverlayArgs, RenameArgs, ReplaceArgs};
use crate::encoding::Charset;
use crate::formats::Format;

/// Find things in JSON, YAML and TOML, and change them
#[derive(Debug, Parser)]
#[command(name = "jp", bin_name = "jp", version, args_override_self = true, max_term_width = 100)]
#[command(override_usage = "jp [OPTIONS] <QUERY> [FILE]...\n       jp <COMMAND> ...")]
#[command(after_help = "\
Examples:
  jp '$.users[?@.age > 30].name' users.json
  jp set -i '$.version' --string 1.2.0 package.json
  jp delete '$..password' config.yaml

Queries are JSONPath (RFC 9535). Put them in single quotes, so that the shell leaves them alone.
`jp COMMAND --help` gives a command's options.

Exit status: 0 when done, 1 for a negative answer, 2 for an error.")]
pub(crate) enum Command {
    /// Print what a query matches (the default command)
    #[command(override_usage = "jp [query] [OPTIONS] <QUERY> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp '$.store.books[?@.price < 10].title' store.json
  jp -r '$..image' deployment.yaml
  jp --arg name \"$USER\" '$.users[?@.name == _.name]' users.json
  jp '$.users[*]' --select '$.name' --select '$.email' users.json
  jp --to csv '$.users[*]' users.json
  tail -f app.log | jp -x '^[?@.level == \"error\"]'")]
    // Here `-0` is a flag.
    #[command(mut_args(|operand| operand.allow_negative_numbers(false)))]
    Query(QueryArgs),

    /// Print the value at a JSON Pointer (RFC 6901)
    #[command(after_help = "\
Examples:
  jp pointer /dependencies/serde Cargo.toml
  jp pointer '#/paths/~1pets/get' openapi.yaml")]
    Pointer(PointerArgs),

    /// Replace each match with a value
    #[command(override_usage = "jp set [OPTIONS] <QUERY> <VALUE> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp set '$.spec.replicas' 3 deployment.yaml
  jp set -i '$.package.version' --string 1.2.0 Cargo.toml
  jp set -i --create '$.compilerOptions.strict' true tsconfig.json")]
    Set(SetArgs),

    /// Remove each match
    #[command(override_usage = "jp delete [OPTIONS] <QUERY> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp delete '$..password' users.json
  jp delete -i '$.users[?@.active == false]' users.json
  jp delete --emit-patch '$.devDependencies' package.json")]
    Delete(DeleteArgs),

    /// Add a value to the end of each matched array
    #[command(override_usage = "jp append [OPTIONS] <QUERY> <VALUE> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp append -i --unique '$.keywords' --string cli package.json
  jp append --create '$..containers[*].env' '{\"name\": \"TZ\", \"value\": \"UTC\"}' deployment.yaml")]
    Append(AppendArgs),

    /// Rename each matched member, in its place
    #[command(override_usage = "jp rename [OPTIONS] <QUERY> <NAME> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp rename -i '$..colour' color theme.json")]
    Rename(RenameArgs),

    /// Replace a pattern within each matched string
    #[command(override_usage = "jp replace [OPTIONS] <QUERY> <PATTERN> <TEXT> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp replace -i '$..image' '^docker\\.io/(.*)' 'mirror.example/$1' deployment.yaml
  jp replace --diff '$..*' '(?i)http:' https: config.toml")]
    Replace(ReplaceArgs),

    /// Apply a JSON Patch (RFC 6902)
    #[command(after_help = "\
Examples:
  jp patch changes.json config.json
  jp diff old.json new.json | jp patch -i - other.json")]
    Patch(PatchArgs),

    /// Apply a JSON Merge Patch (RFC 7396)
    #[command(after_help = "\
Examples:
  jp merge production.yaml config.yaml
  jp merge --key name production.yaml deployment.yaml
  echo '{\"active\": true}' | jp merge --at '$.users[*]' - users.json")]
    Merge(MergeArgs),

    /// Apply an OpenAPI Overlay
    #[command(after_help = "\
Examples:
  jp overlay public.yaml openapi.yaml
  jp overlay -e -i public.yaml openapi.yaml")]
    Overlay(OverlayArgs),

    /// Print the patch that turns one document into another
    #[command(after_help = "\
Examples:
  jp diff old.json new.json
  jp diff --ignore '$..updatedAt' expected.yaml actual.json

Exit status: 0 if the documents are equal, 1 if they differ, 2 for an error.")]
    Diff(DiffArgs),

    /// Check a query, and print its canonical form
    #[command(override_usage = "jp check [OPTIONS] <QUERY>")]
    #[command(after_help = "\
Examples:
  jp check '$.users[?@.age > 30].name'
  jp check -x -f query.txt")]
    Check(CheckArgs),

    /// Print a completion script for a shell
    #[command(after_help = "\
Examples:
  jp completions bash > ~/.local/share/bash-completion/completions/jp
  jp completions zsh > ~/.zfunc/_jp
  jp completions fish > ~/.config/fish/completions/jp.fish")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
pub(crate) struct QueryArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// The files to read; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) results: ResultArgs,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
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
    /// Print the results in this format
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    pub(crate) to: ResultFormat,
    /// End each result with NUL, not with a line end
    #[arg(short = '0', long)]
    pub(crate) nul: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum ResultFormat {
    Json,
    #[value(alias = "yml")]
    Yaml,
    Toml,
    Csv,
    Tsv,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum DocumentFormat {
    Json,
    #[value(alias = "yml")]
    Yaml,
    Toml,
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
pub(crate) struct SetArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    #[command(flatten)]
    pub(crate) value: ValueOperand,
    /// Create the missing members that the query ends in
    #[arg(long)]
    pub(crate) create: bool,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct DeleteArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long)]
    pub(crate) require_match: bool,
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
pub(crate) struct MergeArgs {
    /// What to merge in, in JSON, YAML or TOML; `-` is standard input
    pub(crate) merge_file: PathBuf,
    /// Merge into each match of QUERY, not into the whole document
    #[arg(long, value_name = "QUERY")]
    pub(crate) at: Option<String>,
    /// Merge arrays of objects by the member NAME, and append the new ones (repeatable)
    #[arg(long, value_name = "NAME")]
    pub(crate) key: Vec<String>,
    /// Exit with 1 if nothing matches
    #[arg(short = 'e', long, requires = "at")]
    pub(crate) require_match: bool,
    #[command(flatten)]
    pub(crate) edit: EditArgs,
}

#[derive(Debug, Args)]
pub(crate) struct DiffArgs {
    /// The document before; `-` is standard input
    pub(crate) old: PathBuf,
    /// The document after; `-` is standard input
    pub(crate) new: PathBuf,
    /// Print a merge patch (RFC 7396), not a JSON Patch (RFC 6902)
    #[arg(long)]
    pub(crate) merge: bool,
    /// Print an OpenAPI Overlay
    #[arg(long, conflicts_with = "merge")]
    pub(crate) overlay: bool,
    /// Print it in this format
    #[arg(long, value_name = "FORMAT", default_value = "json", help_heading = "Output")]
    pub(crate) to: DocumentFormat,
    /// Overlook differences in what QUERY matches (repeatable)
    #[arg(long, value_name = "QUERY")]
    pub(crate) ignore: Vec<String>,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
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
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Aliases {
    Follow,
    Keep,
}

#[derive(Debug, Args)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(crate) struct EditArgs {
    /// The files to edit; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Rewrite each file instead of printing it
    #[arg(short, long, help_heading = "Output")]
    #[arg(conflicts_with_all = ["emit_patch", "pretty", "compact"])]
    pub(crate) in_place: bool,
    /// Print the JSON Patch instead of the new document
    #[arg(long, help_heading = "Output")]
    pub(crate) emit_patch: bool,
    /// Print a unified diff of the text and write nothing; exit with 1 if there is one
    #[arg(long, help_heading = "Output", conflicts_with_all = ["emit_patch", "pretty", "compact"])]
    pub(crate) diff: bool,
    /// Whether YAML aliases change with their anchors [default: follow, but keep in patch and plain merge]
    #[arg(long, value_name = "HOW", help_heading = "Output")]
    pub(crate) aliases: Option<Aliases>,
    /// Make keep the default of --aliases
    #[arg(long, help_heading = "Output")]
    pub(crate) reformat: bool,
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
    #[command(flatten)]
    pub(crate) language: LanguageArgs,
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
    /// The format, if the file's extension does not tell it
    #[arg(long, value_name = "FORMAT")]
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

impl Command {
    /// Parses the program's arguments, or exits with the help or a usage error.
    pub(crate) fn from_arguments() -> Self {
        Self::parse_from(with_command_first(std::env::args_os().collect()))
    }
}
