//! Reading a draft: as a value, and for where each part of it comes from.

use std::borrow::Cow;
use std::slice;

use jp_value::{JsonLike, Kind, Spelling, View};

use super::gap_buffer;
use super::object::Member;
use super::value::{Children, DraftValue, Element, Opened};
use crate::members::LiveMembers;
use crate::{PayloadElements, PayloadMembers, PayloadNode};

/// A handle to one value of a [`Draft`](super::Draft). Of a repeated name, it shows the last copy.
#[derive(Clone, Copy)]
pub struct DraftNode<'a, 'doc, J>(pub(super) Handle<'a, 'doc, J>);

#[derive(Clone, Copy)]
pub(super) enum Handle<'a, 'doc, J> {
    Source(J),
    New(PayloadNode<'a>),
    Opened(&'a Opened<'doc, J>),
}

/// A member or element that is to be written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Child<'a, 'doc, J> {
    /// Which child of the container's [origin](DraftNode::origin) stood here, unless the place is
    /// new. Places ascend after any [`Patch::apply`](crate::Patch::apply).
    pub place: Option<usize>,
    /// The name, if it is a member.
    pub name: Option<Cow<'a, str>>,
    /// What stands here now.
    pub value: DraftNode<'a, 'doc, J>,
    /// The member or element of the document that has moved here, and brings its comments.
    #[cfg(feature = "unstable")]
    pub from: Option<J>,
}

