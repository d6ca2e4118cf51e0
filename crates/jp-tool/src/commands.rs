//! The subcommands, and what they share: the list of files and the way through it.

mod diff;
pub(crate) mod edit;
mod man;
mod pointer;
mod query;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use crate::args::{CheckArgs, Command};
use crate::failure::{Failure, Result, Status};
use crate::input;
use crate::language::{Language, looks_like_file};
use crate::output::Stdout;

pub(crate) fn run(commands: &[Command]) -> Result<Status> {
    match &commands[0] {
        Command::Query(args) => query::run(args),
        Command::Pointer(args) => pointer::run(args),
        Command::Diff(args) => diff::run(args),
        Command::Check(args) => check(args),
        Command::Man => man::run(),
        Command::Completions { shell } => {
            // Given standard output, the generator would panic on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "jp", &mut script);
            Stdout.write_all(&script)?;
            Ok(Status::Done)
        }
        _ => edit::run(commands),
    }
}

fn check(args: &CheckArgs) -> Result<Status> {
    let (text, None) = args.query.read(args.encoding)? else {
        return Err(usage("check", "give the query or --query-file, not both"));
    };
    let query = Language::new(&args.language, jp_value::DEFAULT_MAX_DEPTH)?.compile(&text)?;
    Stdout.write_all(format!("{query}\n").as_bytes())?;
    Ok(Status::Done)
}

/// A mistake in the operands of `command`, followed by how it is called.
fn usage(command: &str, message: &str) -> Failure {
    let mut commands = Command::command();
    commands.build();
    let usage = commands.find_subcommand_mut(command).map(clap::Command::render_usage);
    Failure::new(message).note(usage.unwrap_or_default())
}

/// The inputs of `command`: the files, after the one that stood in the query's place, or else
/// standard input, unless that would mean waiting for someone to type a document.
fn inputs(command: &str, first: Option<OsString>, files: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let files: Vec<_> = first.map(PathBuf::from).into_iter().chain(files.iter().cloned()).collect();
    if !files.is_empty() {
        return Ok(files);
    }
    if io::stdin().is_terminal() {
        let failure = usage(command, "no input: name a file, or pipe a document in");
        let last = std::env::args_os().next_back().unwrap_or_default();
        return Err(match last.to_str().filter(|last| looks_like_file(last)) {
            Some(file) => failure.hint(format_args!("{file} was taken for what comes before FILE")),
            None => failure,
        });
    }
    Ok(vec!["-".into()])
}

/// Refuses to read standard input both for `companion`, such as a patch, and for a document.
fn check_stdin(companion: Option<&Path>, files: &[PathBuf]) -> Result {
    if companion.is_some_and(input::is_stdin) && files.iter().any(|file| input::is_stdin(file)) {
        return Err(stdin_needed_twice());
    }
    Ok(())
}

fn stdin_needed_twice() -> Failure {
    Failure::new("standard input is needed twice; name a file for one of the two")
}
