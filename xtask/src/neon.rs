//! The scanner's tests on 64-bit ARM, under qemu.

use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::process::{run, workspace_root};

const TARGET: &str = "aarch64-unknown-linux-gnu";

/// Only the scanner is optimized: unoptimized it is too slow to emulate, and the rest is slow to compile.
const TEST: &str = "test --package jp-text --lib --no-default-features --locked \
    --config profile.dev.debug=false --config profile.dev.package.jp-text.opt-level=2";

pub(crate) fn check() -> Result {
    let mut cargo = if has_target() { Command::new(env!("CARGO")) } else { building_std() };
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
    run(cargo.current_dir(workspace_root()))
}

fn has_target() -> bool {
    let output =
        Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output();
    output.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
}

/// Debian's toolchain, which has the source of the standard library.
fn building_std() -> Command {
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.arg("-Zbuild-std").env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    // The cargo that runs this has put its own compiler's libraries there.
    cargo.env_remove("LD_LIBRARY_PATH");
    cargo
}
