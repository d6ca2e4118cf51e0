//! Telling from their text alone that values are equal, as most are in two versions of a file.

use std::hash::BuildHasher;

use foldhash::HashMap;
use jp_value::JsonLike;

use super::digest::HASHER;
use super::side::Side;

/// In a shorter list, what all elements hold is worth knowing: it tells which children are rare.
const LONG: usize = 1000;
/// Each level reads the same text again, so only this many do.
const LEVELS: usize = 32;

#[inline]
pub(super) fn have_same_text<'doc>(
    old: Side<'_, impl JsonLike<'doc>>,
    new: Side<'_, impl JsonLike<'doc>>,
) -> bool {
    old.depth < LEVELS && old.value.json_text().is_some_and(|it| new.value.json_text() == Some(it))
}

/// For each container in two long lists, the hash of its text if both have that equally often.
pub(super) fn copies<'doc>(
    olds: &[Side<'_, impl JsonLike<'doc>>],
    news: &[Side<'_, impl JsonLike<'doc>>],
) -> Option<[Vec<Option<u64>>; 2]> {
    if olds.len().min(news.len()) < LONG || olds[0].digest.is_some() {
        return None;
    }
    let mut sides = [hashes(olds)?, hashes(news)?];
    let mut surplus = HashMap::<u64, isize>::default();
    for (side, count) in sides.iter().zip([1, -1]) {
        for hash in side.iter().flatten() {
            *surplus.entry(*hash).or_default() += count;
        }
    }
    for hash in sides.iter_mut().flatten() {
        hash.take_if(|hash| surplus[hash] != 0);
    }
    Some(sides)
}

fn hashes<'doc>(nodes: &[Side<'_, impl JsonLike<'doc>>]) -> Option<Vec<Option<u64>>> {
    let hash = |node: &Side<'_, _>| {
        let text = JsonLike::json_text(node.value)?;
        Some(JsonLike::kind(node.value).is_container().then(|| HASHER.hash_one(text)))
    };
    nodes.iter().map(hash).collect()
}
