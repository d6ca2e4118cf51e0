//! The benchmark documents and queries.

use std::path::{Path, PathBuf};
use std::{env, fs, process};

/// A row of `workloads.tsv`.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    pub name: &'static str,
    pub document: &'static str,
    pub matches: usize,
    pub query: &'static str,
}

/// The benchmark queries; with `$JP_BENCH` set, those whose name contains it.
pub fn workloads() -> Vec<Workload> {
    let only = env::var("JP_BENCH").unwrap_or_default();
    let rows = include_str!("../../workloads.tsv").lines().skip(1);
    let workloads = rows.map(|row| {
        let [name, document, matches, query] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a workload has four columns: {row}");
        };
        Workload { name, document, matches: matches.parse().expect("a count"), query }
    });
    workloads.filter(|workload| workload.name.contains(&only)).collect()
}

/// The folder of the public data.
pub fn data() -> PathBuf {
    let fetched = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/data");
    env::var_os("JP_DATA").map_or_else(fetched, PathBuf::from)
}

/// The text of a document of serde-rs/json-benchmark, such as `twitter.json`.
pub fn document(name: &str) -> String {
    let path = data().join("json-benchmark/data").join(name);
    fs::read_to_string(&path).unwrap_or_else(|error| {
        eprintln!("{}: {error}; run `cargo xtask fetch` or set JP_DATA", path.display());
        process::exit(1)
    })
}
