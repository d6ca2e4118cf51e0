//! Patches, merge patches, diffs, edits from queries, and overlays. The public suites are in `cts/`.
#![cfg(feature = "query")]

mod comparisons;
mod conversions;
mod defaults;
mod diffs;
mod extended;
mod guards;
mod keys;
mod limits;
mod matches;
mod overlays;
mod patches;
mod properties;
mod queries;
#[cfg(feature = "unstable")]
mod streams;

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

fn patch(operations: Value) -> Patch {
    serde_json::from_value(operations).unwrap()
}

/// Unlike `==`, this sees the order of members where the map keeps one.
#[track_caller]
fn assert_same(actual: &Value, expected: &Value) {
    assert_eq!(actual.to_string(), expected.to_string());
}
