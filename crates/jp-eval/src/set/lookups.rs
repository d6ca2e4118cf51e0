//! Looking up many names and indices in one node.

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use jp_value::JsonLike;
use smallvec::{SmallVec, smallvec};

use super::names::Names;
use crate::plan::Lookup;
use crate::run::{ChildKey, child};

/// Looking a name up in an object takes about as long as hashing this many of its names.
const MEMBERS_PER_LOOKUP: usize = 3;
/// This many names are quicker to look up in an object of any size.
const FEW_NAMES: usize = 2;

/// Names and indices, each with a `T`.
pub(super) struct Lookups<T> {
    names: Names<T>,
    indices: IndexMap<Lookup, T, RandomState>,
}

impl<T> Default for Lookups<T> {
    fn default() -> Self {
        Self { names: Names::default(), indices: IndexMap::default() }
    }
}

impl<T> Lookups<T> {
    pub(super) fn get_or_insert_with(&mut self, key: Lookup, new: impl FnOnce() -> T) -> &mut T {
        match key {
            Lookup::Name(name) => self.names.get_or_insert_with(name, new),
            index => self.indices.entry(index).or_insert_with(new),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.names.all().is_empty() && self.indices.is_empty()
    }

    /// Visits each child of `node` that is looked up, in any order.
    #[inline]
    pub(super) fn select<'s, 'doc, J: JsonLike<'doc>, E>(
        &'s self,
        node: J,
        mut visit: impl FnMut(&'s T, ChildKey<J::Name>, J) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(members) = node.members() else {
            if node.has_children() {
                for (index, entry) in &self.indices {
                    child(node, index).map_or(Ok(()), |(key, found)| visit(entry, key, found))?;
                }
            }
            return Ok(());
        };
        let wanted = self.names.all().len();
        if !J::MATCHES_NAMES_EXACTLY
            || wanted <= FEW_NAMES
            || wanted * MEMBERS_PER_LOOKUP < members.size_hint().0
        {
            for (name, entry) in self.names.all() {
                let Some((name, value)) = node.member(name) else { continue };
                visit(entry, ChildKey::Name(name), value)?;
            }
        } else if J::MAY_REPEAT_NAMES {
            let found: SmallVec<[_; 8]> = members
                .filter_map(|(name, value)| {
                    Some((self.names.find(&name.clone().into())?.0, name, value))
                })
                .collect();
            let mut seen: SmallVec<[u64; 8]> = smallvec![0; wanted.div_ceil(64)];
            for (number, name, value) in found.into_iter().rev() {
                let (word, bit) = (&mut seen[number / 64], 1 << (number % 64));
                if std::mem::replace(word, *word | bit) & bit == 0 {
                    visit(&self.names.all()[number].1, ChildKey::Name(name), value)?;
                }
            }
        } else {
            for (name, value) in members {
                if let Some((_, entry)) = self.names.find(&name.clone().into()) {
                    visit(entry, ChildKey::Name(name), value)?;
                }
            }
        }
        Ok(())
    }
}
