//! Reading a payload.

use std::sync::Arc;

use jp_value::{JsonLike, Spelling, View};

use super::{Entry, Payload};

/// A handle to one node of a [`Payload`].
#[derive(Clone, Copy, Debug)]
pub struct PayloadNode<'a> {
    spelling: Option<&'a Spelling<'static>>,
    pub(super) entry: &'a Entry,
    inside: &'a [Entry],
}

impl<'a> PayloadNode<'a> {
    /// The node that `tape` starts with, and the rest of it.
    #[inline]
    pub(super) fn first(tape: &'a [Entry]) -> (Self, &'a [Entry]) {
        let (spelling, tape) = match tape {
            [Entry::Spelling(spelling), rest @ ..] => (Some(&**spelling), rest),
            _ => (None, tape),
        };
        let entry = &tape[0];
        let len = if let Entry::Array(len) | Entry::Object(len) = entry { *len } else { 0 };
        let (inside, rest) = tape[1..].split_at(len);
        (Self { spelling, entry, inside }, rest)
    }
}

impl<'a> JsonLike<'a> for PayloadNode<'a> {
    type Name = &'a str;
    type Elements = PayloadElements<'a>;
    type Members = PayloadMembers<'a>;

    #[inline]
    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self.entry {
            Entry::Null | Entry::Spelling(_) => View::Null,
            Entry::Bool(value) => View::Bool(*value),
            Entry::Number(number) => View::Number(number.as_number()),
            Entry::String(text) => View::String((**text).into()),
            Entry::Array(_) => View::Array(PayloadElements(self.inside)),
            Entry::Object(_) => View::Object(PayloadMembers(PayloadElements(self.inside))),
        }
    }

    #[inline]
    fn spelling(self) -> Option<Spelling<'a>> {
        self.spelling.map(Spelling::as_borrowed)
    }
}

/// The elements of an array in a [`Payload`].
#[derive(Clone, Debug)]
pub struct PayloadElements<'a>(&'a [Entry]);

impl<'a> Iterator for PayloadElements<'a> {
    type Item = PayloadNode<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (node, rest) = (!self.0.is_empty()).then(|| PayloadNode::first(self.0))?;
        self.0 = rest;
        Some(node)
    }
}

/// The members of an object in a [`Payload`].
#[derive(Clone, Debug)]
pub struct PayloadMembers<'a>(PayloadElements<'a>);

impl<'a> Iterator for PayloadMembers<'a> {
    type Item = (&'a str, PayloadNode<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let Entry::String(name) = self.0.next()?.entry else { return None };
        Some((name, self.0.next()?))
    }
}

/// One node of a payload, which it keeps alive.
#[derive(Clone)]
pub(crate) struct Subtree {
    tape: Arc<[Entry]>,
    start: usize,
}

impl Payload {
    pub(crate) fn into_subtree(self) -> Subtree {
        Subtree { tape: self.tape, start: 0 }
    }
}

impl Subtree {
    #[inline]
    pub(crate) fn root(&self) -> PayloadNode<'_> {
        PayloadNode::first(&self.tape[self.start..]).0
    }

    /// An array's elements, or an object's names and values in turn.
    pub(crate) fn inner(&self) -> impl Iterator<Item = Self> {
        let (node, after) = PayloadNode::first(&self.tape[self.start..]);
        let (mut rest, end) = (PayloadElements(node.inside), self.tape.len() - after.len());
        std::iter::from_fn(move || {
            let start = end - rest.0.len();
            rest.next().map(|_| Self { tape: Arc::clone(&self.tape), start })
        })
    }
}
