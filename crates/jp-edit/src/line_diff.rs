//! Which lines of two texts differ.
#![cfg_attr(not(feature = "unstable"), allow(unreachable_pub))]

use std::time::Instant;

use similar::algorithms::{Capture, Compact, Replace, patience};
use similar::{DiffOp, DiffTag};

/// The runs of lines that stay, go and come. From the `deadline` on, fewer are found to stay.
pub fn line_diff(old: &[&[u8]], new: &[&[u8]], deadline: Option<Instant>) -> Vec<DiffOp> {
    // `similar::capture_diff` would compile every algorithm of the crate.
    let mut runs = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = patience::diff_deadline(&mut runs, old, 0..old.len(), new, 0..new.len(), deadline);
    let runs = runs.into_inner().into_inner().into_ops();
    let adds = runs.iter().any(|run| matches!(run.tag(), DiffTag::Insert | DiffTag::Replace));
    adds.then(|| as_removals(old, new)).flatten().unwrap_or(runs)
}

/// The runs, if `new` only leaves lines out. Among many lines that repeat, the search settles for runs
/// that also add some.
fn as_removals(old: &[&[u8]], new: &[&[u8]]) -> Option<Vec<DiffOp>> {
    let (mut runs, mut old_index, mut new_index) = (Vec::new(), 0, 0);
    while old_index < old.len() {
        let (rest, wanted) = (&old[old_index..], &new[new_index..]);
        let len = rest.iter().zip(wanted).take_while(|(old, new)| old == new).count();
        let old_len = rest.iter().take_while(|line| wanted.first() != Some(line)).count();
        runs.push(match len {
            0 => DiffOp::Delete { old_index, old_len, new_index },
            _ => DiffOp::Equal { old_index, new_index, len },
        });
        (old_index, new_index) = (old_index + len + old_len, new_index + len);
    }
    (new_index == new.len()).then_some(runs)
}
