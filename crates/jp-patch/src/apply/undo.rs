//! The log that takes a failed patch back.
//!
//! Moving `/a` onto an existing `/b` logs `Took` with no value, and then `SetMember` with the old `b`.
//! Reversing the second puts `b` back and leaves the moved value *held*, where the first finds it.

use std::borrow::Cow;
use std::hint::black_box;

use jp_pointer::{Pointer, Token};
use jp_value::{JsonLikeMut, NodeMut};

use super::Transaction;
use crate::Operation;

/// One change. The operation that made it says where.
pub(super) enum Undo<D: JsonLikeMut> {
    ReplacedRoot(D::Owned),
    SetMember(Option<D::Owned>),
    ReplacedElement(usize, D::Owned),
    InsertedElement(usize),
    /// Without the value if that was moved: reversing the next change recovers it.
    Took(Vacancy<D>, Option<D::Owned>),
    Run(Box<Run<D>>),
}

/// The changes of several operations on one container.
pub(super) enum Run<D: JsonLikeMut> {
    InsertedElements(Vec<usize>),
    RemovedElements(Vec<usize>, Vec<D::Owned>),
    RemovedMembers(Vec<(D::Slot, D::Owned)>),
    Renamed(Vec<D::Slot>),
}

pub(super) enum Vacancy<D: JsonLikeMut> {
    Element(usize),
    Member(D::Slot),
}

impl<D: JsonLikeMut> Transaction<'_, D> {
    /// Returns to the state before the first operation.
    #[inline(never)]
    pub(crate) fn roll_back(&mut self, operations: &[Operation]) {
        while let Some((index, undo)) = self.log.pop() {
            if let Some(displaced) = self.reverse(undo, &operations[index..]) {
                self.hold(displaced);
            }
        }
        self.done = 0;
        self.inverse.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn hold(&mut self, value: D::Owned) {
        if let Some(unclaimed) = self.held.replace(value) {
            D::discard(unclaimed);
        }
    }

    /// Reverses a change that `operations` begin with, and returns the value that it had put in.
    fn reverse(&mut self, undo: Undo<D>, operations: &[Operation]) -> Option<D::Owned> {
        let operation = &operations[0];
        let source = operation.source().filter(|_| matches!(undo, Undo::Took(..)));
        let (parent, token) = source.unwrap_or(operation.path()).split_last().unzip();
        let name = token.map(Token::name).unwrap_or_default();
        let document = &mut *self.document;
        let parent = parent.unwrap_or_default();
        let mut node = parent.resolve_mut(document).expect("later changes have been reversed");
        match undo {
            Undo::ReplacedRoot(old) => {
                drop(node);
                self.document.replace_root(old).ok()
            }
            Undo::SetMember(Some(old)) => node.set_member(&name, old),
            Undo::SetMember(None) => node.remove_member(&name).map(|(_, value)| value),
            Undo::ReplacedElement(index, old) => Some(node.replace_element(index, old)),
            Undo::InsertedElement(index) => Some(node.remove_element(index)),
            Undo::Took(vacancy, value) => {
                let value = value.or_else(|| self.held.take())?;
                match vacancy {
                    Vacancy::Element(index) => node.insert_element(index, value),
                    Vacancy::Member(slot) => node.restore_member(slot, value),
                }
                None
            }
            Undo::Run(run) => {
                run.reverse(node, operations);
                None
            }
        }
    }
}

impl<D: JsonLikeMut> Run<D> {
    fn reverse(self, mut node: impl NodeMut<D>, operations: &[Operation]) {
        match self {
            Self::InsertedElements(indices) => {
                node.remove_elements(&indices).into_iter().for_each(D::discard);
            }
            Self::RemovedElements(indices, values) => {
                node.insert_elements(indices.into_iter().zip(values).collect());
            }
            Self::RemovedMembers(members) => node.restore_members(members),
            Self::Renamed(slots) => {
                let names = last_names(operations[..slots.len()].iter().map(Operation::path));
                let mut slots = slots.into_iter();
                rename(&mut node, &names, |slot| slots.next().unwrap_or(slot));
            }
        }
    }

    fn discard(self) {
        match self {
            Self::RemovedElements(_, values) => discard_all::<D>(values.into_iter()),
            Self::RemovedMembers(members) => {
                discard_all::<D>(members.into_iter().map(|(_, value)| value));
            }
            Self::InsertedElements(_) | Self::Renamed(_) => {}
        }
    }
}

/// glibc puts off joining small freed blocks until a larger one is allocated. A list for each batch has
/// it do that while they are still in the cache, and not for all of them once the patch is dropped.
fn discard_all<D: JsonLikeMut>(mut values: impl ExactSizeIterator<Item = D::Owned>) {
    const BATCH: usize = 128;
    while values.len() > BATCH {
        let batch: Vec<_> = values.by_ref().take(BATCH).collect();
        black_box(batch).into_iter().for_each(D::discard);
    }
    values.for_each(D::discard);
}

impl<D: JsonLikeMut> Drop for Transaction<'_, D> {
    /// Commits. The values that were displaced may be too deep for an ordinary drop.
    fn drop(&mut self) {
        for (_, undo) in self.log.drain(..) {
            match undo {
                Undo::ReplacedRoot(old)
                | Undo::SetMember(Some(old))
                | Undo::ReplacedElement(_, old)
                | Undo::Took(_, Some(old)) => D::discard(old),
                Undo::Run(run) => run.discard(),
                Undo::SetMember(None) | Undo::InsertedElement(_) | Undo::Took(_, None) => {}
            }
        }
        self.held.take().into_iter().for_each(D::discard);
    }
}

pub(super) fn last_names<'p>(
    paths: impl Iterator<Item = &'p Pointer<'static>>,
) -> Vec<Cow<'p, str>> {
    paths.filter_map(|path| path.tokens().next_back()).map(Token::name).collect()
}

/// Gives each of the members `names` the slot that `reslot` makes of its own.
pub(super) fn rename<D: JsonLikeMut>(
    object: &mut impl NodeMut<D>,
    names: &[Cow<'_, str>],
    mut reslot: impl FnMut(D::Slot) -> D::Slot,
) {
    let members = object.remove_members(&borrow(names));
    object
        .restore_members(members.into_iter().map(|(slot, value)| (reslot(slot), value)).collect());
}

pub(super) fn borrow<'a>(names: &'a [Cow<'_, str>]) -> Vec<&'a str> {
    names.iter().map(AsRef::as_ref).collect()
}
