//! Where equal hashes occur in two sequences.

use foldhash::HashMap;

use super::myers::Pair;

/// Two sequences with each distinct hash replaced by a small number, its class. That takes one
/// look-up in a hash table for each item, and all later questions take none.
pub(super) struct Census {
    pub(super) old: Vec<usize>,
    pub(super) new: Vec<usize>,
    /// For each class, where it occurs in the old sequence and in the new.
    classes: Vec<[Occurs; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Occurs {
    Never,
    Only(usize),
    Often,
}

impl Census {
    /// Each item is a hash and the position to report for it.
    pub(super) fn of<I: Iterator<Item = (usize, u64)>>(old: I, new: I) -> Self {
        let mut known = HashMap::default();
        known.reserve(old.size_hint().0);
        let mut classes = Vec::with_capacity(old.size_hint().0);
        let [old, new] = [(0, old), (1, new)].map(|(side, items)| {
            let classify = |(position, hash)| {
                let class = *known.entry(hash).or_insert_with(|| {
                    classes.push([Occurs::Never; 2]);
                    classes.len() - 1
                });
                let occurs = &mut classes[class][side];
                *occurs =
                    if *occurs == Occurs::Never { Occurs::Only(position) } else { Occurs::Often };
                class
            };
            items.map(classify).collect()
        });
        Self { old, new, classes }
    }

    pub(super) fn is_shared(&self, class: usize) -> bool {
        !self.classes[class].contains(&Occurs::Never)
    }

    /// The positions of the classes that occur once on each side, in the old sequence's order.
    pub(super) fn unique(&self) -> Vec<Pair> {
        let once = |sides: &[Occurs; 2]| match sides {
            [Occurs::Only(x), Occurs::Only(y)] => Some((*x, *y)),
            _ => None,
        };
        self.classes.iter().filter_map(once).collect()
    }
}
