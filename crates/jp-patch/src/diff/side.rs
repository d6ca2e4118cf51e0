//! A node of one of the two documents, with what the diff knows about it.

use std::borrow::Cow;

use jp_pointer::Key;
use jp_value::JsonLike;

use super::digest::Digests;
use super::marks::{Mark, Marks};
use crate::members::{ByName, LiveMembers};

#[derive(Clone, Copy)]
pub(super) struct Side<'i, J> {
    pub(super) value: J,
    /// This node among the marked locations, if any is at or below it.
    marks: Option<(&'i Marks, usize)>,
    pub(super) depth: usize,
    /// Where this node is among the digests, once an array around it has been digested.
    pub(super) digest: Option<usize>,
}

/// A member of either object, or of both.
pub(super) enum Member<Old, New> {
    Removed(Old),
    Added(New),
    Both(Old, New),
}

impl<'i, 'doc, J: JsonLike<'doc>> Side<'i, J> {
    pub(super) fn root(value: J, marks: &'i Marks) -> Self {
        Self { value, marks: marks.root().map(|root| (marks, root)), depth: 0, digest: None }
    }

    #[inline]
    pub(super) fn is_ignored(&self) -> bool {
        self.mark() == Some(Mark::Ignored)
    }

    #[inline]
    pub(super) fn mark(&self) -> Option<Mark> {
        self.marks.and_then(|(all, node)| all.get(node))
    }

    /// Whether nothing at or below this node is marked.
    #[inline]
    pub(super) fn is_unmarked(&self) -> bool {
        self.marks.is_none()
    }

    /// The elements, ignored or not. `first` is the digest of the first one.
    pub(super) fn elements(self, first: Option<usize>) -> impl Iterator<Item = Self> {
        let elements = self.value.elements().into_iter().flatten().enumerate();
        elements
            .map(move |(index, value)| self.child(&index.into(), value, first.map(|at| at + index)))
    }

    /// The members, ignored or not. `first` is the digest of the first one.
    pub(super) fn members(
        self,
        first: Option<usize>,
    ) -> impl Iterator<Item = (Cow<'doc, str>, Self)> {
        let members = self.value.members().map(LiveMembers::<J>::new).into_iter().flatten();
        members.enumerate().map(move |(index, (name, value))| {
            let child = self.child(&Key::from(&*name), value, first.map(|at| at + index));
            (name, child)
        })
    }

    #[inline]
    fn child(self, key: &Key<'_>, value: J, digest: Option<usize>) -> Self {
        let marks = self.marks.and_then(|(all, node)| Some((all, all.child(node, key)?)));
        Self { value, marks, depth: self.depth + 1, digest }
    }
}

/// Shows `visit` the members of two objects by name, except those ignored on either side. Those
/// that were removed come last.
pub(super) fn pair_members<'i, 'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>, E>(
    old: impl Iterator<Item = (Cow<'doc, str>, Side<'i, Old>)>,
    new: impl Iterator<Item = (Cow<'doc, str>, Side<'i, New>)>,
    mut visit: impl FnMut(Cow<'doc, str>, Member<Side<'i, Old>, Side<'i, New>>) -> Result<(), E>,
) -> Result<(), E> {
    let mut old = old.peekable();
    // Mostly the names come in the same order, and this stays empty.
    let mut skipped = ByName::default();
    for (name, new) in new {
        let partner = if let Some((_, old)) = old.next_if(|(next, _)| *next == name) {
            Some(old)
        } else {
            skipped.extend(old.by_ref().map(|(name, old)| (name, Some(old))));
            skipped.get_mut(&name).and_then(Option::take)
        };
        match partner {
            _ if new.is_ignored() => {}
            Some(old) if old.is_ignored() => {}
            Some(old) => visit(name, Member::Both(old, new))?,
            None => visit(name, Member::Added(new))?,
        }
    }
    let unmatched = skipped.into_iter().filter_map(|(name, old)| Some((name, old?))).chain(old);
    unmatched
        .filter(|(_, old)| !old.is_ignored())
        .try_for_each(|(name, old)| visit(name, Member::Removed(old)))
}

/// The elements of an array, or the documents of a stream, that are not ignored.
pub(super) struct Elements<'i, J> {
    pub(super) nodes: Vec<Side<'i, J>>,
    /// For each ignored element, how many of `nodes` come before it.
    ignored: Vec<usize>,
}

impl<'i, 'doc, J: JsonLike<'doc>> Elements<'i, J> {
    pub(super) fn of(array: Side<'i, J>, digests: &Digests) -> Self {
        Self::new(array.elements(digests.first_child(array.digest)), array.value.child_count())
    }

    pub(super) fn new(all: impl Iterator<Item = Side<'i, J>>, count: usize) -> Self {
        let (mut nodes, mut ignored) = (Vec::with_capacity(count), Vec::new());
        for element in all {
            if element.is_ignored() { ignored.push(nodes.len()) } else { nodes.push(element) }
        }
        Self { nodes, ignored }
    }

    /// The index in the array of `nodes[position]`, or the array's length just past the last.
    pub(super) fn index(&self, position: usize) -> usize {
        position + self.ignored.partition_point(|before| *before <= position)
    }
}
