//! Finds out whether the compiler has AVX-512, which came in Rust 1.89.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(compiler_has_avx512)");
    if minor_version().is_none_or(|minor| minor >= 89) {
        println!("cargo::rustc-cfg=compiler_has_avx512");
    }
}

fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}
