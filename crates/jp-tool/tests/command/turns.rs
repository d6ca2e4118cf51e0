//! Several programs at work on one file.

use std::fs;

use crate::{Folder, Outcome};

#[test]
fn edits_at_the_same_time_all_arrive_and_leave_nothing_behind() {
    let folder = Folder::with("a.json", format!("{{\"pad\": [{}0]}}", "0,".repeat(20_000)));
    let start =
        |number| folder.start(&["set", "-i", "--create", &format!("$.k{number}"), "1", "a.json"]);
    let runs: Vec<_> = (0..24).map(start).collect();
    for run in runs {
        let Outcome { status, stderr, .. } = run.wait_with_output().unwrap().into();
        assert_eq!(status, 0, "{stderr}");
    }
    assert_eq!(folder.ok(&["--count", "$[?@ == 1]", "a.json"]), "24\n");
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_lock_that_the_caller_took_is_not_waited_for() {
    let folder = Folder::with("a.json", "[1]");
    let file = fs::File::open(folder.path("a.json")).unwrap();
    file.lock().unwrap();
    folder.ok(&["set", "-i", "$[0]", "2", "a.json"]);
    assert_eq!(folder.text("a.json"), "[2]");
}
