//! The `jp` command beside jq, and jaq where it is installed: whole processes, from a file of
//! 50 MB to a pipe.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use harness::{Contender, Table, document, duration, race};
use serde_json::Value;

const SIZE: usize = 50_000_000;
const STREAMED: usize = 2_000_000_000;

/// The same question as a JSONPath filter selector with what follows it, and in jq's language.
const FILTERS: [(&str, &str, &str); 2] = [
    (
        "one member of some",
        "[?@.user.followers_count > 1000].user.screen_name",
        "select(.user.followers_count > 1000) | .user.screen_name",
    ),
    ("whole records", "[?@.retweet_count > 0].user", "select(.retweet_count > 0) | .user"),
];

fn main() {
    let jp = build();
    let twitter: Value = serde_json::from_str(&document("twitter.json")).unwrap();
    let statuses = twitter["statuses"].as_array().unwrap().iter().map(Value::to_string);
    let mut size = 0;
    let statuses: Vec<String> = statuses
        .cycle()
        .take_while(|status| {
            size += status.len() + 1;
            size <= SIZE
        })
        .collect();
    let lines = statuses.join("\n") + "\n";
    let folder = tempfile::tempdir().unwrap();
    let (one, many) = (folder.path().join("one.json"), folder.path().join("lines.jsonl"));
    fs::write(&one, format!("[{}]", statuses.join(","))).unwrap();
    fs::write(&many, &lines).unwrap();

    for peer in ["jq", "jaq"] {
        let Ok(version) = Command::new(peer).arg("--version").output() else {
            println!("{peer} is not installed, so it is left out.\n");
            continue;
        };
        let version = String::from_utf8_lossy(&version.stdout);
        let mut table = Table::new(
            &format!("The command on 50 MB, beside {}", version.trim()),
            &["Input and output", "jp", peer, "Ratio"],
        );
        for (name, selector, program) in FILTERS {
            let ours = || run(&jp, &[&format!("${selector}")], &one);
            let theirs = || run(peer.as_ref(), &["-c", &format!(".[] | {program}")], &one);
            table.row(&format!("One document, {name}"), compare(ours, theirs));
            let ours = || run(&jp, &["-x", &format!("^{selector}")], &many);
            let theirs = || run(peer.as_ref(), &["-c", program], &many);
            table.row(&format!("JSON Lines, {name}"), compare(ours, theirs));
        }
        println!("{table}");
    }
    if let Some(peak) = peak_memory(&jp, &lines) {
        println!(
            "Peak memory for {} GB of JSON Lines from a pipe: {peak}\n",
            STREAMED / 1_000_000_000
        );
    }
}

/// Builds the command as `cargo install` would.
fn build() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "jp-tool", "--target-dir", "target"]);
    assert!(cargo.current_dir(&root).status().unwrap().success());
    root.join(format!("target/release/jp{}", env::consts::EXE_SUFFIX))
}

fn run(program: &Path, arguments: &[&str], file: &Path) -> Vec<u8> {
    let output = Command::new(program).args(arguments).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn compare(ours: impl Fn() -> Vec<u8>, theirs: impl Fn() -> Vec<u8>) -> [String; 3] {
    let values = |text: Vec<u8>| -> Vec<Value> {
        serde_json::Deserializer::from_slice(&text).into_iter().map(Result::unwrap).collect()
    };
    let answer = values(ours());
    assert!(!answer.is_empty() && answer == values(theirs()), "the answers differ");
    let [ours, theirs] = race([Contender::new(ours), Contender::new(theirs)]);
    [duration(ours), duration(theirs), format!("{:.1}x", theirs / ours)]
}

/// What Linux says of the process just before its input ends.
fn peak_memory(jp: &Path, lines: &str) -> Option<String> {
    let mut jp = Command::new(jp);
    let mut child = jp.arg("$.user").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    for _ in 0..STREAMED.div_ceil(lines.len()) {
        child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    }
    let status = fs::read_to_string(format!("/proc/{}/status", child.id()));
    assert!(child.wait().unwrap().success());
    Some(status.ok()?.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}
