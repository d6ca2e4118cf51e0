//! Several programs at work on one file.

use std::fs;
use std::process::Child;

use crate::{Folder, Outcome};

fn finish(runs: Vec<Child>) {
    for run in runs {
        let Outcome { status, stderr, .. } = run.wait_with_output().unwrap().into();
        assert_eq!(status, 0, "{stderr}");
    }
}

#[test]
fn edits_at_the_same_time_all_arrive_and_leave_nothing_behind() {
    let folder = Folder::with("a.json", format!("{{\"pad\": [{}0]}}", "0,".repeat(20_000)));
    let start =
        |number| folder.start(&["set", "-i", "--create", &format!("$.k{number}"), "1", "a.json"]);
    finish((0..24).map(start).collect());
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

#[cfg(target_os = "linux")]
#[test]
fn runs_under_one_callers_lock_take_turns() {
    let folder = Folder::with("a.json", format!("{{\"pad\": [{}0]}}", "0,".repeat(20_000)));
    let file = fs::File::open(folder.path("a.json")).unwrap();
    file.lock().unwrap();
    let start =
        |number| folder.start(&["set", "-i", "--create", &format!("$.k{number}"), "1", "a.json"]);
    finish((0..12).map(start).collect());
    assert_eq!(folder.ok(&["--count", "$[?@ == 1]", "a.json"]), "12\n");
}

#[test]
fn runs_on_the_same_files_in_any_order_lose_no_edit() {
    for atomic in [&[][..], &["--atomic"]] {
        let (folder, mut names) =
            (Folder::new(), (0..40).map(|it| format!("{it}.json")).collect::<Vec<_>>());
        for name in &names {
            folder.write(name, "[]");
        }
        let start = |number: u64| {
            fastrand::Rng::with_seed(number).shuffle(&mut names);
            let (number, names) =
                (number.to_string(), names.iter().map(String::as_str).collect::<Vec<_>>());
            folder.start(&[&["append", "-i", "$", &number], atomic, &names].concat())
        };
        finish((0..3).map(start).collect());
        assert_eq!(folder.ok(&["--count", "--no-filename", "$[*]", "."]), "120\n");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 40);
        // Atomic runs come one after another.
        assert!(
            atomic.is_empty() || names.iter().all(|it| folder.read(it) == folder.read("0.json"))
        );
    }
}
