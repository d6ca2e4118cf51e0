//! Finding the command's name among the arguments.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{ArgAction, CommandFactory, Parser};
use jp_value::JsonLike;

use crate::args::{Command, InputArgs, LanguageArgs};
use crate::message::Remark;
use crate::{formats, input};

/// The name of any later command may be, in a released script, a query in the extended syntax or a file
/// after `-f`.
const FIRST_COMMANDS: [&str; 10] =
    ["query", "pointer", "set", "delete", "patch", "merge", "diff", "check", "completions", "help"];

/// Moves the command's name before any options, or puts in `query` where there is none.
pub(crate) fn with_command_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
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
        Some(word) if is_command(word) && !is_operand_of_query(&arguments, at, &commands) => {
            arguments[1..=at].rotate_right(1);
        }
        _ if arguments.len() > 1 => arguments.insert(1, "query".into()),
        _ => {}
    }
    arguments
}

/// Whether the word at `at` names a later command, but the line also works as a query. Says so, if the
/// word stands first and the line would do for that command too.
fn is_operand_of_query(arguments: &[OsString], at: usize, commands: &clap::Command) -> bool {
    if FIRST_COMMANDS.iter().any(|name| arguments[at] == *name) {
        return false;
    }
    let as_query = ["jp".into(), "query".into()].into_iter().chain(arguments[1..].iter().cloned());
    let Ok(Command::Query(args)) = Command::try_parse_from(as_query) else { return false };
    let LanguageArgs { extended, arg, argjson, .. } = &args.language;
    let exists = |file: &PathBuf| input::is_stdin(file) || file.exists();
    let is_valid = match args.query.query_file {
        Some(_) => exists(&arguments[at].clone().into()),
        None => *extended || !arg.is_empty() || !argjson.is_empty(),
    };
    // `jp overlay -x OVERLAY_FILE [FILE]` is how an overlay gets the extended syntax.
    let applies_overlay = || match &args.files[..] {
        _ if at > 1 || arguments[at] != "overlay" => false,
        [] => false,
        [file] => !io::stdin().is_terminal() && has_actions(file, args.input),
        _ => true,
    };
    let is_query = is_valid && args.files.iter().all(exists) && !applies_overlay();
    let operands = commands
        .find_subcommand(&arguments[at])
        .into_iter()
        .flat_map(clap::Command::get_positionals);
    let needed = operands.filter(|it| !matches!(it.get_action(), ArgAction::Append)).count();
    let given = args.files.len() + usize::from(args.query.query_file.is_some());
    if is_query && at == 1 && given >= needed && Command::try_parse_from(arguments).is_ok() {
        let word = arguments[at].display();
        let role = if args.query.query_file.is_some() { "file" } else { "query" };
        Remark::new(format_args!("`{word}` is read as a {role} and not as the command, since all that follows it are files"))
            .hint(format_args!("`jp query {word} ...` says so; with -i or --diff it is the command"))
            .tell();
    }
    is_query
}

fn has_actions(file: &Path, args: InputArgs) -> bool {
    let read = || {
        formats::read_operand(file, args, |text| {
            Ok(formats::only_document(text)?.member("actions").is_some())
        })
    };
    // Only a regular file can be read twice.
    file.is_file() && read().unwrap_or(false)
}

/// How many of the words after `option` are its values.
pub(crate) fn values_after(option: &str, commands: &clap::Command) -> usize {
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
