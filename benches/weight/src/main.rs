//! What it costs to adopt jp: the processor time of release builds, sizes, and memory. It needs Unix.
//!
//! `JP_BENCH` picks one part: `program`, `command`, `playground` or `memory`.

mod usage;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use harness::Table;

const RECORDS: usize = 100_000;

fn main() {
    let mut table = Table::new("Weight", &["Measure", "jp", "Peers"]);
    let is_wanted = |part| std::env::var("JP_BENCH").ok().is_none_or(|wanted| wanted == part);
    if is_wanted("program") {
        let [ours, theirs] = ["jp", "peers"].map(build_program);
        table.row("A small program: clean build", [ours[0], theirs[0]].map(seconds));
        table.row("The same, after a change to it", [ours[1], theirs[1]].map(seconds));
    }
    if is_wanted("command") {
        let ours = install("jp", &["--path", "crates/jp-tool"]);
        let theirs = install("jaq", &["jaq"]);
        table.row("The command, beside jaq: clean build", [ours.0, theirs.0].map(seconds));
        table.row("The same: size, stripped", [ours.1, theirs.1].map(megabytes));
    }
    if is_wanted("playground") {
        usage::of(cargo().args(["xtask", "playground", "build"]));
        let engine = size_of_file(&root().join("target/playground/engine.wasm"));
        table.row("The playground's engine", [megabytes(engine)]);
    }
    if is_wanted("memory") {
        usage::of(cargo().args(["build", "--release", "--package=jp-tool", "--target-dir=target"]));
        let toml = memory("toml", |id| format!("[[users]]\nid = {id}\nname = \"user {id}\"\n\n"));
        let yaml = memory("yaml", |id| format!("- id: {id}\n  name: \"user {id}\"\n"));
        table.row("Memory to query TOML", [toml]);
        table.row("Memory to query YAML", [yaml]);
    }
    println!("{table}");
}

/// The seconds of a clean build of one of `programs/`, and of the next after its source has changed.
fn build_program(name: &str) -> [f64; 2] {
    let (program, target) = (root().join("benches/weight/programs").join(name), scratch());
    let mut build = cargo();
    build.args(["build", "--release", "--locked", "--target-dir"]).arg(target.path());
    let clean = usage::of(build.current_dir(&program));
    File::open(program.join("src/main.rs")).unwrap().set_modified(SystemTime::now()).unwrap();
    [clean, usage::of(&mut build)].map(|usage| usage.processor_seconds)
}

/// The seconds that `cargo install` takes to build a command, and its size.
fn install(name: &str, source: &[&str]) -> (f64, u64) {
    let folder = scratch();
    let mut install = cargo();
    install.args(["install", "--locked"]).args(source).env("CARGO_PROFILE_RELEASE_STRIP", "true");
    install.arg("--root").arg(folder.path()).arg("--target-dir").arg(folder.path().join("target"));
    (usage::of(&mut install).processor_seconds, size_of_file(&folder.path().join("bin").join(name)))
}

/// The command's peak memory on a file of records, against the size of that.
fn memory(extension: &str, record: fn(usize) -> String) -> String {
    let folder = scratch();
    let path = folder.path().join("users").with_extension(extension);
    // A child starts with its parent's peak, so this process never holds the text.
    let mut file = BufWriter::new(File::create(&path).unwrap());
    (0..RECORDS).try_for_each(|id| file.write_all(record(id).as_bytes())).unwrap();
    file.flush().unwrap();
    let usage = usage::of(Command::new(root().join("target/release/jp")).arg("$..id").arg(&path));
    format!("{} times the text", usage.peak_bytes / size_of_file(&path))
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    // A cache of compiled crates would make a build look cheaper than it is.
    cargo.current_dir(root()).env("RUSTC_WRAPPER", "");
    cargo
}

fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

fn size_of_file(path: &Path) -> u64 {
    fs::metadata(path).unwrap().len()
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.1} s")
}

fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}
