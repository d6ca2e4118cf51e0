//! [`JsonLikeMut`] for `serde_json::Value`.

use std::collections::HashMap;
use std::mem;
use std::sync::LazyLock;

use serde_json::{Map, Value};

use crate::json_like_mut::own_root;
use crate::{BuildError, JsonLike, JsonLikeMut, NodeMut, batch, discard, to_value};

/// Up to this many members are shifted out of an ordered map one by one, which hashes less than a
/// pass over the whole map.
const SHIFTED_MEMBERS: usize = 8;

/// Whether some crate in the build has switched on `serde_json/preserve_order`.
static KEEPS_ORDER: LazyLock<bool> = LazyLock::new(|| {
    let map = Map::from_iter(["b", "a"].map(|name| (name.to_owned(), Value::Null)));
    map.keys().eq(["b", "a"])
});

impl JsonLikeMut for Value {
    type Slot = (usize, String);

    own_root!();

    #[inline]
    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self, BuildError> {
        to_value(value, usize::MAX).map_err(|error| BuildError::new(error.to_string()))
    }

    #[inline]
    fn discard(value: Self) {
        discard(value);
    }

    #[inline]
    fn as_json_mut(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    fn rename((position, _): &Self::Slot, name: &str) -> Self::Slot {
        (*position, name.to_owned())
    }
}

impl NodeMut<Value> for &mut Value {
    #[inline]
    fn as_node(&self) -> &Value {
        self
    }

    #[inline]
    fn into_element(self, index: usize) -> Option<Self> {
        self.as_array_mut()?.get_mut(index)
    }

    #[inline]
    fn into_member(self, name: &str) -> Option<Self> {
        self.as_object_mut()?.get_mut(name)
    }

    #[inline]
    fn replace_element(&mut self, index: usize, value: Value) -> Value {
        mem::replace(&mut array(self)[index], value)
    }

    #[inline]
    fn insert_element(&mut self, index: usize, value: Value) {
        array(self).insert(index, value);
    }

    #[inline]
    fn remove_element(&mut self, index: usize) -> Value {
        array(self).remove(index)
    }

    #[inline]
    fn set_member(&mut self, name: &str, value: Value) -> Option<Value> {
        object(self).insert(name.to_owned(), value)
    }

    fn remove_member(&mut self, name: &str) -> Option<((usize, String), Value)> {
        let members = object(self);
        // The search from the back passes only members that have to be shifted anyway.
        let position = if *KEEPS_ORDER { members.keys().rposition(|key| key == name)? } else { 0 };
        let (name, value) = members.shift_remove_entry(name)?;
        Some(((position, name), value))
    }

    fn restore_member(&mut self, (position, name): (usize, String), value: Value) {
        object(self).shift_insert(position, name, value);
    }

    fn insert_elements(&mut self, elements: Vec<(usize, Value)>) {
        batch::insert_at(array(self), elements);
    }

    fn remove_elements(&mut self, indices: &[usize]) -> Vec<Value> {
        batch::remove_at(array(self), indices)
    }

    fn remove_members(&mut self, names: &[&str]) -> Vec<((usize, String), Value)> {
        if one_by_one(names.len()) {
            return names.iter().filter_map(|name| self.remove_member(name)).collect();
        }
        let ranks: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let mut removed = vec![Default::default(); names.len()];
        let mut position = 0;
        object(self).retain(|name, value| {
            let rank = ranks.get(name.as_str());
            if let Some(&rank) = rank {
                removed[rank] = ((position, name.clone()), value.take());
            }
            position += 1;
            rank.is_none()
        });
        removed
    }

    fn restore_members(&mut self, members: Vec<((usize, String), Value)>) {
        if one_by_one(members.len()) {
            for (slot, value) in members.into_iter().rev() {
                self.restore_member(slot, value);
            }
            return;
        }
        let placed = |((position, name), value)| (position, (name, value));
        let mut members: Vec<_> = members.into_iter().map(placed).collect();
        members.sort_unstable_by_key(|(position, _)| *position);
        let mut all = mem::take(object(self)).into_iter().collect();
        batch::insert_at(&mut all, members);
        *object(self) = all.into_iter().collect();
    }
}

fn one_by_one(count: usize) -> bool {
    count <= SHIFTED_MEMBERS || !*KEEPS_ORDER
}

#[inline]
fn array(node: &mut Value) -> &mut Vec<Value> {
    node.as_array_mut().expect("only an array has elements")
}

#[inline]
fn object(node: &mut Value) -> &mut Map<String, Value> {
    node.as_object_mut().expect("only an object has members")
}

/// Stands in for the methods that `Map` has only under `preserve_order`. An inherent method wins
/// over a trait's, so the compiler picks the real ones whenever they are there.
#[allow(dead_code, reason = "unused when the inherent methods exist")]
trait Sorted {
    fn shift_remove_entry(&mut self, name: &str) -> Option<(String, Value)>;
    fn shift_insert(&mut self, position: usize, name: String, value: Value) -> Option<Value>;
}

impl Sorted for Map<String, Value> {
    fn shift_remove_entry(&mut self, name: &str) -> Option<(String, Value)> {
        self.remove_entry(name)
    }

    fn shift_insert(&mut self, _: usize, name: String, value: Value) -> Option<Value> {
        self.insert(name, value)
    }
}
