//! The `jp` command: arguments, files and printing. Queries and edits are the libraries' work.

mod args;
mod commands;
mod encoding;
mod failure;
mod formats;
mod input;
mod job;
mod language;
mod output;

use std::process::ExitCode;
use std::thread;

use crate::args::Command;
use crate::failure::{Failure, Status};

/// Queries recurse as far as they nest, and some systems give the main thread too little stack.
const STACK: usize = 16 << 20;

fn main() -> ExitCode {
    let command = Command::from_arguments();
    let run = || commands::run(command).unwrap_or_else(|failure| failure.report());
    let status = match thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or(Status::Error),
        Err(error) => Failure::from(error).report(),
    };
    ExitCode::from(status as u8)
}
