//! A table of names, which is asked for nearly every member that a set's walk passes.
//!
//! Its search is small enough to be inlined, and so takes under half the instructions of an `IndexMap`'s.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;

/// So few slots are taken that a search seldom needs a second.
const SLOTS_PER_NAME: usize = 4;
const FREE: usize = usize::MAX;

/// Names, each with a `T`, numbered in the order in which they came.
pub(super) struct Names<T> {
    entries: Vec<(Box<str>, T)>,
    /// The number of each entry, in the first free slot from its hash on. The length is a power of two.
    slots: Vec<usize>,
    hasher: RandomState,
    /// The [`signature`]s of the names, as bits. Most other names need no hashing.
    signatures: [u64; 4],
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        let hasher = RandomState::default();
        Self { entries: Vec::new(), slots: Vec::new(), hasher, signatures: [0; 4] }
    }
}

#[inline]
fn signature(name: &str) -> (usize, u64) {
    let last = name.bytes().next_back().map_or(0, usize::from);
    let bit = name.len().wrapping_mul(27).wrapping_add(last) % 256;
    (bit / 64, 1 << (bit % 64))
}

impl<T> Names<T> {
    #[inline]
    pub(super) fn all(&self) -> &[(Box<str>, T)] {
        &self.entries
    }

    /// The number of a name, and its `T`.
    #[inline]
    pub(super) fn find(&self, name: &str) -> Option<(usize, &T)> {
        let (word, bit) = signature(name);
        if self.signatures[word] & bit == 0 {
            return None;
        }
        let number = self.slots[self.slot(name)];
        Some((number, &self.entries.get(number)?.1))
    }

    pub(super) fn get_or_insert_with(&mut self, name: Box<str>, new: impl FnOnce() -> T) -> &mut T {
        let count = self.entries.len();
        let number = self.find(&name).map_or(count, |(number, _)| number);
        if number == count {
            let (word, bit) = signature(&name);
            self.signatures[word] |= bit;
            self.entries.push((name, new()));
            let mut unplaced = count..=count;
            if count * SLOTS_PER_NAME == self.slots.len() {
                self.slots = vec![FREE; (2 * count).max(1) * SLOTS_PER_NAME];
                unplaced = 0..=count;
            }
            for number in unplaced {
                let slot = self.slot(&self.entries[number].0);
                self.slots[slot] = number;
            }
        }
        &mut self.entries[number].1
    }

    /// The slot that has this name, or else the one that it would take.
    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "only the low bits are used")]
    fn slot(&self, name: &str) -> usize {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(name.as_bytes());
        let mask = self.slots.len() - 1;
        let mut slot = hasher.finish() as usize & mask;
        while self.entries.get(self.slots[slot]).is_some_and(|(other, _)| **other != *name) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_as_the_table_grows() {
        let name = |number: usize| "é".repeat(number % 20) + &"x".repeat(number / 20);
        let mut names = Names::default();
        for count in 0..200 {
            assert_eq!(names.find(&name(count)), None);
            names.get_or_insert_with(name(count).into(), || count);
            assert_eq!(*names.get_or_insert_with(name(count / 2).into(), || 0), count / 2);
            assert!((0..=count).all(|number| names.find(&name(number)) == Some((number, &number))));
        }
    }
}
