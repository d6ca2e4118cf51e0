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
mod threads;

use std::panic;
use std::process::{self, ExitCode};

use crate::failure::{Failure, Status};

fn main() -> ExitCode {
    // A release build aborts on a panic, which would end it by a signal and not as an error.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |cause| {
        report(cause);
        process::exit(Status::Error as i32);
    }));
    let commands = args::parse(std::env::args_os().collect());
    // The stack of the main thread may be small.
    let run = move || commands::run(&commands).unwrap_or_else(|failure| failure.report());
    let status = match threads::beside(run, || ()) {
        Ok((status, ())) => status,
        Err(error) => Failure::from(error).report(),
    };
    ExitCode::from(status as u8)
}
