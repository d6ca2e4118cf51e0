//! `--in-place` leaves either the old file or the new one, and nothing else.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Folder, JP, Outcome};

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.0.path()).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn log() -> String {
    format!("{{\"a\": 1, \"pad\": \"{}\"}}\n", "x".repeat(500)).repeat(3000)
}

#[test]
fn permissions_stay_and_links_are_followed() {
    let folder = Folder::with("real", "{\"a\": 1}\n");
    fs::set_permissions(folder.path("real"), Permissions::from_mode(0o751)).unwrap();
    symlink("real", folder.path("link")).unwrap();
    assert_eq!(folder.ok(&["set", "-i", "$.a", "2", "link"]), "");
    assert_eq!(folder.text("real"), "{\"a\": 2}\n");
    assert_eq!(folder.path("real").metadata().unwrap().mode() & 0o7777, 0o751);
    assert!(folder.path("link").is_symlink());
    assert_eq!(names(&folder), ["link", "real"]);
}

#[test]
fn a_file_that_does_not_change_is_not_written() {
    for (name, text) in
        [("a.json", "{\"a\": 1}"), ("a.yaml", "a:   1 # c"), ("a.toml", "x.y=0\na=1\nx.z=0")]
    {
        let folder = Folder::with(name, text);
        let inode = || folder.path(name).metadata().unwrap().ino();
        let before = inode();
        for query in ["$.a", "$.absent"] {
            folder.ok(&["set", "-i", query, "1", name]);
            assert_eq!((inode(), &*folder.text(name)), (before, text));
        }
    }
}

#[test]
fn a_new_text_that_is_the_start_of_the_old_is_a_change() {
    let folder = Folder::with("a", "123");
    folder.ok(&["set", "-i", "$", "12", "a"]);
    assert_eq!(folder.text("a"), "12");
    folder.ok(&["set", "-i", "$", "1234", "a"]);
    assert_eq!(folder.text("a"), "1234");
}

#[test]
fn a_change_late_in_a_stream_keeps_all_before_it() {
    let folder = Folder::with("log", log() + "{\"b\": 1}\n");
    folder.ok(&["set", "-i", "$.b", "2", "log"]);
    assert!(folder.text("log") == log() + "{\"b\": 2}\n");
}

#[test]
fn a_bad_line_late_in_a_stream_changes_nothing() {
    let folder = Folder::with("log", log() + "{oops\n");
    assert!(folder.fails(&["set", "-i", "$.a", "2", "log"]).starts_with("jp: log:3001:2: "));
    assert!(folder.text("log") == log() + "{oops\n");
    assert_eq!(names(&folder), ["log"]);
}

/// Edits the log while no file may grow past a tenth of it.
fn with_little_room(folder: &Folder, preamble: &str) -> std::process::Output {
    let mut shell = Command::new("sh");
    let script = format!("{preamble} ulimit -c 0; ulimit -f 200; exec \"$0\" set -i '$.a' 2 log");
    shell.args(["-c", &script, JP]).current_dir(folder.0.path()).output().unwrap()
}

#[test]
fn a_write_that_fails_changes_nothing() {
    let folder = Folder::with("log", log());
    let Outcome { status, stderr, .. } = with_little_room(&folder, "trap '' XFSZ;").into();
    assert_eq!(stderr, "jp: log: left as it was: cannot write the new file: File too large\n");
    assert_eq!(status, 2);
    assert!(folder.text("log") == log());
    assert_eq!(names(&folder), ["log"]);
}

#[test]
fn a_kill_in_the_middle_of_writing_leaves_the_old_file() {
    let folder = Folder::with("log", log());
    assert_eq!(with_little_room(&folder, "").status.code(), None);
    assert!(folder.text("log") == log());
    #[cfg(target_os = "linux")]
    if rustix::fs::open(
        folder.0.path(),
        rustix::fs::OFlags::TMPFILE | rustix::fs::OFlags::WRONLY,
        0o600.into(),
    )
    .is_ok()
    {
        assert_eq!(names(&folder), ["log"]);
    }
}

#[test]
fn a_read_only_folder_is_reported() {
    let folder = Folder::with("a", "[1]");
    // Root may write anywhere, so it runs a copy of the command as a user without rights.
    let mut command = Command::new("sh");
    if rustix::process::geteuid().is_root() {
        assert!(Command::new("cp").arg(JP).arg(folder.path("jp")).status().unwrap().success());
        command.uid(65534).args(["-c", "./jp set -i '$[0]' 2 a"]);
    } else {
        command.args(["-c", "\"$0\" set -i '$[0]' 2 a", JP]);
    }
    fs::set_permissions(folder.0.path(), Permissions::from_mode(0o555)).unwrap();
    let Outcome { status, stderr, .. } =
        command.current_dir(folder.0.path()).output().unwrap().into();
    fs::set_permissions(folder.0.path(), Permissions::from_mode(0o755)).unwrap();
    assert_eq!(
        stderr,
        "jp: a: left as it was: cannot make a file in its folder: permission denied\n"
    );
    assert_eq!((status, &*folder.text("a")), (2, "[1]"));
}

#[test]
fn each_failure_is_reported_and_the_other_files_are_edited() {
    let folder = Folder::with("bad", "[1");
    folder.write("good", "[1]");
    let message = folder.fails(&["set", "-i", "$[0]", "2", "absent", "bad", "good"]);
    assert!(message.contains("jp: absent: ") && message.contains("jp: bad:1:3: "), "{message}");
    assert_eq!([folder.text("bad"), folder.text("good")], ["[1", "[2]"]);
}
