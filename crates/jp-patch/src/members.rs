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
    Distinct(std::vec::IntoIter<(Cow<'doc, str>, J)>),
}

impl<'doc, J: JsonLike<'doc>> LiveMembers<'doc, J> {
    #[inline]
    pub(crate) fn new(members: J::Members) -> Self {
        if J::MAY_REPEAT_NAMES { Self::distinct(members) } else { Self::All(members) }
    }

    /// Most objects are small, and comparing their names costs far less than a table.
    fn distinct(members: J::Members) -> Self {
        let (mut live, mut rest) = (Vec::with_capacity(DIRECT_LOOKUPS / 2), Self::All(members));
        while let Some((name, value)) = rest.next() {
            match live.iter_mut().find(|(earlier, _)| *earlier == name) {
                Some((_, shadowed)) => *shadowed = value,
                None => live.push((name, value)),
            }
            if live.len() > DIRECT_LOOKUPS {
                live =
                    live.into_iter().chain(rest).collect::<ByName<'_, _>>().into_iter().collect();
                break;
            }
        }
        Self::Distinct(live.into_iter())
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
pub(crate) enum MemberIndex<'doc, J> {
    Direct(J),
    Indexed(ByName<'doc, J>),
}

impl<'doc, J: JsonLike<'doc>> MemberIndex<'doc, J> {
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
