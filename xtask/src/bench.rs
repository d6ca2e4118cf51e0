//! Running the comparisons in `benches/`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::Result;
use crate::chart::{self, Bar};
use crate::process::{cargo_command, workspace_root};

/// Each suite's name, and what cargo needs to run it. They are built one at a time, so that the peers
/// of one switch on no features for another.
const SUITES: [(&str, &str); 10] = [
    ("query", "--package bench-query --features regex"),
    ("query-default", "--package bench-query -- values nodes compiling"),
    ("query-lto", "--package bench-query --features regex --profile lto -- values nodes compiling"),
    ("edit", "--package bench-edit"),
    ("overlay", "--package bench-overlay"),
    ("text", "--package bench-text"),
    ("formats", "--package bench-formats"),
    ("compare", "--package bench-compare"),
    ("command", "--package bench-command"),
    ("weight", "--package bench-weight"),
];

const CHART: &str = "docs/performance.svg";

/// Runs the named suites; with none named, runs all and draws the chart.
pub(crate) fn run(names: &[&str]) -> Result {
    let known = SUITES.map(|(name, _)| name);
    if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
        return Err(format!("no suite `{unknown}`; there are {}", known.join(", ")).into());
    }
    let mut bars = Vec::new();
    for (name, arguments) in SUITES {
        if names.is_empty() || names.contains(&name) {
            run_suite(arguments, &mut bars)?;
        }
    }
    if names.is_empty() && std::env::var_os("JP_BENCH").is_none() {
        fs::write(workspace_root().join(CHART), chart::draw(&bars).to_string())?;
        eprintln!("drew {CHART}");
    }
    Ok(())
}

/// Passes on a suite's tables, and keeps its headlines for the chart.
fn run_suite(arguments: &str, bars: &mut Vec<Bar>) -> Result {
    let profile = if arguments.contains("--profile") { "" } else { "--release " };
    let arguments = format!("run {profile}--manifest-path benches/Cargo.toml {arguments}");
    let mut suite = cargo_command(&arguments).stdout(Stdio::piped()).spawn()?;
    for line in BufReader::new(suite.stdout.take().ok_or("no output")?).lines() {
        let line = line?;
        match line.split('\t').collect::<Vec<_>>()[..] {
            // A later suite that repeats the work has other settings.
            ["headline", work, ..] if bars.iter().any(|bar| bar.work == work) => {}
            ["headline", work, peer, ratio] => {
                bars.push(Bar { work: work.into(), peer: peer.into(), ratio: ratio.parse()? });
            }
            _ => println!("{line}"),
        }
    }
    if suite.wait()?.success() { Ok(()) } else { Err(format!("cargo {arguments} failed").into()) }
}
