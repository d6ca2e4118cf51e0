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
mod message;
mod octal;
mod output;
mod places;
mod terminal;

use std::process::ExitCode;
use std::thread;

use crate::failure::{Failure, Status};

/// Queries recurse as far as they nest, and some systems give the main thread too little stack.
const STACK: usize = 16 << 20;

fn main() -> ExitCode {
    let commands = args::parse(std::env::args_os().collect());
    let run = move || commands::run(&commands).unwrap_or_else(|failure| failure.report());
    let status = match thread::Builder::new().stack_size(STACK).spawn(run) {
        Ok(thread) => thread.join().unwrap_or(Status::Error),
        Err(error) => Failure::from(error).report(),
    };
    ExitCode::from(status as u8)
}
