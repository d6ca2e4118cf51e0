//! Edits for trees whose arrays are a `Vec`, and whose maps can only be added to at the end.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem;

use crate::batch;

/// A member that was taken out: its position, its key and its value.
type Removed<K, V> = ((usize, K), V);

pub(super) fn remove_members<M, K, V>(
    map: &mut M,
    names: &[&str],
    name_of: impl Fn(&K) -> Cow<'_, str>,
) -> Vec<Removed<K, V>>
where
    M: Default + IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
{
    let ranks: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let mut removed: Vec<_> = names.iter().map(|_| None).collect();
    let members = mem::take(map).into_iter().enumerate();
    let kept = members.filter_map(|(position, (key, value))| {
        let Some(&rank) = ranks.get(&*name_of(&key)) else { return Some((key, value)) };
        removed[rank] = Some(((position, key), value));
        None
    });
    *map = kept.collect();
    removed.into_iter().flatten().collect()
}

pub(super) fn restore_members<M, K, V>(map: &mut M, mut removed: Vec<Removed<K, V>>)
where
    M: Default + IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
{
    let mut members: Vec<_> = mem::take(map).into_iter().collect();
    removed.sort_unstable_by_key(|((position, _), _)| *position);
    // A map that repeated a name has lost the earlier copies, and is shorter than it was.
    let placed = (members.len()..)
        .zip(removed)
        .map(|(end, ((position, key), value))| (position.min(end), (key, value)));
    let placed = placed.collect();
    batch::insert_at(&mut members, placed);
    *map = members.into_iter().collect();
}

/// Every method of `NodeMut` but the two that find a member, for `&mut $tree`. It is given how to
/// get at a node's `Vec`, at its map, and at the name of a key.
macro_rules! collection_methods {
    ($tree:ty, $array:expr, $object:expr, $name:expr) => {
        fn as_node(&self) -> &$tree {
            self
        }

        fn into_element(self, index: usize) -> Option<Self> {
            $array(self)?.get_mut(index)
        }

        fn replace_element(&mut self, index: usize, value: $tree) -> $tree {
            std::mem::replace(&mut $array(self).expect("an array")[index], value)
        }

        fn insert_element(&mut self, index: usize, value: $tree) {
            $array(self).expect("an array").insert(index, value);
        }

        fn remove_element(&mut self, index: usize) -> $tree {
            $array(self).expect("an array").remove(index)
        }

        fn insert_elements(&mut self, elements: Vec<(usize, $tree)>) {
            $crate::batch::insert_at($array(self).expect("an array"), elements);
        }

        fn remove_elements(&mut self, indices: &[usize]) -> Vec<$tree> {
            $crate::batch::remove_at($array(self).expect("an array"), indices)
        }

        fn remove_member(&mut self, name: &str) -> Option<(<$tree as JsonLikeMut>::Slot, $tree)> {
            self.remove_members(&[name]).pop()
        }

        fn restore_member(&mut self, slot: <$tree as JsonLikeMut>::Slot, value: $tree) {
            self.restore_members(vec![(slot, value)]);
        }

        fn remove_members(&mut self, names: &[&str]) -> Vec<(<$tree as JsonLikeMut>::Slot, $tree)> {
            super::collections::remove_members($object(self).expect("an object"), names, $name)
        }

        fn restore_members(&mut self, members: Vec<(<$tree as JsonLikeMut>::Slot, $tree)>) {
            super::collections::restore_members($object(self).expect("an object"), members);
        }
    };
}
