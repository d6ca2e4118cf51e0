//! What a projection keeps, as a document that refers to the original.

use std::borrow::Cow;
use std::{fmt, slice};

use jp_value::{JsonLike, Spelling, View};

/// What a [`Projection`](crate::Projection) keeps of one node, without a copy of any value.
pub struct Projected<'doc, J> {
    /// Flat, so that depth costs no stack. Children come before their parents.
    pieces: Vec<Piece<'doc, J>>,
}

pub(super) enum Piece<'doc, J> {
    Whole(J),
    Array(Vec<PieceId>),
    Object(Vec<(Cow<'doc, str>, PieceId)>),
    Null,
}

#[derive(Clone, Copy)]
pub(super) struct PieceId(usize);

impl<'doc, J: JsonLike<'doc>> Projected<'doc, J> {
    pub(super) fn new() -> Self {
        Self { pieces: Vec::new() }
    }

    /// The piece that is added last is the root.
    pub(super) fn add(&mut self, piece: Piece<'doc, J>) -> PieceId {
        self.pieces.push(piece);
        PieceId(self.pieces.len() - 1)
    }

    /// The result, to be printed, compared or queried like any other document.
    pub fn root(&self) -> impl JsonLike<'_> {
        self.handle(PieceId(self.pieces.len() - 1))
    }

    fn handle(&self, PieceId(at): PieceId) -> Handle<'_, 'doc, J> {
        Handle::Piece(self, &self.pieces[at])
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
    Piece(&'a Projected<'doc, J>, &'a Piece<'doc, J>),
}

/// The children of a node of the original, or of a piece whose entries are `Kept`.
enum Children<'a, 'doc, J, Original, Kept> {
    Original(Original),
    Kept(&'a Projected<'doc, J>, slice::Iter<'a, Kept>),
}

type Elements<'a, 'doc, J> = Children<'a, 'doc, J, <J as JsonLike<'doc>>::Elements, PieceId>;
type Members<'a, 'doc, J> =
    Children<'a, 'doc, J, <J as JsonLike<'doc>>::Members, (Cow<'doc, str>, PieceId)>;

impl<'a, 'doc: 'a, J: JsonLike<'doc>> JsonLike<'a> for Handle<'a, 'doc, J> {
    type Name = Cow<'a, str>;
    type Elements = Elements<'a, 'doc, J>;
    type Members = Members<'a, 'doc, J>;

    const MAY_REPEAT_NAMES: bool = J::MAY_REPEAT_NAMES;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self {
            Self::Original(node) | Self::Piece(_, &Piece::Whole(node)) => match node.view() {
                View::Null => View::Null,
                View::Bool(value) => View::Bool(value),
                View::Number(number) => View::Number(number),
                View::String(text) => View::String(text),
                View::Array(elements) => View::Array(Children::Original(elements)),
                View::Object(members) => View::Object(Children::Original(members)),
            },
            Self::Piece(tree, Piece::Array(kept)) => View::Array(Children::Kept(tree, kept.iter())),
            Self::Piece(tree, Piece::Object(kept)) => {
                View::Object(Children::Kept(tree, kept.iter()))
            }
            Self::Piece(_, Piece::Null) => View::Null,
        }
    }

    fn spelling(self) -> Option<Spelling<'a>> {
        match self {
            Self::Original(node) | Self::Piece(_, &Piece::Whole(node)) => node.spelling(),
            Self::Piece(..) => None,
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
