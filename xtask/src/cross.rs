//! Compiling for another target.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::process::workspace_root;

/// A cargo that can build for `target`. Unless rustup has added that, it is Debian's, which builds
/// these `std_crates` from their source.
pub(crate) fn cargo_for(target: &str, std_crates: &str) -> Result<Command> {
    let mut cargo = Command::new(env!("CARGO"));
    if !library_folder(&["--target", target])?.is_dir() {
        if !Path::new("/usr/lib/rustlib/src").is_dir() {
            return Err(format!("the target is missing; run `rustup target add {target}`").into());
        }
        cargo = Command::new("/usr/bin/cargo");
        cargo.arg(format!("-Zbuild-std={std_crates}"));
        cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
        // The cargo that runs this has put its own compiler's libraries there.
        cargo.env_remove("LD_LIBRARY_PATH");
        // Debian's compiler has no linker for WebAssembly.
        let linker = library_folder(&[])?.with_file_name("bin").join("rust-lld");
        cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    }
    cargo.current_dir(workspace_root());
    Ok(cargo)
}

fn library_folder(options: &[&str]) -> Result<PathBuf> {
    let output = Command::new("rustc").args(["--print", "target-libdir"]).args(options).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().into())
}
