//! The command line: the commands, with their help.

mod chain;
mod edits;
mod groups;
mod reads;
mod scopes;

use clap::Parser;

pub(crate) use self::chain::parse;
pub(crate) use self::edits::{
    Aliases, AppendArgs, DeleteArgs, EditArgs, MergeArgs, OverlayArgs, PatchArgs, RenameArgs,
    ReplaceArgs, SetArgs, SortArgs, SyncArgs, TransferArgs, ValueOperand,
};
pub(crate) use self::groups::{
    CompareArgs, FolderArgs, InputArgs, LanguageArgs, MatchArgs, QueryOperand, Shortcut, StyleArgs,
};
pub(crate) use self::reads::{
    CheckArgs, DiffArgs, DocumentFormat, PointerArgs, QueryArgs, ResultArgs, ResultFormat, Shape,
};
pub(crate) use self::scopes::{Scope, Scopes};

/// Find things in JSON, YAML and TOML, and change them
#[derive(Debug, Parser)]
#[command(name = "jp", bin_name = "jp", version, args_override_self = true, max_term_width = 100)]
#[command(override_usage = "jp [OPTIONS] <QUERY> [FILE]...\n       jp <COMMAND> [--help] ...")]
#[command(after_help = "\
Examples:
  jp '$.users[?@.age > 30].name' users.json
  jp set -i '$.version' --string 1.2.0 package.json
  jp delete '$..password' config.yaml

Queries: JSONPath (RFC 9535), in single quotes so that the shell leaves it alone.
  $                       The document
  $.a.b  $[\"a-b\"]         A member
  $[0]  $[-1]  $[1:3]     Elements
  $.*                     Every member or element
  $..a                    Every member a, at any depth
  $[?@.a > 1 && @.b]      Every member or element, @, that passes a test
  $[?search(@.a, \"x+\")]   The same, with a regular expression
  $.a.~                   With -x: the names of the members
  ^[?@.a == 1]            With -x: the document, if it passes a test

Exit status: 0 when done; 1 for no match under -e, a pointer that leads nowhere, a failed test in a \
patch, or a difference; 2 for an error.")]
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

    /// Copy a value to other places, and create their names
    #[command(override_usage = "jp copy [OPTIONS] <FROM> <TO> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp copy -i '$.version' '$.appVersion' Chart.yaml
  jp copy -i --at '$.items[*].metadata' '$.name' '$.labels.app' list.yaml")]
    Copy(TransferArgs),

    /// Move a value to another place, with its comments
    #[command(override_usage = "jp move [OPTIONS] <FROM> <TO> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp move -i '$.dependencies.insta' '$[\"dev-dependencies\"].insta' Cargo.toml")]
    Move(TransferArgs),

    /// Sort each matched object or array, with its comments
    #[command(override_usage = "jp sort [OPTIONS] <QUERY> [FILE]...")]
    #[command(after_help = "\
Examples:
  jp sort -i '$.dependencies' Cargo.toml
  jp sort -i --by '$.name' '$..env' deployment.yaml")]
    Sort(SortArgs),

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

    /// Make each file hold a wanted value, with the least change to its text
    #[command(after_help = "\
Examples:
  jp '$' config.yaml | jq '.replicas *= 2' | jp sync -i - config.yaml
  jp sync -i --base old/values.yaml mine.yaml new/values.yaml

Exit status: 0 when done, 1 for a conflict under --base, 2 for an error.")]
    Sync(SyncArgs),

    /// Print the patch that turns one document into another, or a report of the changes
    #[command(override_usage = "jp diff [OPTIONS] <OLD> <NEW>")]
    #[command(after_help = "\
Examples:
  jp diff old.json new.json
  jp diff --report old.yaml new.yaml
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

    /// Print the man page
    #[command(after_help = "\
Examples:
  jp man > jp.1 && man ./jp.1
  mkdir -p ~/.cargo/share/man/man1 && jp man > ~/.cargo/share/man/man1/jp.1")]
    Man,
}

impl Command {
    /// Its name and the arguments that all edits have, if it is one.
    pub(crate) fn as_edit(&self) -> Option<(&'static str, &EditArgs)> {
        Some(match self {
            Self::Set(args) => ("set", &args.edit),
            Self::Delete(args) => ("delete", &args.edit),
            Self::Append(args) => ("append", &args.edit),
            Self::Rename(args) => ("rename", &args.edit),
            Self::Replace(args) => ("replace", &args.edit),
            Self::Copy(args) => ("copy", &args.edit),
            Self::Move(args) => ("move", &args.edit),
            Self::Sort(args) => ("sort", &args.edit),
            Self::Patch(args) => ("patch", &args.edit),
            Self::Merge(args) => ("merge", &args.edit),
            Self::Overlay(args) => ("overlay", &args.edit),
            Self::Sync(args) => ("sync", &args.edit),
            _ => return None,
        })
    }
}
