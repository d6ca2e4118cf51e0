//! Checking the libraries with the oldest compiler that they promise to work with.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::Result;
use crate::ci::LIBRARIES;
use crate::process::{run, workspace_root};

pub(crate) fn check() -> Result {
    let manifest = fs::read_to_string(workspace_root().join("Cargo.toml"))?;
    let version = manifest.lines().find_map(|line| line.strip_prefix("rust-version = "));
    let version = version.ok_or("the workspace has no `rust-version`")?.trim_matches('"');
    let programs = from_rustup(version).map_or_else(|| from_conda_forge(version), Ok)?;

    let all = LIBRARIES.map(|(library, _)| format!("--package {library}")).join(" ");
    // The second has the code for `regex-lite`, which the feature `regex` switches off.
    for what in [&format!("--all-features {all}"), "--package jp-functions"] {
        eprintln!("$ cargo +{version} check {what}");
        let mut cargo = Command::new(programs.join("cargo"));
        cargo.args(["check", "--locked", "--target-dir", "target/oldest/build"]);
        // The cargo that runs this has put its own compiler's libraries there.
        cargo.env("RUSTC", programs.join("rustc")).env_remove("LD_LIBRARY_PATH");
        run(cargo.args(what.split(' ')).current_dir(workspace_root()))?;
    }
    Ok(())
}

/// The folder of the toolchain's programs, if rustup has it or can get it.
fn from_rustup(version: &str) -> Option<PathBuf> {
    let mut which = Command::new("rustup");
    which.args(["which", "--toolchain", version, "cargo"]).env("RUSTUP_AUTO_INSTALL", "0");
    let mut find = || which.output().ok().filter(|output| output.status.success());
    let found = find().or_else(|| {
        let install = ["toolchain", "install", version, "--profile=minimal", "--no-self-update"];
        Command::new("rustup").args(install).output().ok().and_then(|_| find())
    })?;
    Some(PathBuf::from(String::from_utf8(found.stdout).ok()?.trim()).parent()?.into())
}

fn from_conda_forge(version: &str) -> Result<PathBuf> {
    let prefix = workspace_root().join("target/oldest").join(version);
    if !prefix.join("bin/cargo").exists() {
        let mut create = Command::new("micromamba");
        create.args(["create", "--yes", "--quiet", "--channel", "conda-forge", "--prefix"]);
        run(create.arg(&prefix).arg(format!("rust={version}")))
            .map_err(|error| format!("Rust {version} needs rustup or micromamba: {error}"))?;
    }
    Ok(prefix.join("bin"))
}
