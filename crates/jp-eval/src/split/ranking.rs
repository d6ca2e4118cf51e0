//! Putting the results of excerpts in the order that the whole document gives them.

use std::collections::BTreeMap;

/// Where the results of one [`Part`](super::Part) belong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rank {
    /// The lanes and children that lead to this lane, in turns, and then its number.
    pub(super) lane: Vec<usize>,
    /// The index of the excerpt's first child.
    pub(super) first: usize,
    /// The lane selects a name that the excerpt has, so any earlier copy of it is shadowed.
    pub(super) replaces_earlier: bool,
}

/// Collects something for each [`Part`](super::Part), and iterates in the order of the results.
#[derive(Clone, Debug)]
pub struct Ranking<T> {
    held: BTreeMap<Vec<usize>, T>,
}

impl Rank {
    /// Whether a repeated name shadows the results at `earlier`.
    pub fn shadows(&self, earlier: &Self) -> bool {
        self.replaces_earlier && earlier.lane.starts_with(&self.lane)
    }
}

impl<T> Ranking<T> {
    /// An empty one.
    pub fn new() -> Self {
        Self { held: BTreeMap::new() }
    }

    /// Adds the results of a part, and drops those that it [shadows](Rank::shadows). The excerpts must
    /// come in the order of the text, and a part without results must come too.
    pub fn insert(&mut self, rank: &Rank, results: Option<T>) {
        let key = [&rank.lane[..], &[rank.first]].concat();
        if rank.replaces_earlier {
            while let Some((shadowed, _)) = self.held.range::<Vec<_>, _>(&rank.lane..&key).next() {
                self.held.remove(&shadowed.clone());
            }
        }
        self.held.extend(results.map(|results| (key, results)));
    }
}

impl<T> Default for Ranking<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> IntoIterator for Ranking<T> {
    type Item = T;
    type IntoIter = std::collections::btree_map::IntoValues<Vec<usize>, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.held.into_values()
    }
}
