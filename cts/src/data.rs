//! Where the public suites and our own cases are.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use serde::de::DeserializeOwned;

/// The path of `file` among the public data: under `$JP_DATA`, or else where `cargo xtask fetch`
/// puts it.
///
/// If it is missing, says that `suite` is skipped and returns `None`; under CI, fails instead.
pub fn public(suite: &str, file: &str) -> Option<PathBuf> {
    let fetched = || Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target/data");
    let path = env::var_os("JP_DATA").map_or_else(fetched, PathBuf::from).join(file);
    if path.exists() {
        return Some(path);
    }
    let reason = format!("{} is missing; run `cargo xtask fetch` or set JP_DATA", path.display());
    assert!(env::var_os("CI").is_none(), "{suite} must run in CI, but {reason}");
    // The test harness hides what `eprintln!` writes in a test that passes.
    io::stderr().write_all(format!("SKIPPED {suite}: {reason}\n").as_bytes()).unwrap();
    None
}

/// The path of one of our own files in `cts/cases`.
pub fn own(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases").join(file)
}

/// Reads a JSON file.
pub fn read<T: DeserializeOwned>(path: &Path) -> T {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    serde_json::from_slice(&bytes).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}
