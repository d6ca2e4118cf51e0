//! Appending, renaming, substituting, merging by key, and overlays.
#![cfg(feature = "query")]

mod keys;
mod matches;
mod overlays;

use jp_patch::{Environment, Error, Patch, Query};
use serde_json::Value;

fn extended() -> Environment {
    Environment::builder().extended().build()
}

fn query(text: &str) -> Query {
    extended().compile(text).unwrap()
}

/// The document after the patch that `derive` makes for it, or the error's message.
fn edited(document: Value, derive: impl FnOnce(&Value) -> Result<Patch, Error>) -> Value {
    let mut document = document;
    match derive(&document) {
        Ok(patch) => patch.apply(&mut document).map(|()| document).unwrap(),
        Err(error) => error.to_string().into(),
    }
}
