//! The real binary, end to end.

#[cfg(target_os = "linux")]
mod access;
mod archives;
mod cases;
mod conversions;
mod disguises;
#[cfg(unix)]
mod dry_runs;
mod folders;
mod forms;
#[cfg(unix)]
mod in_place;
mod large;
mod man_page;
mod positions;
mod shared_cases;
mod spellings;
mod streams;
mod tables;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod transcripts;
mod turns;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{fs, thread};

use tempfile::TempDir;

const JP: &str = env!("CARGO_BIN_EXE_jp");

/// A scratch folder to run the command in.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(JP);
        command.args(arguments).current_dir(self.0.path()).env_remove("NO_COLOR");
        command
    }

    /// Starts the command with a pipe on each side.
    fn start(&self, arguments: &[&str]) -> Child {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// A run with `input` on a pipe.
    fn pipe(&self, arguments: &[&str], input: &[u8]) -> Outcome {
        let mut child = self.start(arguments);
        let mut stdin = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // The command may end without reading it.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }

    /// The output of a run that succeeds without remark.
    #[track_caller]
    fn ok(&self, arguments: &[&str]) -> String {
        let Outcome { status, stdout, stderr } = self.run(arguments);
        assert_eq!((status, &*stderr), (0, ""), "jp {arguments:?}");
        stdout
    }

    /// The message of a run that fails.
    #[track_caller]
    fn fails(&self, arguments: &[&str]) -> String {
        let Outcome { status, stderr, .. } = self.run(arguments);
        assert_eq!(status, 2, "jp {arguments:?}: {stderr}");
        stderr
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().expect("no signal ends the command"),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}
