//! Running other programs from the root of the workspace.

use std::path::Path;
use std::process::Command;

use crate::Result;

pub(crate) fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

/// A cargo command, from arguments separated by blanks.
pub(crate) fn cargo_command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split_whitespace()).current_dir(workspace_root());
    command
}

pub(crate) fn cargo(arguments: &str) -> Result {
    eprintln!("$ cargo {arguments}");
    run(&mut cargo_command(arguments))
}

pub(crate) fn run(command: &mut Command) -> Result {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} failed: {status}").into()),
        Err(error) => Err(format!("{command:?} did not start: {error}").into()),
    }
}
