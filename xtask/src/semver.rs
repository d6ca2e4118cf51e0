//! Comparing the libraries' public items with those of the last release, by `cargo-semver-checks`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::process::{cargo_command, run, workspace_root};

const RELEASE: &str = "ad584fc4f3b7c0d75b1bf096203b82c0d54032e8";

/// The libraries of that release, with their features. Both sides are documented with just these, so
/// it is a break if a feature goes, or if an item comes to need a new one.
const RELEASED: [(&str, &[&str]); 10] = [
    ("jp-layout", &[]),
    ("jp-syntax", &[]),
    ("jp-value", &["saphyr-0_4", "simd-json-0_19", "toml", "toml_edit-0_25"]),
    ("jp-functions", &["regex"]),
    ("jp-eval", &["regex"]),
    ("jp-pointer", &[]),
    ("jp-patch", &["query"]),
    ("jp-text", &["edit", "query"]),
    ("jp-yaml", &["query"]),
    ("jp-toml", &["query"]),
];

/// It has to know the format of the compiler's rustdoc JSON.
const TOOL_VERSION: &str = "0.51.0";

pub(crate) fn check() -> Result {
    if git().args(["rev-parse", "--is-shallow-repository"]).output()?.stdout != b"false\n" {
        eprintln!("SKIPPED the comparison with the release: it needs a clone with its history");
        return Ok(());
    }
    let tool = install_tool()?;
    let released = document(&check_out_release()?, "released")?;
    let current = document(workspace_root(), "current")?;
    for (library, _) in RELEASED {
        eprintln!("$ cargo semver-checks: {library}");
        // No version number excuses a break.
        run(Command::new(&tool)
            .args(["semver-checks", "--release-type", "minor", "--baseline-rustdoc"])
            .arg(released.join(json_name(library)))
            .arg("--current-rustdoc")
            .arg(current.join(json_name(library))))?;
    }
    Ok(())
}

/// Does nothing if it is there. Unoptimised, it builds in a third of the time and is still quick.
fn install_tool() -> Result<PathBuf> {
    let install = format!("install cargo-semver-checks@{TOOL_VERSION} --locked --debug --root");
    eprintln!("$ cargo {install} target/semver");
    let mut cargo = cargo_command(&install);
    cargo.arg(scratch(""));
    let dependencies = [r#"package."*".opt-level=0"#, r#"package."*".debug-assertions=false"#];
    for setting in dependencies.into_iter().chain(["debug=false", "incremental=false"]) {
        cargo.arg("--config").arg(format!("profile.dev.{setting}"));
    }
    run(&mut cargo)?;
    Ok(scratch("bin/cargo-semver-checks").with_extension(env::consts::EXE_EXTENSION))
}

fn check_out_release() -> Result<PathBuf> {
    let tree = scratch("source");
    if !tree.exists() {
        run(git().args(["clone", "--quiet", "--shared", "--no-checkout", "."]).arg(&tree))?;
    }
    run(git().current_dir(&tree).args(["checkout", "--quiet", "--force", "--detach", RELEASE]))?;
    Ok(tree)
}

/// Writes the rustdoc JSON of a tree's libraries under a target folder of this name. The tool would do
/// that itself, but build the dependencies anew for each library.
fn document(tree: &Path, name: &str) -> Result<PathBuf> {
    let mut cargo = cargo_command("doc --quiet --locked --no-deps --lib --target-dir");
    cargo.arg(scratch(name)).current_dir(tree);
    for (library, features) in RELEASED {
        cargo.args(["--package", library]);
        cargo.args(features.iter().map(|feature| format!("--features={library}/{feature}")));
    }
    let flags = "-Z unstable-options --output-format json --document-private-items \
                 --document-hidden-items --cap-lints allow";
    run(cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", flags))?;
    Ok(scratch(name).join("doc"))
}

fn json_name(library: &str) -> String {
    format!("{}.json", library.replace('-', "_"))
}

fn git() -> Command {
    let mut command = Command::new("git");
    command.current_dir(workspace_root());
    command
}

fn scratch(name: &str) -> PathBuf {
    workspace_root().join("target/semver").join(name)
}
