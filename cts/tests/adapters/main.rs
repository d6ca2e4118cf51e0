//! The adapters of `jp-value` for YAML, TOML and `simd-json`.

mod native;
mod suites;
mod toml_layout;

use jp_patch::Patch;

fn patch(text: &str) -> Patch {
    Patch::from_json(&serde_json::from_str::<serde_json::Value>(text).unwrap()).unwrap()
}
