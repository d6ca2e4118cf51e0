//! Pointers, patches, merge patches, diffs and edits from queries.

mod diffs;
mod extended;
mod generate;
mod guards;
mod limits;
mod naive;
mod overlays;
mod patches;
mod properties;
mod queries;
mod suites;
mod texts;

use jp_patch::{Environment, Patch, Query};
use serde_json::Value;

fn patch(operations: Value) -> Patch {
    serde_json::from_value(operations).unwrap()
}

fn query(text: &str) -> Query {
    Environment::builder().extended().build().compile(text).unwrap()
}

/// Unlike `==`, this sees the order of members where the map keeps one.
#[track_caller]
fn assert_same(actual: &Value, expected: &Value) {
    assert_eq!(actual.to_string(), expected.to_string());
}
