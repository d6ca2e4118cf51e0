//! The command on thousands of small YAML files, beside the Go `yq` and `sed -i`.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use harness::{Contender, Table, duration, race};

use crate::version_of;

const FILES: usize = 3000;

pub fn compare(jp: &Path, folder: &Path) {
    let texts = texts(jp);
    let [few, many] = [("few", FILES), ("many", 10 * FILES)].map(|(name, count)| {
        let names = (0..count).map(|it| format!("{name}/{:03}/{:03}.yaml", it / 30, it % 30));
        let names: Vec<_> = names.collect();
        for (name, text) in names.iter().zip(texts.iter().cycle()) {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}revision: 0\n")).unwrap();
        }
        names
    });
    let run = |program: &Path, arguments: &[&str], files: &[String]| {
        output(Command::new(program).args(arguments).args(files).current_dir(folder))
    };
    let field = |name| run(jp, &["--no-filename", "$.revision", name], &[]);
    let size = texts.iter().map(String::len).sum::<usize>() / texts.len();
    let title = format!("{FILES} YAML files of {size} bytes on average");
    let mut table = Table::new(&title, &["Work", "jp", "Other", "Ratio of times"]);
    let mut row = |work: &str, [ours, theirs]: [f64; 2]| {
        table.row(work, [duration(ours), duration(theirs), format!("{:.2}", ours / theirs)]);
    };

    if let Some(version) = version_of("yq") {
        let yq = || run("yq".as_ref(), &["--no-doc", ".revision"], &few);
        assert_eq!(field("few"), yq(), "the answers differ");
        let times = race([Contender::new(|| field("few")), Contender::new(yq)]);
        row(&format!("One field, beside {version}"), times);
    }
    assert_eq!(field("many").lines().count(), many.len());
    let times = race([Contender::new(|| field("many")), Contender::new(|| field("few"))]);
    row("One field from ten times the files, beside jp", times);

    // Each run has to change each file.
    let revision = Cell::new(0);
    let next = || (revision.replace(revision.get() + 1) + 1).to_string();
    let set = || run(jp, &["set", "-i", "$.revision", &next(), "few"], &[]);
    let sed =
        || run("sed".as_ref(), &["-i", &format!("s/^revision: .*/revision: {}/", next())], &few);
    set();
    assert_eq!(field("few"), "1\n".repeat(FILES));
    if version_of("sed").is_some_and(|version| version.contains("GNU")) {
        row("`set -i`, beside `sed -i`", race([Contender::new(set), Contender::new(sed)]));
    }
    println!("{table}");
}

/// The files of up to 8 kB that hold one block mapping, from the folder `$JP_REPOSITORY` or else from the
/// public examples of OpenAPI Overlays.
fn texts(jp: &Path) -> Vec<String> {
    let public = || harness::data().join("Overlay-Specification");
    let source = env::var_os("JP_REPOSITORY").map_or_else(public, PathBuf::from);
    let flags = ["-xl0", "--skip-invalid", "-g", "*.{yaml,yml}", "^[?@.* && !@[0] && !@.revision]"];
    let names = output(Command::new(jp).args(flags).arg(source));
    let is_suitable = |text: &String| {
        let is_marker = |line: &str| ["---", "...", "{"].iter().any(|it| line.starts_with(it));
        text.len() <= 8000 && text.ends_with('\n') && !text.lines().any(is_marker)
    };
    let texts = names.split_terminator('\0').filter_map(|name| fs::read_to_string(name).ok());
    let texts: Vec<_> = texts.filter(is_suitable).collect();
    assert!(!texts.is_empty(), "there are no such files");
    texts
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
