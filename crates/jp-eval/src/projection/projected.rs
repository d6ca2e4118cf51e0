//! What a projection keeps, as a document that refers to the original.

use std::borrow::Cow;
use std::{fmt, slice};

use jp_value::{JsonLike, Spelling, View};

/// What a [`Projection`](crate::Projection) keeps of one node, without a copy of any value.
pub struct Projected<'doc, J> {
    /// Flat, so that depth costs no stack. Children come before their parents.
    nodes: Vec<Retained<'doc, J>>,
}

pub(super) enum Retained<'doc, J> {
    Whole(J),
    Array(Vec<RetainedId>),
    Object(Vec<(Cow<'doc, str>, RetainedId)>),
    Null,
}

#[derive(Clone, Copy)]
pub(super) struct RetainedId(usize);

impl<'doc, J: JsonLike<'doc>> Projected<'doc, J> {
    pub(super) fn new() -> Self {
        Self { nodes: Vec::new() }
    }

    /// The one that is added last is the root.
    pub(super) fn add(&mut self, retained: Retained<'doc, J>) -> RetainedId {
        self.nodes.push(retained);
        RetainedId(self.nodes.len() - 1)
    }

    /// The result, to be printed, compared or queried like any other document.
    pub fn root(&self) -> impl JsonLike<'_> {
        self.handle(RetainedId(self.nodes.len() - 1))
    }

    fn handle(&self, RetainedId(at): RetainedId) -> Handle<'_, 'doc, J> {
        Handle::Retained(self, &self.nodes[at])
    }
}

impl<J> fmt::Debug for Projected<'_, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Projected").finish_non_exhaustive()
    }
}

#[derive(Clone, Copy)]
enum Handle<'a, 'doc, J> {
    Original(J),
    Retained(&'a Projected<'doc, J>, &'a Retained<'doc, J>),
}

/// The children of a node of the original, or of a retained one whose entries are `Kept`.
enum Children<'a, 'doc, J, Original, Kept> {
    Original(Original),
    Kept(&'a Projected<'doc, J>, slice::Iter<'a, Kept>),
}

type Elements<'a, 'doc, J> = Children<'a, 'doc, J, <J as JsonLike<'doc>>::Elements, RetainedId>;
type Members<'a, 'doc, J> =
    Children<'a, 'doc, J, <J as JsonLike<'doc>>::Members, (Cow<'doc, str>, RetainedId)>;

impl<'a, 'doc: 'a, J: JsonLike<'doc>> JsonLike<'a> for Handle<'a, 'doc, J> {
    type Name = Cow<'a, str>;
    type Elements = Elements<'a, 'doc, J>;
    type Members = Members<'a, 'doc, J>;

    const MAY_REPEAT_NAMES: bool = J::MAY_REPEAT_NAMES;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self {
            Self::Original(node) | Self::Retained(_, &Retained::Whole(node)) => {
                node.view().map(Children::Original, Children::Original)
            }
            Self::Retained(tree, Retained::Array(kept)) => {
                View::Array(Children::Kept(tree, kept.iter()))
            }
            Self::Retained(tree, Retained::Object(kept)) => {
                View::Object(Children::Kept(tree, kept.iter()))
            }
            Self::Retained(_, Retained::Null) => View::Null,
        }
    }

    fn spelling(self) -> Option<Spelling<'a>> {
        match self {
            Self::Original(node) | Self::Retained(_, &Retained::Whole(node)) => node.spelling(),
            Self::Retained(..) => None,
        }
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> Iterator for Elements<'a, 'doc, J> {
    type Item = Handle<'a, 'doc, J>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Original(elements) => elements.next().map(Handle::Original),
            Self::Kept(tree, kept) => kept.next().map(|&id| tree.handle(id)),
        }
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> Iterator for Members<'a, 'doc, J> {
    type Item = (Cow<'a, str>, Handle<'a, 'doc, J>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Original(members) => {
                members.next().map(|(name, value)| (name.into(), Handle::Original(value)))
            }
            Self::Kept(tree, kept) => {
                kept.next().map(|(name, id)| (Cow::Borrowed(&**name), tree.handle(*id)))
            }
        }
    }
}
