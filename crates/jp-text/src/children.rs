//! The elements and members of a container, in the order of the text.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;

use crate::{Node, lookup, string};

/// The elements of an array.
#[derive(Clone)]
pub struct Elements<'doc> {
    next: Node<'doc>,
    /// The position of the closing bracket.
    end: usize,
}

/// The members of an object, with every copy of a repeated name.
#[derive(Clone)]
pub struct Members<'doc>(Elements<'doc>);

/// The name of a member. It converts into a `Cow<str>`, and is unescaped only then.
#[derive(Clone, Copy)]
pub struct Name<'doc>(pub(crate) Node<'doc>);

impl<'doc> Elements<'doc> {
    #[inline]
    pub(crate) fn of(container: Node<'doc>) -> Self {
        Self { next: container.at(container.position + 1), end: container.last().position }
    }

    #[inline]
    fn entries_left(&self) -> usize {
        self.end - self.next.position
    }
}

impl<'doc> Iterator for Elements<'doc> {
    type Item = Node<'doc>;

    #[inline]
    fn next(&mut self) -> Option<Node<'doc>> {
        let element = self.next;
        (element.position < self.end).then(|| {
            self.next.position += element.entry().extent();
            element
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.entries_left().min(1), Some(self.entries_left()))
    }
}

impl<'doc> Members<'doc> {
    #[inline]
    pub(crate) fn of(object: Node<'doc>) -> Self {
        Self(Elements::of(object))
    }
}

impl<'doc> Iterator for Members<'doc> {
    type Item = (Name<'doc>, Node<'doc>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let name = Name(self.0.next);
        (name.0.position < self.0.end).then(|| {
            self.0.next.position += 1 + name.value().entry().extent();
            (name, name.value())
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.entries_left().min(1), Some(self.0.entries_left() / 2))
    }
}

impl FusedIterator for Elements<'_> {}

impl FusedIterator for Members<'_> {}

impl<'doc> Name<'doc> {
    /// The name as a string node, which has a span and a source text.
    #[inline]
    pub fn as_node(self) -> Node<'doc> {
        self.0
    }

    #[inline]
    pub(crate) fn value(self) -> Node<'doc> {
        self.0.at(self.0.position + 1)
    }

    #[inline]
    pub(crate) fn text(self) -> Cow<'doc, str> {
        string::value(self.0.document.text, self.0.start())
    }

    /// Whether a later member of `object` has the same name.
    pub(crate) fn is_shadowed_in(self, object: Node<'doc>) -> bool {
        lookup::member(object, &self.text()).is_some_and(|last| last.0.position != self.0.position)
    }
}

impl<'doc> From<Name<'doc>> for Cow<'doc, str> {
    #[inline]
    fn from(name: Name<'doc>) -> Self {
        name.text()
    }
}

impl PartialEq<str> for Name<'_> {
    /// Nothing is unescaped or copied for this.
    #[inline]
    fn eq(&self, wanted: &str) -> bool {
        lookup::is_name(self.0.document, [self.0.entry(), self.value().entry()], wanted)
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text())
    }
}

impl fmt::Debug for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text(), f)
    }
}

impl fmt::Debug for Elements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl fmt::Debug for Members<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}
