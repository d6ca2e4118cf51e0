//! Every check that a change must pass.

use crate::Result;
use crate::process::cargo;

pub(crate) fn run() -> Result {
    cargo("fmt --all --check")?;
    cargo("check --workspace --locked")?;
    cargo("clippy --workspace --all-targets --all-features -- --deny warnings")?;
    cargo("test --workspace")
}
