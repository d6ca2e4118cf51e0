//! What `--diff` prints, applied by `patch` and by `git apply`, gives the bytes that `-i` writes.

use std::io::{self, Write};
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;

use crate::Folder;

const APPLIERS: [&[&str]; 2] =
    [&["patch", "--binary", "--fuzz=0", "-p1", "-i", "changes"], &["git", "apply", "changes"]];

/// A file's name and content, with an `x` in some of its records.
fn file(rng: &mut Rng) -> (String, Vec<u8>) {
    let (extension, record) = rng
        .choice([
            ("jsonl", "{\"x\": N}\n"),
            ("json", "{\n  \"x\": N,\n  \"y\": []\n}\n"),
            ("yaml", "---\nx: N # é\ny: 1\n"),
            ("toml", "[[t]]\nx = N\n\ny = 'é'\n"),
        ])
        .unwrap();
    let mut text: String = (0..rng.usize(2..14))
        .map(|_| record.replace('N', if rng.u8(..3) == 0 { "1" } else { "0" }))
        .collect();
    text.truncate(text.len() - rng.usize(..2));
    let text = text.replace('\n', rng.choice(["\n", "\n", "\r\n"]).unwrap());
    let mark = rng.choice(["", "", "\u{feff}"]).unwrap();
    // A tab needs quotes, which Apple's `patch` does not know.
    let tabbed = if cfg!(target_os = "linux") { "é\"\t" } else { "é" };
    let name =
        rng.choice(["a", "./a", "in/a", "in/../a", "link/a", "a b", "é\"\\", tabbed]).unwrap();
    (format!("{name}.{extension}"), format!("{mark}{text}").into())
}

fn is_installed(program: &str) -> bool {
    let is_there = Command::new(program).arg("--version").output().is_ok();
    assert!(is_there || env::var_os("CI").is_none(), "CI needs {program}");
    if !is_there {
        // The test harness hides what `eprintln!` writes in a test that passes.
        let remark = format!("SKIPPED diffs through {program}: it is not installed\n");
        io::stderr().write_all(remark.as_bytes()).unwrap();
    }
    is_there
}

#[test]
fn a_diff_applies_as_the_edit_would() {
    let appliers: Vec<_> = APPLIERS.iter().filter(|words| is_installed(words[0])).collect();
    let edits: [&[&str]; 4] = [
        &["set", "$..[?@ == 1]", "[2]"],
        &["delete", "$..[?@ == 1]"],
        &["rename", "$..x", "z"],
        &["delete", "-x", "^[?@.x == 1]"],
    ];
    for seed in 0..env::var("JP_SEEDS").map_or(60, |count| count.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let ((name, old), edit) = (file(&mut rng), rng.choice(edits).unwrap());
        let folder = Folder::new();
        fs::create_dir(folder.path("in")).unwrap();
        std::os::unix::fs::symlink("in", folder.path("link")).unwrap();
        folder.write(&name, &old);
        let diff = folder.command(&[edit, &["--diff", &name]].concat()).output().unwrap();
        assert_eq!(folder.read(&name), old, "seed {seed}");
        folder.ok(&[edit, &["-i", &name]].concat());
        let new = folder.read(&name);
        assert_eq!(diff.status.code(), Some((new != old).into()), "seed {seed}");
        assert_eq!(diff.stdout.is_empty(), new == old, "seed {seed}");

        folder.write("changes", &diff.stdout);
        for words in appliers.iter().filter(|_| new != old) {
            folder.write(&name, &old);
            let mut applier = Command::new(words[0]);
            applier.args(&words[1..]).current_dir(folder.0.path());
            applier.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_DIR", "none");
            let output = applier.output().unwrap();
            assert!(output.status.success(), "seed {seed}: {output:?}");
            assert_eq!(folder.read(&name), new, "seed {seed}: {}", words[0]);
        }
    }
}
