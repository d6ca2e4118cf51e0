//! Reading a payload.

use jp_value::{JsonLike, View};

use super::Entry;

/// A handle to one node of a [`Payload`](crate::Payload).
#[derive(Clone, Copy, Debug)]
pub struct PayloadNode<'a> {
    entry: &'a Entry,
    inside: &'a [Entry],
}

impl<'a> PayloadNode<'a> {
    /// The node that `tape` holds, whole.
    #[inline]
    pub(super) fn new(tape: &'a [Entry]) -> Self {
        Self { entry: &tape[0], inside: &tape[1..] }
    }
}

impl<'a> JsonLike<'a> for PayloadNode<'a> {
    type Name = &'a str;
    type Elements = PayloadElements<'a>;
    type Members = PayloadMembers<'a>;

    #[inline]
    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self.entry {
            Entry::Null => View::Null,
            Entry::Bool(value) => View::Bool(*value),
            Entry::Number(number) => View::Number(number.as_number()),
            Entry::String(text) => View::String((**text).into()),
            Entry::Array(_) => View::Array(PayloadElements(self.inside)),
            Entry::Object(_) => View::Object(PayloadMembers(PayloadElements(self.inside))),
        }
    }
}

/// The elements of an array in a [`Payload`](crate::Payload).
#[derive(Clone, Debug)]
pub struct PayloadElements<'a>(&'a [Entry]);

impl<'a> Iterator for PayloadElements<'a> {
    type Item = PayloadNode<'a>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (entry, rest) = self.0.split_first()?;
        let len = if let Entry::Array(len) | Entry::Object(len) = entry { *len } else { 0 };
        let (inside, rest) = rest.split_at(len);
        self.0 = rest;
        Some(PayloadNode { entry, inside })
    }
}

/// The members of an object in a [`Payload`](crate::Payload).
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
