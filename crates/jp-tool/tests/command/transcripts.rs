//! Runs the `console` blocks of Markdown files, each in a fresh copy of the manual's samples.
//!
//! A line that starts with `$ ` is a shell command. Below it stands what it writes to either
//! stream, and then its exit status unless that is 0. `JP_BLESS=1` rewrites the files.
//!
//! `tests/docs` and `tests/README.md` are links to the manual, which `cargo package` follows.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{Folder, JP};

fn check(file: &str) {
    assert!(!file.contains(".."), "the package would lack {file}");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    let expected = fs::read_to_string(&path).unwrap();
    let mut parts = expected.split("```console\n");
    let mut actual = parts.next().unwrap().to_owned();
    let mut differences = String::new();
    for part in parts {
        let (block, prose) = part.split_once("```\n").unwrap();
        let replayed = replay(block);
        if replayed != block {
            writeln!(differences, "--- written:\n{block}--- actual:\n{replayed}").unwrap();
        }
        write!(actual, "```console\n{replayed}```\n{prose}").unwrap();
    }
    assert!(actual.contains("\n$ "), "{file} has no examples");
    if env::var_os("JP_BLESS").is_some() {
        fs::write(path, actual).unwrap();
    } else {
        assert!(differences.is_empty(), "{file}:\n{differences}");
    }
}

fn replay(block: &str) -> String {
    let folder = Folder::new();
    for sample in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/docs/samples")).unwrap()
    {
        let sample = sample.unwrap();
        fs::copy(sample.path(), folder.0.path().join(sample.file_name())).unwrap();
    }
    let path =
        format!("{}:{}", Path::new(JP).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut transcript = String::new();
    for command in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("exec 2>&1; {command}")).current_dir(folder.0.path());
        let output = shell.env_clear().env("PATH", &path).output().unwrap();
        write!(transcript, "$ {command}\n{}", String::from_utf8_lossy(&output.stdout)).unwrap();
        if !transcript.ends_with('\n') {
            transcript += "[no line end]\n";
        }
        if !output.status.success() {
            writeln!(transcript, "[exit {}]", output.status.code().unwrap()).unwrap();
        }
    }
    transcript
}

#[test]
fn the_manual_is_true() {
    check("tests/docs/guide.md");
    check("tests/docs/cli.md");
    check("tests/docs/compare.md");
    check("tests/docs/syntax.md");
    check("tests/docs/functions.md");
    check("tests/docs/editing.md");
    check("tests/docs/text.md");
    check("tests/docs/yaml.md");
    check("tests/docs/toml.md");
    check("tests/docs/folders.md");
    check("tests/docs/input.md");
    check("tests/docs/output.md");
    check("tests/docs/overlay.md");
    check("tests/docs/recipes.md");
    check("tests/README.md");
    check("README.md");
}

#[test]
fn the_help_is_as_recorded() {
    check("tests/transcripts/help.md");
}

#[test]
fn the_messages_are_as_recorded() {
    check("tests/transcripts/messages.md");
}

#[test]
fn the_corners_are_as_recorded() {
    check("tests/transcripts/corners.md");
}
