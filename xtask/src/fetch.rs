//! Cloning the public data at pinned commits.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{Result, process};

/// Owner, name and commit.
const REPOSITORIES: [(&str, &str, &str); 7] = [
    (
        "jsonpath-standard",
        "jsonpath-compliance-test-suite",
        "7be7c1fc28057c91e8eefaf197060fba7ed43acd",
    ),
    ("json-patch", "json-patch-tests", "2a928f9044aad35c74e2788d498bcf2c6b91adea"),
    ("nst", "JSONTestSuite", "1ef36fa01286573e846ac449e8683f8833c5b26a"),
    ("OAI", "Overlay-Specification", "5de61ebcc8fb1bc6d7aa2743ba691d73e7789482"),
    ("toml-lang", "toml-test", "d168c2a4f539a5219c804055af1600b8cf9ca6d7"),
    ("yaml", "yaml-test-suite", "6ad3d2c62885d82fc349026c136ef560838fdf3d"),
    ("serde-rs", "json-benchmark", "17b13dd2d7a5e5fdd5594e847077932f955b5e2b"),
];

pub(crate) fn run(base: &str) -> Result {
    let data = process::workspace_root().join("target/data");
    // git runs in another folder, where a relative path would mean something else.
    let base = fs::canonicalize(base).map_or(base.to_owned(), |path| path.display().to_string());
    for (owner, name, commit) in REPOSITORIES {
        check_out(&format!("{base}/{owner}/{name}"), commit, &data.join(name))?;
        eprintln!("{name} is at {commit}");
    }
    Ok(())
}

/// Brings `folder` to `commit`, fetching only that commit and only if it is not there yet.
fn check_out(source: &str, commit: &str, folder: &Path) -> Result {
    let git = |arguments: &[&str]| {
        // The suites hold files whose line ends are what is tested.
        let mut command = Command::new("git");
        process::run(
            command.args(["-c", "core.autocrlf=false"]).args(arguments).current_dir(folder),
        )
    };
    if fs::read_to_string(folder.join(".git/HEAD")).is_ok_and(|head| head.trim() == commit) {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    git(&["init", "--quiet"])?;
    git(&["fetch", "--quiet", "--depth=1", source, commit])?;
    git(&["checkout", "--quiet", "--force", "--detach", commit])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_readme_names_the_commit_of_each_suite() {
        let readme = fs::read_to_string(process::workspace_root().join("README.md")).unwrap();
        for (_, name, commit) in REPOSITORIES {
            let is_suite = name != "json-benchmark";
            assert_eq!(readme.contains(&format!("`{}`", &commit[..7])), is_suite, "{name}");
        }
    }

    #[test]
    fn the_pinned_commit_is_checked_out_once() {
        let scratch = std::env::temp_dir().join(format!("jp-fetch-{}", std::process::id()));
        let (source, clone) = (scratch.join("source"), scratch.join("clone"));
        fs::create_dir_all(&source).unwrap();
        let git = |arguments: &str| {
            let mut command = Command::new("git");
            command.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]);
            command.args(["-c", "commit.gpgsign=false"]).args(arguments.split(' '));
            let output = command.current_dir(&source).output().unwrap();
            assert!(output.status.success(), "{output:?}");
            String::from_utf8(output.stdout).unwrap().trim().to_owned()
        };
        git("init");
        for content in ["pinned", "newer"] {
            fs::write(source.join("file"), content).unwrap();
            git("add file");
            git("commit --message change");
        }
        let pinned = git("rev-parse HEAD~");

        assert!(check_out("no-such-repository", &pinned, &clone).is_err());
        check_out(source.to_str().unwrap(), &pinned, &clone).unwrap();
        assert_eq!(fs::read_to_string(clone.join("file")).unwrap(), "pinned");
        check_out("no-such-repository", &pinned, &clone).unwrap();
        fs::remove_dir_all(scratch).unwrap();
    }
}
