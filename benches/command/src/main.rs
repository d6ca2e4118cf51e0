//! The `jp` command beside those of its peers that are installed: whole processes, on files in the page cache.

mod archives;
mod editors;
mod fastest;
mod records;
mod repository;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use harness::{Contender, Table, duration, geometric_mean, headline, race};
use serde_json::{Value, json};

use crate::records::fill;

const SIZE: usize = 50_000_000;
const STREAMED: usize = 5_000_000_000;

/// Records, and one question about them: as a JSONPath filter with what follows it, and for jq.
struct Workload {
    name: &'static str,
    records: Vec<String>,
    selector: &'static str,
    program: &'static str,
}

fn workloads() -> [Workload; 3] {
    let tweets = fill(records::tweets(), SIZE);
    let log = fill(
        (0..).map(|id| {
            let level = if id % 10 == 0 { "error" } else { "info" };
            let user = json!({"name": format!("u{}", id % 997), "tags": ["a", "b"]});
            json!({"id": id, "level": level, "ms": id % 900, "user": user}).to_string()
        }),
        SIZE,
    );
    [
        Workload {
            name: "Names from tweets",
            records: tweets.clone(),
            selector: "[?@.user.followers_count > 1000].user.screen_name",
            program: "select(.user.followers_count > 1000) | .user.screen_name",
        },
        Workload {
            name: "Objects from tweets",
            records: tweets,
            selector: "[?@.retweet_count > 0].user",
            program: "select(.retweet_count > 0) | .user",
        },
        Workload {
            name: "Errors from short log records",
            records: log,
            selector: "[?@.level == 'error']",
            program: r#"select(.level == "error")"#,
        },
    ]
}

fn main() {
    let (jp, workloads) = (build(), workloads());
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input");
    for peer in ["jq", "jaq"].into_iter().filter(|peer| is_wanted(peer)) {
        let Some(version) = version_of(peer) else { continue };
        let mut table = Table::new(
            &format!("The command on 50 MB, beside {version}"),
            &["Work", "jp", peer, "Ratio"],
        );
        let mut ratios = Vec::new();
        let mut row = |work: String, [ours, theirs]: [f64; 2]| {
            table.row(&work, [duration(ours), duration(theirs), format!("{:.1}x", theirs / ours)]);
            ratios.push(theirs / ours);
        };
        for Workload { name, records, selector, program } in &workloads {
            fs::write(&file, format!("[{}]", records.join(","))).unwrap();
            let ours = || run(&jp, &[&format!("${selector}")], &file);
            let theirs = || run(peer.as_ref(), &["-c", &format!(".[] | {program}")], &file);
            row(format!("{name}, one document"), compare(ours, theirs));

            fs::write(&file, records.join("\n") + "\n").unwrap();
            let ours = || run(&jp, &["-x", &format!("^{selector}")], &file);
            let theirs = || run(peer.as_ref(), &["-c", program], &file);
            row(format!("{name}, as lines"), compare(ours, theirs));
        }
        println!("{table}");
        headline("The command, filtering 50 MB", &version, geometric_mean(&ratios));
    }
    fastest::compare(&jp, folder.path());
    if is_wanted("archives") {
        archives::compare(&jp, folder.path());
    }
    if is_wanted("editors") {
        editors::compare(&jp, folder.path());
    }
    if is_wanted("repository") {
        repository::compare(&jp, folder.path());
    }
    let tweets = &workloads[0].records;
    let streams = [
        ("JSON Lines", &["$.user"][..], ["", &(tweets.join("\n") + "\n"), ""]),
        ("one document", &["$.events[*].id"], [r#"{"events":["#, &(tweets.join(",") + ","), "0]}"]),
    ];
    for (name, arguments, text) in streams.into_iter().filter(|_| is_wanted("memory")) {
        if let Some(peak) = peak_memory(&jp, arguments, text) {
            let gigabytes = STREAMED / 1_000_000_000;
            println!("Peak memory for {gigabytes} GB of {name} from a pipe: {peak}\n");
        }
    }
}

/// `JP_BENCH` picks one part: `jq`, `jaq`, `archives`, `editors`, `repository`, `memory` or a shape of records.
fn is_wanted(part: &str) -> bool {
    env::var("JP_BENCH").ok().is_none_or(|wanted| wanted == part)
}

fn version_of(peer: &str) -> Option<String> {
    let Ok(output) = Command::new(peer).arg("--version").output() else {
        println!("{peer} is not installed, so it is left out.\n");
        return None;
    };
    String::from_utf8_lossy(&output.stdout).lines().next().map(str::to_owned)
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

/// Times a run whose output is dropped, so that no third process takes a core.
fn silent<'a>(program: &'a Path, arguments: &'a [&str], file: &'a Path) -> Contender<'a> {
    Contender::new(move || {
        let status = Command::new(program).args(arguments).arg(file).stdout(Stdio::null()).status();
        assert!(status.unwrap().success());
    })
}

fn values(text: &[u8]) -> impl Iterator<Item = Value> {
    serde_json::Deserializer::from_slice(text).into_iter().map(Result::unwrap)
}

fn compare(ours: impl Fn() -> Vec<u8>, theirs: impl Fn() -> Vec<u8>) -> [f64; 2] {
    let answer = ours();
    assert!(!answer.is_empty() && values(&answer).eq(values(&theirs())), "the answers differ");
    race([Contender::new(ours), Contender::new(theirs)])
}

/// What Linux says of the process just before its input ends.
fn peak_memory(jp: &Path, arguments: &[&str], [start, repeated, end]: [&str; 3]) -> Option<String> {
    let mut jp = Command::new(jp);
    let mut child = jp.args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let middle = std::iter::repeat_n(repeated, STREAMED.div_ceil(repeated.len()));
    for text in [start].into_iter().chain(middle).chain([end]) {
        child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }
    let status = fs::read_to_string(format!("/proc/{}/status", child.id()));
    assert!(child.wait().unwrap().success());
    Some(status.ok()?.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}
