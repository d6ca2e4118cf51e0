//! Which lines of two texts differ.
#![cfg_attr(not(feature = "unstable"), allow(unreachable_pub))]

use std::time::Instant;

use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, patience};

/// The runs of lines that stay, go and come. From the `deadline` on, fewer are found to stay.
pub fn line_diff(old: &[&[u8]], new: &[&[u8]], deadline: Option<Instant>) -> Vec<DiffOp> {
    // `similar::capture_diff` would compile every algorithm of the crate.
    let mut runs = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = patience::diff_deadline(&mut runs, old, 0..old.len(), new, 0..new.len(), deadline);
    runs.into_inner().into_inner().into_ops()
}
