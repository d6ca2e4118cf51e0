//! Building, serving and checking the playground. The page is built into `target/playground/site`.

use std::fs;
use std::process::Command;

use crate::Result;
use crate::cross::cargo_for;
use crate::process::{cargo, run, workspace_root};

const FOLDER: &str = "crates/jp-playground";
const TARGET: &str = "wasm32-unknown-unknown";

/// Writing YAML recurses, and has no thread to move to. A cap on memory ends the engine, which the
/// page can start again, before the browser ends the page.
const LINKING: [&str; 2] =
    ["-Clink-arg=-zstack-size=16777216", "-Clink-arg=--max-memory=2147483648"];
/// Without this, every call and address is padded to five bytes.
const PACKING: &str = "-Clink-arg=--compress-relocations";

#[derive(Clone, Copy)]
enum Profile {
    /// Quick to build, and with the checks for overflow that a 32-bit target needs most.
    Dev,
    Release,
}

pub(crate) fn serve() -> Result {
    prepare(Profile::Release)?;
    npm("run --silent serve")
}

pub(crate) fn build() -> Result {
    prepare(Profile::Release)?;
    npm("run --silent build")
}

pub(crate) fn check() -> Result {
    let manifest = format!("--manifest-path {FOLDER}/Cargo.toml");
    cargo(&format!("fmt --check {manifest}"))?;
    cargo(&format!("clippy {manifest} --locked --target-dir target -- -D warnings"))?;
    prepare(Profile::Dev)?;
    npm("run --silent build")?;
    npm("run lint")?;
    // The tests run the commands that the page shows.
    cargo("build --package jp-tool --locked")?;
    npm("test")
}

/// Installs the page's packages, and builds `target/playground/engine.wasm`.
fn prepare(profile: Profile) -> Result {
    let (name, folder) = match profile {
        Profile::Dev => ("dev", "debug"),
        Profile::Release => ("release", "release"),
    };
    let mut cargo = cargo_for(TARGET, "std,panic_abort")?;
    npm("ci --ignore-scripts")?;
    let arguments = format!(
        "rustc --profile {name} --locked --manifest-path {FOLDER}/Cargo.toml --target {TARGET} \
         --target-dir target/playground/cargo --"
    );
    run(cargo.args(arguments.split(' ')).args(LINKING).arg(PACKING))?;
    let scratch = workspace_root().join("target/playground");
    let built = scratch.join(format!("cargo/{TARGET}/{folder}/jp_playground.wasm"));
    let size = fs::copy(built, scratch.join("engine.wasm"))?;
    eprintln!("The engine has {size} bytes.");
    Ok(())
}

fn npm(arguments: &str) -> Result {
    eprintln!("$ npm {arguments}");
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    run(npm.args(arguments.split(' ')).current_dir(workspace_root().join(FOLDER)))
}
