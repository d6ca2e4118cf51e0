//! The scanner's tests on 64-bit ARM, under qemu.

use crate::Result;
use crate::cross::cargo_for;
use crate::process::run;

const TARGET: &str = "aarch64-unknown-linux-gnu";

/// Only the scanner is optimized: unoptimized it is too slow to emulate, and the rest is slow to compile.
const TEST: &str = "test --package jp-text --lib --no-default-features --locked \
    --config profile.dev.debug=false --config profile.dev.package.jp-text.opt-level=2";

pub(crate) fn check() -> Result {
    let mut cargo = cargo_for(TARGET, "std")?;
    cargo.args(TEST.split_whitespace()).args([
        "--target",
        TARGET,
        "--target-dir",
        "target/neon",
        "scan::",
    ]);
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    cargo.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    run(&mut cargo)
}
