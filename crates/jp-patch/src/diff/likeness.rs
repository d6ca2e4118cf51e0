//! How much two values that differ still have in common.

use std::cmp::Ordering;

use super::digest::Digests;
use super::myers::Pair;

/// What the children of two containers share.
#[derive(Clone, Copy)]
pub(super) struct Overlap {
    /// How many agree in name and value.
    equal: usize,
    /// How many agree in name. Elements all have the same one.
    namesakes: usize,
    /// How many the larger container has.
    most: usize,
}

impl Overlap {
    pub(super) fn of(digests: &Digests, old: usize, new: usize) -> Self {
        let (old, new) = (digests.profile(old), digests.profile(new));
        Self {
            equal: shared(&old, &new, |it| *it),
            namesakes: shared(&old, &new, |it| it.0),
            most: old.len().max(new.len()),
        }
    }

    pub(super) fn is_any(self) -> bool {
        self.equal > 0
    }

    pub(super) fn is_half(self) -> bool {
        self.equal * 2 >= self.most
    }

    pub(super) fn is_most(self) -> bool {
        self.equal * 2 > self.most
    }

    pub(super) fn percent(self) -> usize {
        (self.equal * 75 + self.namesakes * 25) / self.most.max(1)
    }
}

/// The share of two strings that their common start and end make up.
pub(super) fn percent_of_strings(old: &str, new: &str) -> usize {
    let start = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
    let [old, new] = [old, new].map(|text| &text.as_bytes()[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    (start + end) * 100 / (start + old.len().max(new.len())).max(1)
}

/// The pairs in order whose likenesses add up to the most. `likeness` is `None` for two that
/// cannot pair. It takes time for every combination.
pub(super) fn best_in_order(end: Pair, likeness: impl Fn(Pair) -> Option<usize>) -> Vec<Pair> {
    // `best[x][y]` is the most to be had from there on. A pair is worth more than none.
    let mut best = vec![vec![0; end.1 + 1]; end.0 + 1];
    let mut is_paired = vec![vec![false; end.1]; end.0];
    for (x, y) in (0..end.0).rev().flat_map(|x| (0..end.1).rev().map(move |y| (x, y))) {
        let skipping = best[x + 1][y].max(best[x][y + 1]);
        let pairing = likeness((x, y)).map_or(0, |percent| best[x + 1][y + 1] + percent + 20);
        is_paired[x][y] = pairing >= skipping.max(1);
        best[x][y] = pairing.max(skipping);
    }
    let (mut pairs, mut x, mut y) = (Vec::new(), 0, 0);
    while x < end.0 && y < end.1 {
        if is_paired[x][y] {
            pairs.push((x, y));
            (x, y) = (x + 1, y + 1);
        } else if best[x + 1][y] >= best[x][y + 1] {
            x += 1;
        } else {
            y += 1;
        }
    }
    pairs
}

/// How many items of two sorted lists can be paired off by `key`.
fn shared<T, K: Ord>(mut old: &[T], mut new: &[T], key: impl Fn(&T) -> K) -> usize {
    let mut count = 0;
    while let ([left, old_rest @ ..], [right, new_rest @ ..]) = (old, new) {
        match key(left).cmp(&key(right)) {
            Ordering::Less => old = old_rest,
            Ordering::Greater => new = new_rest,
            Ordering::Equal => (old, new, count) = (old_rest, new_rest, count + 1),
        }
    }
    count
}
