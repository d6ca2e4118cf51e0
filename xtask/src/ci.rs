//! Every check that a change must pass.

use crate::Result;
use crate::process::{cargo, cargo_command, run as run_command};

/// Each library, with its features.
pub(crate) const LIBRARIES: [(&str, &[&str]); 11] = [
    ("jp-layout", &["unstable"]),
    ("jp-syntax", &[]),
    ("jp-value", &["saphyr-0_4", "simd-json-0_19", "toml", "toml_edit-0_25", "unstable"]),
    ("jp-functions", &["regex", "unstable"]),
    ("jp-eval", &["regex", "unstable"]),
    ("jp-pointer", &[]),
    ("jp-patch", &["query", "unstable"]),
    ("jp-text", &["edit", "query", "unstable"]),
    ("jp-yaml", &["query", "unstable"]),
    ("jp-toml", &["query"]),
    ("jp-edit", &["toml", "unstable", "yaml"]),
];

const WORKSPACES: [&str; 3] = ["Cargo.toml", "benches/Cargo.toml", "cts/fuzz/Cargo.toml"];

pub(crate) fn run() -> Result {
    lint()?;
    test()?;
    build_each_feature_alone()?;
    crate::oldest::check()?;
    // The command's doc comments are its help text, and not Markdown.
    let mut doc = cargo_command("doc --workspace --exclude jp-tool --all-features --no-deps");
    run_command(doc.env("RUSTDOCFLAGS", "-D warnings"))?;
    cargo(
        "package --workspace --exclude cts --exclude test-support --exclude xtask --allow-dirty --no-verify",
    )?;
    crate::semver::check()
}

fn lint() -> Result {
    for manifest in WORKSPACES {
        cargo(&format!("fmt --all --check --manifest-path {manifest}"))?;
    }
    cargo("check --workspace --locked")?;
    for manifest in WORKSPACES {
        let all_code = "--workspace --all-targets --all-features --locked --target-dir target";
        cargo(&format!("clippy --manifest-path {manifest} {all_code} -- -D warnings"))?;
    }
    Ok(())
}

fn test() -> Result {
    // The command switches on `preserve_order`, `arbitrary_precision` and `regex` for the whole
    // workspace. They are off only in a build that leaves it out.
    cargo("test --workspace")?;
    let libraries = LIBRARIES.map(|(library, _)| format!("--package {library}")).join(" ");
    cargo(&format!("test {libraries} --package cts --tests"))?;
    // One at a time, so that an example has only the features that a user of its crate gets.
    for (library, _) in LIBRARIES {
        cargo(&format!("test --package {library} --doc"))?;
    }
    for feature in ["preserve_order", "arbitrary_precision"] {
        let edits = "--package jp-patch --test patch --package cts --test edit";
        cargo(&format!("test {edits} --features serde_json/{feature}"))?;
    }
    Ok(())
}

fn build_each_feature_alone() -> Result {
    for (library, features) in LIBRARIES {
        for feature in [""].iter().chain(features) {
            cargo(&format!(
                "clippy --package {library} --no-default-features --features={feature} -- -D warnings"
            ))?;
        }
    }
    Ok(())
}
