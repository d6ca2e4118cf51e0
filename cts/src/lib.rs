//! What the suites and property tests in `tests/` share.
#![forbid(unsafe_code)]
#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

pub mod data;
pub mod flat;
pub mod query_suite;
pub mod random;
pub mod report;
