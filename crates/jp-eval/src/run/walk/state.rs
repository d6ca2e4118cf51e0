//! What a walk passes around, and what it saves when it is interrupted.

use std::iter::Enumerate;

use jp_value::JsonLike;

use crate::plan::{Descent, Filter, Hop};
use crate::run::ChildKey;
use crate::run::children::SliceElements;

/// A node that the walk has reached.
#[derive(Clone, Copy)]
pub(crate) struct At<J, Mark> {
    pub(crate) node: J,
    pub(crate) mark: Mark,
    pub(crate) depth: usize,
}

/// What is done with each child of a container.
#[derive(Clone, Copy)]
pub(super) enum Task<'q> {
    Select,
    Filter(&'q Filter),
    Descend(&'q Descent),
    SelectName(Option<&'q Filter>),
}

/// Work that was interrupted at a node. The hops in `rest` follow it.
pub(crate) struct Frame<'q, 'doc, J: JsonLike<'doc>, Mark> {
    pub(super) work: Work<'q, 'doc, J>,
    pub(super) rest: &'q [Hop],
    pub(super) at: At<J, Mark>,
}

pub(super) enum Work<'q, 'doc, J: JsonLike<'doc>> {
    /// Selectors that are still to be applied to the node.
    Selectors(&'q [Hop]),
    /// The node is selected.
    Proceed,
    /// Children of the node that the task has not seen yet.
    Children(Task<'q>, Unvisited<'doc, J>),
}

pub(super) enum Unvisited<'doc, J: JsonLike<'doc>> {
    Elements(Enumerate<J::Elements>),
    Members(J::Members),
    Listed(std::vec::IntoIter<(J::Name, J)>),
    Slice(SliceElements<J>),
}

impl<'doc, J: JsonLike<'doc>> Iterator for Unvisited<'doc, J> {
    type Item = (ChildKey<J::Name>, J);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let element = |(index, value)| (ChildKey::Index(index), value);
        let member = |(name, value)| (ChildKey::Name(name), value);
        match self {
            Self::Elements(elements) => elements.next().map(element),
            Self::Members(members) => members.next().map(member),
            Self::Listed(members) => members.next().map(member),
            Self::Slice(elements) => elements.next().map(element),
        }
    }
}
