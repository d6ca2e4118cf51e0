//! Several edits on one command line, joined by `--then`.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, CommandFactory, Parser};

use super::{Command, EditArgs};
use crate::command_name::{values_after, with_command_first};

const THEN: &str = "--then";

/// The command, or else the edits, each with the options that hold for all of them. It exits on a mistake.
pub(crate) fn parse(arguments: Vec<OsString>) -> Vec<Command> {
    let mut lines = split(&arguments);
    if lines.len() == 1 {
        return vec![Command::parse_from(with_command_first(arguments))];
    }
    lines = lines.into_iter().map(with_command_first).collect();
    let shared: Vec<_> = lines.iter().map(|line| shared_options(line)).collect();
    let parse = |(index, line): (usize, &Vec<OsString>)| {
        let others = shared[..index].iter().chain(&shared[index + 1..]).flatten();
        Command::parse_from(line[..2].iter().chain(others).chain(&line[2..]))
    };
    lines.iter().enumerate().map(parse).collect()
}

/// A command line for each edit. After `--`, or as the value of an option, `--then` is an operand.
fn split(arguments: &[OsString]) -> Vec<Vec<OsString>> {
    if !arguments.iter().any(|word| word == THEN) {
        return vec![arguments.to_vec()];
    }
    let (commands, program) = (Command::command(), arguments[..1].to_vec());
    let (mut lines, mut line, mut operands) = (Vec::new(), program.clone(), 0_usize);
    for word in &arguments[1..] {
        operands = match (operands.checked_sub(1), word.to_str()) {
            (Some(fewer), _) => fewer,
            (None, Some(THEN)) => {
                lines.push(std::mem::replace(&mut line, program.clone()));
                continue;
            }
            (None, Some("--")) => usize::MAX,
            (None, Some(option)) if option.starts_with('-') => values_after(option, &commands),
            (None, _) => 0,
        };
        line.push(word.clone());
    }
    lines.push(line);
    lines
}

/// The options of an edit that are about input and output, spelled for another edit.
fn shared_options(line: &[OsString]) -> Vec<OsString> {
    let is_edit =
        |name: &OsString| Command::command().find_subcommand(name).is_some_and(takes_then);
    if !line.get(1).is_some_and(is_edit) {
        let message = "--then stands between two edits, such as set and delete\n";
        clap::Error::raw(ErrorKind::InvalidSubcommand, message).exit();
    }
    let matches = Command::command().ignore_errors(true).get_matches_from(line);
    let Some((_, matches)) = matches.subcommand() else { return Vec::new() };
    let all = EditArgs::augment_args(clap::Command::default());
    let shared = all.get_arguments().filter(|it| !["at", "inside"].contains(&it.get_id().as_str()));
    shared.flat_map(|option| spelled(option, matches)).collect()
}

fn takes_then(command: &clap::Command) -> bool {
    command.get_arguments().any(|option| option.get_id() == "then")
}

fn spelled(option: &clap::Arg, matches: &ArgMatches) -> Vec<OsString> {
    let (id, mut words) = (option.get_id().as_str(), Vec::new());
    let is_given = |_: &&str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let Some(long) = option.get_long().filter(is_given) else { return words };
    for values in matches.get_raw_occurrences(id).into_iter().flatten() {
        let mut flag = OsString::from(format!("--{long}"));
        match &values.collect::<Vec<_>>()[..] {
            _ if !option.get_action().takes_values() => words.push(flag),
            [only] => {
                flag.extend(["=".as_ref(), *only]);
                words.push(flag);
            }
            several => words.extend([flag].into_iter().chain(several.iter().map(Into::into))),
        }
    }
    words
}
