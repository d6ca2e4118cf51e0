//! The members of an object that count: of a repeated name, only the last copy.

use std::borrow::Cow;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use jp_value::JsonLike;

/// Up to this many names are looked up in the object itself, which may scan for each.
const DIRECT_LOOKUPS: usize = 16;

pub(crate) type ByName<'doc, T> = IndexMap<Cow<'doc, str>, T, RandomState>;

/// Each name once, in the place of its first copy and with the value of its last.
pub(crate) enum LiveMembers<'doc, J: JsonLike<'doc>> {
    All(J::Members),
    Distinct(indexmap::map::IntoIter<Cow<'doc, str>, J>),
}

impl<'doc, J: JsonLike<'doc>> LiveMembers<'doc, J> {
    #[inline]
    pub(crate) fn new(members: J::Members) -> Self {
        if J::MAY_REPEAT_NAMES {
            Self::Distinct(Self::All(members).collect::<ByName<'_, _>>().into_iter())
        } else {
            Self::All(members)
        }
    }
}

impl<'doc, J: JsonLike<'doc>> Iterator for LiveMembers<'doc, J> {
    type Item = (Cow<'doc, str>, J);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::All(members) => members.next().map(|(name, value)| (name.into(), value)),
            Self::Distinct(members) => members.next(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::All(members) => members.size_hint(),
            Self::Distinct(members) => members.size_hint(),
        }
    }
}

/// Finds k members among n in O(n + k), even in a document that has to scan for each.
pub(crate) enum Lookup<'doc, J> {
    Direct(J),
    Indexed(ByName<'doc, J>),
}

impl<'doc, J: JsonLike<'doc>> Lookup<'doc, J> {
    pub(crate) fn new(object: J, lookups: usize) -> Self {
        match (lookups > DIRECT_LOOKUPS).then(|| object.members()).flatten() {
            Some(members) => Self::Indexed(LiveMembers::All(members).collect()),
            None => Self::Direct(object),
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<J> {
        match self {
            Self::Direct(object) => object.member(name).map(|(_, value)| value),
            Self::Indexed(members) => members.get(name).copied(),
        }
    }
}
