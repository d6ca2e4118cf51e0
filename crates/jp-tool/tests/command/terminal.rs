//! What differs when a person is watching.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command};

use rustix::pty::{self, OpenptFlags};

use crate::Folder;

/// Puts `command` on a new terminal, and returns the other side of that.
fn on_terminal(mut command: Command) -> (Command, File) {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    rustix::io::fcntl_setfd(&screen, rustix::io::FdFlags::CLOEXEC).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, []).unwrap();
    let open =
        || File::options().read(true).write(true).open(OsStr::from_bytes(name.as_bytes())).unwrap();
    command.stdin(open()).stdout(open()).stderr(open()).env("TERM", "xterm");
    (command, screen.into())
}

fn start(command: Command) -> (Child, File) {
    let (mut command, screen) = on_terminal(command);
    (command.spawn().unwrap(), screen)
}

fn shown(command: Command) -> (i32, String) {
    let (mut child, mut screen) = start(command);
    let mut text = Vec::new();
    // On Linux, the end is an error.
    let _ = screen.read_to_end(&mut text);
    (child.wait().unwrap().code().unwrap(), String::from_utf8(text).unwrap().replace("\r\n", "\n"))
}

#[test]
fn results_are_indented_and_coloured_unless_that_is_declined() {
    let folder = Folder::with("a", "{\"a\":1}");
    let coloured = "{\n  \x1b[1;34m\"a\"\x1b[0m: \x1b[36m1\x1b[0m\n}\n";
    assert_eq!(shown(folder.command(&["$", "a"])).1, coloured);
    assert_eq!(
        shown(folder.command(&["$", "a", "--compact", "--color", "never"])).1,
        "{\"a\":1}\n"
    );
    let mut command = folder.command(&["$", "a"]);
    command.env("NO_COLOR", "1");
    assert_eq!(shown(command).1, "{\n  \"a\": 1\n}\n");
}

#[test]
fn no_input_gives_usage_instead_of_a_wait() {
    let folder = Folder::new();
    for arguments in [&["$"][..], &["pointer", "/a"], &["set", "$", "1"], &["patch", "-"], &[]] {
        let (status, text) = shown(folder.command(arguments));
        assert!(status == 2 && text.contains("Usage:"), "{arguments:?}: {text}");
    }
}

#[test]
fn a_file_in_the_place_of_another_operand_is_pointed_out() {
    let (_, text) = shown(Folder::new().command(&["set", "--string", "$.a", "a.json"]));
    assert!(text.ends_with("hint: a.json was taken for what comes before FILE\n"), "{text}");
}

#[test]
fn an_edit_without_a_match_says_so() {
    let folder = Folder::with("a", "{}");
    let remark = "jp: the query matches nothing, so nothing has changed\n";
    assert_eq!(shown(folder.command(&["delete", "$.a", "a"])), (0, format!("{{}}\n{remark}")));
    let (status, text) = shown(folder.command(&["set", "-ie", "$.a", "1", "a"]));
    assert_eq!((status, text), (1, format!("{remark}  hint: --create adds missing members\n")));
}

#[test]
fn long_work_on_a_file_shows_progress() {
    let folder = Folder::with("slow.json", format!("{}{}", "[".repeat(500), "]".repeat(500)));
    let endless = format!("${}", "..*".repeat(12));
    let (mut child, mut screen) =
        start(folder.command(&["--count", "--max-steps=999999999999999", &endless, "slow.json"]));
    let mut line = [0; 22];
    screen.read_exact(&mut line).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(&line, b"\r\x1b[Kjp: slow.json: 1 M");
}

#[test]
fn long_work_on_many_files_counts_them() {
    let folder = Folder::with("a.json", "1");
    let (input, mut feed) = std::io::pipe().unwrap();
    let (mut command, screen) = on_terminal(folder.command(&["$.a", "a.json", "-"]));
    let mut child = command.stdin(input).spawn().unwrap();
    // Once the pipe has taken more than it holds, the run has begun.
    feed.write_all(&vec![b'\n'; 1 << 20]).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(600));
    drop(feed);
    let mut line = [0; 16];
    (&screen).read_exact(&mut line).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(&line, b"\r\x1b[Kjp: 2 files,");
}

#[test]
fn a_busy_pipe_shows_progress() {
    let (folder, (input, mut feed)) = (Folder::new(), std::io::pipe().unwrap());
    let (mut command, screen) = on_terminal(folder.command(&["--count", "--slurp", "$[*].a"]));
    let mut child = command.stdin(input).spawn().unwrap();
    feed.write_all(format!("{{\"a\": \"{}\"}}\n", "x".repeat(990)).repeat(4500).as_bytes())
        .unwrap();
    let mut line = [0; 21];
    (&screen).read_exact(&mut line).unwrap();
    drop(feed);
    assert!(child.wait().unwrap().success());
    assert_eq!(&line, b"\r\x1b[Kjp: <stdin>: 5 MB");
}
