//! The children of all tables and arrays, in one list.

use std::hash::BuildHasher;

use super::{Document, Run, Small};

/// Up to this many members, one is found by a scan.
const SCANNED: usize = 16;

impl Document<'_> {
    /// The positions of an array's elements, or the numbers of the keys that first name a table's
    /// members, in the order of the text. None is missing.
    #[inline]
    pub(crate) fn children_of(&self, item: usize) -> &[Option<Small>] {
        &self.children[self.items[item].children.range()]
    }

    /// The key that first names this member of `table`.
    pub(crate) fn find(&self, table: usize, name: &str) -> Option<Small> {
        let (members, is_named) = (self.children_of(table), |key: Small| self.name(key) == name);
        if members.len() <= SCANNED {
            return members.iter().flatten().copied().find(|&key| is_named(key));
        }
        let is_wanted = |&(owner, key): &(Small, Small)| owner.get() == table && is_named(key);
        self.by_name.find(self.hasher.hash_one((table, name)), is_wanted).map(|&(_, key)| key)
    }

    /// Adds a member to `table`, by a key whose name is new there.
    pub(crate) fn add_member(&mut self, table: usize, key: Small) {
        self.add_child(table, key);
        let mut by_name = std::mem::take(&mut self.by_name);
        let hash =
            |&(table, key): &(Small, Small)| self.hasher.hash_one((table.get(), self.name(key)));
        let unlisted = match self.children_of(table) {
            all if all.len() <= SCANNED => &[],
            all if all.len() == SCANNED + 1 => all,
            all => &all[all.len() - 1..],
        };
        for entry in unlisted.iter().flatten().map(|&key| (Small::new(table), key)) {
            by_name.insert_unique(hash(&entry), entry, hash);
        }
        self.by_name = by_name;
    }

    /// If another's children are in the way, those of `parent` move to the end of the list, with
    /// room for as many again.
    pub(crate) fn add_child(&mut self, parent: usize, child: Small) {
        let (all, mut own) = (&mut self.children, self.items[parent].children.range());
        if own.is_empty() || all.get(own.end).is_some_and(Option::is_some) {
            all.extend_from_within(own.clone());
            own = all.len() - own.len()..all.len();
            all.resize(own.end + own.len(), None);
        }
        all.resize(all.len().max(own.end + 1), None);
        all[own.end] = Some(child);
        self.items[parent].children = Run::new(own.start..own.end + 1);
    }
}
