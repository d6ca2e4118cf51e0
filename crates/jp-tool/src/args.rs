//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, Args, CommandFactory, Parser, ValueEnum};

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
  tail -f app.log | jp -x '^[?@.level == \"error\"]'")]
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
  echo '{\"active\": true}' | jp merge --at '$.users[*]' - users.json")]
    Merge(MergeArgs),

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
    #[command(flatten)]
    pub(crate) style: StyleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Debug, Args)]
pub(crate) struct SetArgs {
    #[command(flatten)]
    pub(crate) query: QueryOperand,
    /// The new value, as JSON
    #[arg(allow_hyphen_values = true)]
    pub(crate) value: Option<OsString>,
    /// Take VALUE as text, not as JSON
    #[arg(short, long)]
    pub(crate) string: bool,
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
    /// Accept that edited YAML or TOML loses comments, anchors or tags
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
    /// When to colour JSON
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: clap::ColorChoice,
}

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// The format, if the file's extension does not tell it
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<Format>,
    /// A legacy encoding, such as windows-1252
    #[arg(long, value_name = "LABEL")]
    pub(crate) encoding: Option<Charset>,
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

/// Moves the command's name before any options, or puts in `query` where there is none.
fn with_command_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let commands = Command::command();
    let is_command = |word: &OsString| word == "help" || commands.find_subcommand(word).is_some();
    let mut at = 1;
    while let Some(option) = arguments.get(at).and_then(|word| word.to_str())
        && option.starts_with('-')
        && !matches!(option, "-" | "--")
    {
        if at == 1 && matches!(option, "-h" | "--help" | "-V" | "--version") {
            return arguments;
        }
        at += 1 + values_after(option, &commands);
    }
    match arguments.get(at) {
        Some(word) if is_command(word) => arguments[1..=at].rotate_right(1),
        _ if arguments.len() > 1 => arguments.insert(1, "query".into()),
        _ => {}
    }
    arguments
}

/// How many of the words after `option` are its values.
fn values_after(option: &str, commands: &clap::Command) -> usize {
    let is_meant = |known: &&clap::Arg| match option.strip_prefix("--") {
        Some(long) => known.get_long() == Some(long),
        None => known.get_short().is_some_and(|short| option.find(short) == Some(option.len() - 1)),
    };
    let known = commands.get_subcommands().flat_map(clap::Command::get_arguments).find(is_meant);
    let takes_values =
        |known: &&clap::Arg| matches!(known.get_action(), ArgAction::Set | ArgAction::Append);
    known
        .filter(takes_values)
        .map_or(0, |known| known.get_num_args().map_or(1, |count| count.min_values()))
}
