//! The project's own commands.
#![forbid(unsafe_code)]

mod bench;
mod chart;
mod ci;
mod cross;
mod fetch;
mod neon;
mod oldest;
mod playground;
mod process;
mod python;
mod semver;

use std::process::ExitCode;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  ci                 every check that a change must pass
  semver             the part of ci that compares the libraries' API with the release's
  oldest             the part of ci that checks the libraries with their oldest compiler
  python             the checks of the Python package; needs Python and Java
  neon               the scanner's tests on ARM; needs qemu and a cross linker
  playground         build the playground, and serve it on loopback; needs Node.js
  playground build   only build it, into target/playground/site
  playground check   its lints and tests; needs Chromium too
  fetch [BASE]       clone the public suites and documents into target/data,
                     from BASE/OWNER/NAME (default: https://github.com)
  cts                run the suites and print how many cases pass
  survey FOLDER...   edit each YAML and TOML file at random, and count the clean edits;
                     in a git repository, also replay commits and merges through sync
  bench [SUITE...]   compare with peers: query, query-default, query-lto, edit, overlay, text,
                     formats, compare, command, weight
                     (default: all, and draw docs/performance.svg)
  bench python       compare the Python package with its peers";

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["ci"] => ci::run(),
        ["semver"] => semver::check(),
        ["oldest"] => oldest::check(),
        ["python"] => python::check(),
        ["neon"] => neon::check(),
        ["playground"] => playground::serve(),
        ["playground", "build"] => playground::build(),
        ["playground", "check"] => playground::check(),
        ["fetch"] => fetch::run("https://github.com"),
        ["fetch", base] => fetch::run(base),
        ["cts"] => process::cargo("test --package cts -- --nocapture"),
        ["survey", ref folders @ ..] if !folders.is_empty() => {
            let folders =
                folders.iter().map(std::fs::canonicalize).collect::<std::io::Result<Vec<_>>>();
            let mut survey = process::cargo_command("run --release --package cts --bin survey --");
            folders.map_err(Into::into).and_then(|folders| process::run(survey.args(folders)))
        }
        ["bench", "python"] => python::bench(),
        ["bench", ref suites @ ..] => bench::run(suites),
        _ => Err(USAGE.into()),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
