//! A node of one of the two documents, with what the diff knows about it.

use std::borrow::Cow;

use jp_pointer::Key;
use jp_value::JsonLike;

use super::ignored::Ignored;
use crate::members::{ByName, LiveMembers};

#[derive(Clone, Copy)]
pub(super) struct Side<'i, J> {
    pub(super) value: J,
    /// This node among the ignored locations, if any is at or below it.
    ignored: Option<(&'i Ignored, usize)>,
    pub(super) depth: usize,
    /// Where this node is among the digests, once an array around it has been digested.
    pub(super) digest: Option<usize>,
}

/// A member of either object, or of both.
pub(super) enum Member<Old, New> {
    Removed,
    Added(New),
    Both(Old, New),
}

impl<'i, 'doc, J: JsonLike<'doc>> Side<'i, J> {
    pub(super) fn root(value: J, ignored: &'i Ignored) -> Self {
        Self { value, ignored: ignored.root().map(|root| (ignored, root)), depth: 0, digest: None }
    }

    #[inline]
    pub(super) fn is_ignored(&self) -> bool {
        self.ignored.is_some_and(|(all, node)| all.is_ignored(node))
    }

    #[inline]
    pub(super) fn ignores_nothing(&self) -> bool {
        self.ignored.is_none()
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
        let ignored = self.ignored.and_then(|(all, node)| Some((all, all.child(node, key)?)));
        Self { value, ignored, depth: self.depth + 1, digest }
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
        .try_for_each(|(name, _)| visit(name, Member::Removed))
}
