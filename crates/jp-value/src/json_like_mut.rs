//! The traits through which documents are changed.

use crate::JsonLike;

/// A document that can be changed in place.
///
/// The document says how values are made and copied; the changes themselves go through
/// [`NodeMut`], a handle to one of its nodes. None of those can fail and each can be reversed, which
/// is what lets a patch apply all or nothing without a copy of the document.
pub trait JsonLikeMut {
    /// A value that is in no document: newly built, or taken out.
    type Owned;
    /// Where a removed member was, and its name as the document held it.
    type Slot;
    /// A handle that reads a node.
    type Ref<'a>: JsonLike<'a>
    where
        Self: 'a;
    /// A handle that changes a node.
    type Mut<'a>: NodeMut<Self>
    where
        Self: 'a;

    /// The whole document, to read.
    fn root(&self) -> Self::Ref<'_>;

    /// The whole document, to change.
    fn root_mut(&mut self) -> Self::Mut<'_>;

    /// Puts `value` in place of the whole document, and returns what was there.
    ///
    /// # Errors
    ///
    /// Hands `value` back if no document can consist of it. In TOML, only a table will do.
    fn replace_root(&mut self, value: Self::Owned) -> Result<Self::Owned, Self::Owned>;

    /// Makes a value from one of any type. Callers have checked its depth against their limit.
    ///
    /// # Errors
    ///
    /// If the format cannot hold some part of `value`.
    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self::Owned, BuildError>;

    /// Copies a node of this document. Override it to keep what JSON cannot show, such as a date.
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    fn duplicate<'a>(node: Self::Ref<'a>) -> Result<Self::Owned, BuildError>
    where
        Self: 'a,
    {
        Self::build(node)
    }

    /// Drops a value. Override it if a deep one would overflow the stack.
    fn discard(value: Self::Owned) {
        drop(value);
    }

    /// This document as a `serde_json::Value`, if it is one. That can hold anything, so a change
    /// need not be prepared to fail.
    #[inline]
    fn as_json_mut(&mut self) -> Option<&mut serde_json::Value> {
        None
    }

    /// The same place as `slot`, under another name.
    fn rename(slot: &Self::Slot, name: &str) -> Self::Slot;
}

/// An exclusive handle to one node of a document `D`: `&mut Value`, or an enum of such references
/// where children differ in type from their parents.
///
/// Callers look before they change: the element methods are only for an array and an index in
/// range, and the member methods only for an object. Otherwise an implementation may panic.
///
/// The provided methods work in batches. Override them where one insertion or removal costs O(n),
/// so that k of them cost O(n + k).
pub trait NodeMut<D: JsonLikeMut + ?Sized>: Sized {
    /// This node, to read.
    fn as_node(&self) -> D::Ref<'_>;

    /// Goes down to the element at `index`, if this is an array that has one.
    fn into_element(self, index: usize) -> Option<Self>;

    /// Goes down to the member that `name` selects, if this is an object that has one.
    fn into_member(self, name: &str) -> Option<Self>;

    /// Puts `value` in place of an element, and returns the old one.
    fn replace_element(&mut self, index: usize, value: D::Owned) -> D::Owned;

    /// Inserts an element before `index`, which may be the array's length.
    fn insert_element(&mut self, index: usize, value: D::Owned);

    /// Takes an element out.
    fn remove_element(&mut self, index: usize) -> D::Owned;

    /// Puts `value` in place of a member's and returns the old one, or else adds a last member.
    fn set_member(&mut self, name: &str, value: D::Owned) -> Option<D::Owned>;

    /// Takes a member out, if there is one of that name. The others keep their order.
    fn remove_member(&mut self, name: &str) -> Option<(D::Slot, D::Owned)>;

    /// Reverses the latest [`remove_member`](Self::remove_member) that is not yet reversed. The
    /// slot may have been [renamed](JsonLikeMut::rename) to a name that the object lacks.
    fn restore_member(&mut self, slot: D::Slot, value: D::Owned);

    /// Inserts elements so that each ends up at its index. The indices ascend.
    fn insert_elements(&mut self, elements: Vec<(usize, D::Owned)>) {
        for (index, value) in elements {
            self.insert_element(index, value);
        }
    }

    /// Takes out the elements now at `indices`, which ascend, and returns them in that order.
    fn remove_elements(&mut self, indices: &[usize]) -> Vec<D::Owned> {
        let mut removed: Vec<_> =
            indices.iter().rev().map(|&index| self.remove_element(index)).collect();
        removed.reverse();
        removed
    }

    /// Takes out members, which exist and are distinct, and returns them in the order of `names`.
    fn remove_members(&mut self, names: &[&str]) -> Vec<(D::Slot, D::Owned)> {
        names.iter().filter_map(|name| self.remove_member(name)).collect()
    }

    /// Reverses [`remove_members`](Self::remove_members), given all that it returned, in the same
    /// order and perhaps renamed. Override both or neither.
    fn restore_members(&mut self, members: Vec<(D::Slot, D::Owned)>) {
        for (slot, value) in members.into_iter().rev() {
            self.restore_member(slot, value);
        }
    }
}

/// A value that a document's format cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(Box<str>);

impl BuildError {
    /// An error that displays as `reason`, such as "TOML has no null".
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into().into())
    }
}

/// The part of `JsonLikeMut` that is the same for every document that is its own root value.
macro_rules! own_root {
    () => {
        type Owned = Self;
        type Ref<'a>
            = &'a Self
        where
            Self: 'a;
        type Mut<'a>
            = &'a mut Self
        where
            Self: 'a;

        #[inline]
        fn root(&self) -> &Self {
            self
        }

        #[inline]
        fn root_mut(&mut self) -> &mut Self {
            self
        }

        fn replace_root(&mut self, value: Self) -> Result<Self, Self> {
            Ok(std::mem::replace(self, value))
        }
    };
}
pub(crate) use own_root;
