//! The `jp` command: arguments, files and printing. Queries and edits are the libraries' work.

mod args;
mod command_name;
mod commands;
mod encoding;
mod failure;
mod files;
mod formats;
mod input;
mod job;
mod language;
mod notes;
mod output;
mod terminal;
mod tree;

use std::process::ExitCode;
use std::thread;

use clap::Parser;

use crate::args::Command;
use crate::command_name::with_command_first;
use crate::failure::{Failure, Status};

/// Queries recurse as far as they nest, and some systems give the main thread too little stack.
const STACK: usize = 16 << 20;

fn main() -> ExitCode {
    let command = Command::parse_from(with_command_first(std::env::args_os().collect()));
    let run = || commands::run(command).unwrap_or_else(|failure| failure.report());
    let status = match thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or(Status::Error),
        Err(error) => Failure::from(error).report(),
    };
    ExitCode::from(status as u8)
}
