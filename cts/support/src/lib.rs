//! What the tests of several crates share. It stands on `jp-value` alone, so that it switches on no
//! feature in the crate under test.
#![forbid(unsafe_code)]
#![allow(clippy::missing_panics_doc, reason = "a panic here is a failed test")]

pub mod flat;
pub mod naive;
pub mod patches;
pub mod random;
