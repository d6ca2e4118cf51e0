//! Making a payload, front to back.

use jp_value::{JsonLike, Kind, Number, Spelling, View};
use smallvec::SmallVec;

use super::{Entry, Payload, PayloadNode};
use crate::members::{ByName, LiveMembers};

#[derive(Default)]
pub(crate) struct Writer {
    tape: SmallVec<[Entry; 4]>,
    /// Where each unfinished container starts.
    open: SmallVec<[usize; 4]>,
    depth: usize,
}

/// The children of a container that are still to be copied.
enum Rest<'doc, J: JsonLike<'doc>> {
    Elements(J::Elements, Nulls),
    Members(LiveMembers<'doc, J>, Nulls),
}

/// What becomes of members whose value is null.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nulls {
    Kept,
    #[cfg(feature = "unstable")]
    Dropped,
    DroppedOutsideArrays,
}

impl Writer {
    pub(crate) fn open_array(&mut self) {
        self.push(Entry::Array(0));
        self.open.push(self.tape.len() - 1);
    }

    pub(crate) fn open_object(&mut self) {
        self.push(Entry::Object(0));
        self.open.push(self.tape.len() - 1);
    }

    pub(crate) fn close(&mut self) {
        if let Some(start) = self.open.pop() {
            Entry::close(&mut self.tape[start..]);
        }
    }

    /// Closes an object that may repeat names. Each keeps its first place and its last value.
    pub(super) fn close_without_repeats(&mut self) {
        let start = self.open.last().map_or(0, |start| start + 1);
        let (mut live, mut count, mut rest) = (ByName::default(), 0, &self.tape[start..]);
        while let [Entry::String(name), value @ ..] = rest {
            let (member, after) = rest.split_at(rest.len() - PayloadNode::first(value).1.len());
            live.insert((**name).into(), member);
            (count, rest) = (count + 1, after);
        }
        if live.len() < count {
            let members: Vec<_> = live.into_values().flatten().cloned().collect();
            self.tape.truncate(start);
            self.tape.extend(members);
        }
        self.close();
    }

    /// Says how the next value is spelled.
    pub(super) fn spelling(&mut self, spelling: Spelling<'_>) {
        self.push(Entry::Spelling(Box::new(spelling.into_owned())));
    }

    pub(super) fn number(&mut self, number: Number<'_>) {
        self.push(Entry::Number(number.into()));
    }

    /// Writes a string, or the name of the next member.
    pub(crate) fn string(&mut self, text: impl Into<Box<str>>) {
        self.push(Entry::String(text.into()));
    }

    pub(crate) fn null(&mut self) {
        self.push(Entry::Null);
    }

    pub(crate) fn value<'doc>(&mut self, value: impl JsonLike<'doc>) {
        self.copy(value, Nulls::Kept);
    }

    /// Opens an object whose first members are these strings.
    pub(crate) fn open_object_with<'a>(
        &mut self,
        members: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) {
        self.open_object();
        members.into_iter().flat_map(<[_; 2]>::from).for_each(|text| self.string(text));
    }

    /// Closes an operation, after a last member `value` if there is one.
    pub(crate) fn close_operation(&mut self, value: Option<&Payload>) {
        if let Some(value) = value {
            self.string("value");
            self.value(value.root());
        }
        self.close();
    }

    /// Writes what a merge patch makes of a target that is not an object (RFC 7396 section 2).
    pub(crate) fn merged_into_nothing<'doc>(&mut self, patch: impl JsonLike<'doc>) {
        self.copy(patch, Nulls::DroppedOutsideArrays);
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn finish(self) -> Payload {
        Payload { tape: self.tape.into_iter().collect(), depth: self.depth }
    }

    fn push(&mut self, entry: Entry) {
        self.depth = self.depth.max(self.open.len());
        self.tape.push(entry);
    }

    #[inline(never)]
    pub(super) fn copy<'doc, J: JsonLike<'doc>>(&mut self, value: J, nulls: Nulls) {
        let mut open: Vec<_> = self.begin(value, nulls).into_iter().collect();
        while let Some(rest) = open.last_mut() {
            let next = match rest {
                Rest::Elements(elements, nulls) => elements.next().map(|value| (value, *nulls)),
                Rest::Members(members, nulls) => members
                    .find(|(_, value)| *nulls == Nulls::Kept || value.kind() != Kind::Null)
                    .map(|(name, value)| {
                        self.string(name);
                        (value, *nulls)
                    }),
            };
            if let Some((value, nulls)) = next {
                open.extend(self.begin(value, nulls));
            } else {
                open.pop();
                self.close();
            }
        }
    }

    /// Writes a scalar, or opens a container.
    fn begin<'doc, J: JsonLike<'doc>>(&mut self, value: J, nulls: Nulls) -> Option<Rest<'doc, J>> {
        if let Some(spelling) = value.spelling() {
            self.spelling(spelling);
        }
        match value.view() {
            View::Null => self.null(),
            View::Bool(value) => self.push(Entry::Bool(value)),
            View::Number(number) => self.number(number),
            View::String(text) => self.string(text),
            View::Array(elements) => {
                self.open_array();
                let nulls = if nulls == Nulls::DroppedOutsideArrays { Nulls::Kept } else { nulls };
                return Some(Rest::Elements(elements, nulls));
            }
            View::Object(members) => {
                self.open_object();
                return Some(Rest::Members(LiveMembers::new(members), nulls));
            }
        }
        None
    }
}