impl<'a, 'doc, J: JsonLike<'doc>> Child<'a, 'doc, J> {
    pub(super) fn new(
        place: Option<usize>,
        name: Option<Cow<'a, str>>,
        value: DraftNode<'a, 'doc, J>,
    ) -> Self {
        Self {
            place,
            name,
            value,
            #[cfg(feature = "unstable")]
            from: None,
        }
    }

    pub(super) fn holding(
        place: Option<usize>,
        name: Option<Cow<'a, str>>,
        value: &'a DraftValue<'doc, J>,
    ) -> Self {
        Self {
            place,
            name,
            value: value.as_node(),
            #[cfg(feature = "unstable")]
            from: value.moved_from(),
        }
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> DraftNode<'a, 'doc, J> {
    /// A node of the document, as it is.
    pub fn of(node: J) -> Self {
        Self(Handle::Source(node))
    }

    /// A value that is in no document. Code that has such values beside a draft's is then compiled
    /// for one type of node, and not for each pair of types.
    #[cfg(feature = "unstable")]
    pub fn of_payload(payload: &'a crate::Payload) -> Self {
        Self(Handle::New(payload.root()))
    }

    /// The node of the document that this is, if nothing in it has changed. It may have moved.
    #[inline]
    pub fn unchanged(self) -> Option<J> {
        if let Handle::Source(node) = self.0 { Some(node) } else { None }
    }

    /// The node of the document that this is, or was before something in it changed.
    #[inline]
    pub fn origin(self) -> Option<J> {
        self.before().unchanged()
    }

    /// The children to write, in order; none for a scalar.
    ///
    /// They include the shadowed copies of a repeated name. Those share the fate of the last copy
    /// if that is replaced, renamed or removed, so that an old value cannot come back.
    pub fn children(self) -> Vec<Child<'a, 'doc, J>> {
        let source = |(place, (name, node))| Child::new(Some(place), name, Self::of(node));
        let new = |name, node| Child::new(None, name, Self(Handle::New(node)));
        match self.0 {
            Handle::Source(node) => match node.view() {
                View::Array(all) => all.map(|node| (None, node)).enumerate().map(source).collect(),
                View::Object(all) => all
                    .map(|(name, node)| (Some(name.into()), node))
                    .enumerate()
                    .map(source)
                    .collect(),
                _ => Vec::new(),
            },
            Handle::New(node) => match node.view() {
                View::Array(all) => all.map(|node| new(None, node)).collect(),
                View::Object(all) => all.map(|(name, node)| new(Some(name.into()), node)).collect(),
                _ => Vec::new(),
            },
            Handle::Opened(Opened { children: Children::Array(all), .. }) => {
                all.iter().map(|it| Child::holding(it.place, None, &it.value)).collect()
            }
            Handle::Opened(Opened { children: Children::Object(object), .. }) => object.children(),
        }
    }

    /// Whether `old` already says what this would: it is equal, with its members in the same order
    /// and its numbers spelled alike, and `is_alike` has nothing against any pair of their nodes.
    pub fn restates(self, old: J, mut is_alike: impl FnMut(Self, J) -> bool) -> bool {
        let mut pending = smallvec::SmallVec::<[_; 4]>::from_elem((self, old), 1);
        while let Some((new, old)) = pending.pop() {
            let is_same = new.kind() == old.kind()
                && new.child_count() == old.child_count()
                && match (new.view(), old.view()) {
                    (View::Array(new), View::Array(old)) => {
                        pending.extend(new.zip(old));
                        true
                    }
                    (View::Object(new), View::Object(old)) => new.zip(old).all(|(new, old)| {
                        pending.push((new.1, old.1));
                        new.0 == old.0.into()
                    }),
                    (View::Number(new), View::Number(old)) => {
                        new == old && new.to_string() == old.to_string()
                    }
                    (View::String(new), View::String(old)) => new == old,
                    _ => new.as_bool() == old.as_bool(),
                };
            if !is_same || !is_alike(new, old) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn before(self) -> Self {
        if let Handle::Opened(opened) = self.0 { opened.before.as_node() } else { self }
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> JsonLike<'a> for DraftNode<'a, 'doc, J> {
    type Name = Cow<'a, str>;
    type Elements = DraftElements<'a, 'doc, J>;
    type Members = DraftMembers<'a, 'doc, J>;

    const MATCHES_NAMES_EXACTLY: bool = J::MATCHES_NAMES_EXACTLY;

    #[inline]
    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self.0 {
            Handle::Source(node) => node.view().map(
                |all| DraftElements(Rest::Source(all)),
                |all| DraftMembers(Rest::Source(LiveMembers::new(all))),
            ),
            Handle::New(node) => node
                .view()
                .map(|all| DraftElements(Rest::New(all)), |all| DraftMembers(Rest::New(all))),
            Handle::Opened(opened) => match &opened.children {
                Children::Array(all) => View::Array(DraftElements(Rest::Opened(all.iter()))),
                Children::Object(object) => {
                    View::Object(DraftMembers(Rest::Opened(object.members().iter())))
                }
            },
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        match self.0 {
            Handle::Source(node) => node.kind(),
            Handle::New(node) => node.kind(),
            Handle::Opened(Opened { children: Children::Array(_), .. }) => Kind::Array,
            Handle::Opened(_) => Kind::Object,
        }
    }

    #[inline]
    fn as_string(self) -> Option<Cow<'a, str>> {
        match self.0 {
            Handle::Source(node) => node.as_string(),
            Handle::New(node) => node
                .as_string()
                .filter(|text| J::stand_in_prefix().is_none_or(|prefix| !text.starts_with(prefix))),
            Handle::Opened(_) => None,
        }
    }

    #[inline]
    fn stand_in_prefix() -> Option<&'static str> {
        J::stand_in_prefix()
    }

    fn child_count(self) -> usize {
        match self.0 {
            Handle::Source(node) if J::MAY_REPEAT_NAMES && node.kind() == Kind::Object => {
                self.members().map_or(0, Iterator::count)
            }
            Handle::Source(node) => node.child_count(),
            Handle::New(node) => node.child_count(),
            Handle::Opened(opened) => opened.children.len(),
        }
    }

    #[inline]
    fn has_children(self) -> bool {
        match self.0 {
            Handle::Source(node) => node.has_children(),
            Handle::New(node) => node.has_children(),
            Handle::Opened(opened) => opened.children.len() > 0,
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        match self.0 {
            Handle::Source(node) => node.element(index).map(Self::of),
            Handle::New(node) => node.element(index).map(|node| Self(Handle::New(node))),
            Handle::Opened(Opened { children: Children::Array(elements), .. }) => {
                Some(elements.get(index)?.value.as_node())
            }
            Handle::Opened(_) => None,
        }
    }

    fn member(self, name: &str) -> Option<(Cow<'a, str>, Self)> {
        match self.0 {
            Handle::Source(node) => node.member(name).map(|(name, it)| (name.into(), Self::of(it))),
            Handle::New(node) => {
                node.member(name).map(|(name, it)| (name.into(), Self(Handle::New(it))))
            }
            Handle::Opened(Opened { children: Children::Object(object), .. }) => {
                object.get(name)?.as_pair()
            }
            Handle::Opened(_) => None,
        }
    }

    fn spelling(self) -> Option<Spelling<'a>> {
        match self.before().0 {
            Handle::Source(node) => node.spelling(),
            Handle::New(node) => node.spelling(),
            Handle::Opened(_) => None,
        }
    }
}

/// The elements of an array in a [`Draft`](super::Draft).
pub struct DraftElements<'a, 'doc, J: JsonLike<'doc>>(RestOfArray<'a, 'doc, J>);

/// The members of an object in a [`Draft`](super::Draft).
pub struct DraftMembers<'a, 'doc, J: JsonLike<'doc>>(RestOfObject<'a, 'doc, J>);

enum Rest<Source, New, Opened> {
    Source(Source),
    New(New),
    Opened(Opened),
}

type RestOfArray<'a, 'doc, J> = Rest<
    <J as JsonLike<'doc>>::Elements,
    PayloadElements<'a>,
    gap_buffer::Iter<'a, Element<'doc, J>>,
>;
type RestOfObject<'a, 'doc, J> =
    Rest<LiveMembers<'doc, J>, PayloadMembers<'a>, slice::Iter<'a, Member<'doc, J>>>;

impl<'a, 'doc, J: JsonLike<'doc>> Iterator for DraftElements<'a, 'doc, J> {
    type Item = DraftNode<'a, 'doc, J>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Rest::Source(rest) => rest.next().map(DraftNode::of),
            Rest::New(rest) => rest.next().map(|node| DraftNode(Handle::New(node))),
            Rest::Opened(rest) => rest.next().map(|element| element.value.as_node()),
        }
    }
}

impl<'a, 'doc, J: JsonLike<'doc>> Iterator for DraftMembers<'a, 'doc, J> {
    type Item = (Cow<'a, str>, DraftNode<'a, 'doc, J>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Rest::Source(rest) => rest.next().map(|(name, node)| (name, DraftNode::of(node))),
            Rest::New(rest) => {
                rest.next().map(|(name, it)| (name.into(), DraftNode(Handle::New(it))))
            }
            Rest::Opened(rest) => rest.find_map(Member::as_pair),
        }
    }
}
