//! Running the comparisons in `benches/`.

use crate::Result;
use crate::process::cargo;

const SUITES: [&str; 4] = ["query", "edit", "text", "command"];

pub(crate) fn run(suites: &[&str]) -> Result {
    for suite in if suites.is_empty() { &SUITES } else { suites } {
        if !SUITES.contains(suite) {
            return Err(format!("no suite `{suite}`; there are {}", SUITES.join(", ")).into());
        }
        // One package at a time, so that the peers of one suite switch on no features for another.
        cargo(&format!(
            "run --release --manifest-path benches/Cargo.toml --package bench-{suite}"
        ))?;
    }
    Ok(())
}
