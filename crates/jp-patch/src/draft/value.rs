//! The tree of a draft. It is copied and dropped without recursion.

use std::mem;

use jp_value::{JsonLike, Kind, View};

use super::gap_buffer::GapBuffer;
use super::marks::Marks;
use super::node::{DraftNode, Handle};
use super::object::{Member, Object};
use crate::Payload;
use crate::payload::Subtree;

/// A value in a [`Draft`](super::Draft), or on its way into one. A caller has no need to name it.
pub struct DraftValue<'doc, J> {
    content: Content<'doc, J>,
    pub(super) marks: Option<Box<Marks<J>>>,
}

pub(super) enum Content<'doc, J> {
    /// As the document has it, though perhaps in another place.
    Source(J),
    /// As a patch had it.
    New(Subtree),
    Opened(Box<Opened<'doc, J>>),
    /// Stands in while a value is moved or made.
    Vacant,
}

/// An array or an object that has been opened to change something in it.
pub(super) struct Opened<'doc, J> {
    /// What it was before, which is never itself opened.
    pub(super) before: DraftValue<'doc, J>,
    pub(super) children: Children<'doc, J>,
}

pub(super) enum Children<'doc, J> {
    Array(GapBuffer<Element<'doc, J>>),
    Object(Object<'doc, J>),
}

pub(super) struct Element<'doc, J> {
    /// Which child of the document's array had this place, unless the place is new.
    pub(super) place: Option<usize>,
    pub(super) value: DraftValue<'doc, J>,
}

impl<'doc, J: JsonLike<'doc>> DraftValue<'doc, J> {
    /// A copy that will be written with the same layout.
    pub(super) fn copy_of(node: DraftNode<'_, 'doc, J>) -> Self {
        let mut root = Self::default();
        let mut pending = vec![(node, &mut root)];
        while let Some((node, slot)) = pending.pop() {
            slot.content = match node.0 {
                Handle::Source(node) => Content::Source(node),
                Handle::New(node) => Content::New(Payload::copy_of(node).into_subtree()),
                Handle::Opened(opened) => Content::Opened(Box::new(Opened {
                    before: match &opened.before.content {
                        Content::Source(node) => Content::Source(*node).into(),
                        Content::New(new) => Content::New(new.clone()).into(),
                        Content::Opened(_) | Content::Vacant => Self::default(),
                    },
                    children: opened.children.vacated(),
                })),
            };
            if let (Handle::Opened(original), Content::Opened(copy)) = (node.0, &mut slot.content) {
                for (original, slot) in original.children.values().zip(copy.children.values_mut()) {
                    slot.marks.clone_from(&original.marks);
                    pending.push((original.as_node(), slot));
                }
            }
        }
        Self { marks: Some(Box::default()), ..root }
    }

    #[inline]
    pub(super) fn as_node(&self) -> DraftNode<'_, 'doc, J> {
        DraftNode(match &self.content {
            Content::Source(node) => Handle::Source(*node),
            Content::New(new) => Handle::New(new.root()),
            Content::Opened(opened) => Handle::Opened(opened),
            Content::Vacant => unreachable!("a vacancy is filled before anything reads it"),
        })
    }

    /// The children of a container, which from now on are held one by one.
    pub(super) fn open(&mut self) -> Option<&mut Children<'doc, J>> {
        let children = match &self.content {
            Content::Source(node) => Some(Children::of_source(*node)?),
            Content::New(new) => Some(Children::of_new(new)?),
            Content::Opened(_) | Content::Vacant => None,
        };
        if let Some(children) = children {
            let before = mem::replace(&mut self.content, Content::Vacant).into();
            self.content = Content::Opened(Box::new(Opened { before, children }));
        }
        if let Content::Opened(opened) = &mut self.content {
            Some(&mut opened.children)
        } else {
            None
        }
    }
}

impl<J> Default for DraftValue<'_, J> {
    fn default() -> Self {
        Content::Vacant.into()
    }
}

impl<J> Default for Element<'_, J> {
    fn default() -> Self {
        Self { place: None, value: DraftValue::default() }
    }
}

impl<'doc, J> From<Content<'doc, J>> for DraftValue<'doc, J> {
    fn from(content: Content<'doc, J>) -> Self {
        Self { content, marks: None }
    }
}

impl<'doc, J: JsonLike<'doc>> Children<'doc, J> {
    fn of_source(container: J) -> Option<Self> {
        let in_place = |(n, node)| Element { place: Some(n), value: Content::Source(node).into() };
        match container.view() {
            View::Array(elements) => {
                Some(Self::Array(elements.enumerate().map(in_place).collect()))
            }
            View::Object(members) => Some(Self::Object(Object::open(members))),
            _ => None,
        }
    }

    fn of_new(container: &Subtree) -> Option<Self> {
        let mut inner = container.inner().map(|new| DraftValue::from(Content::New(new)));
        match container.root().kind() {
            Kind::Array => {
                Some(Self::Array(inner.map(|value| Element { place: None, value }).collect()))
            }
            Kind::Object => {
                let mut object = Object::default();
                while let Some((name, value)) = inner.next().zip(inner.next()) {
                    object.push(Member::new(name.as_node().as_string()?.into_owned(), value));
                }
                Some(Self::Object(object))
            }
            _ => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Array(elements) => elements.len(),
            Self::Object(object) => object.len(),
        }
    }

    pub(super) fn values(&self) -> Box<dyn Iterator<Item = &DraftValue<'doc, J>> + '_> {
        match self {
            Self::Array(elements) => Box::new(elements.iter().map(|element| &element.value)),
            Self::Object(object) => Box::new(object.members().iter().filter_map(Member::value)),
        }
    }

    /// The same places, without their values.
    fn vacated(&self) -> Self {
        let vacant = |it: &Element<'_, J>| Element { place: it.place, ..Element::default() };
        match self {
            Self::Array(elements) => Self::Array(elements.iter().map(vacant).collect()),
            Self::Object(object) => Self::Object(object.vacated()),
        }
    }
}

impl<'doc, J> Children<'doc, J> {
    fn values_mut(&mut self) -> impl Iterator<Item = &mut DraftValue<'doc, J>> {
        let (elements, object) = match self {
            Self::Array(elements) => (Some(elements), None),
            Self::Object(object) => (None, Some(object)),
        };
        let elements = elements.into_iter().flat_map(GapBuffer::iter_mut);
        elements.map(|it| &mut it.value).chain(object.into_iter().flat_map(Object::values_mut))
    }

    fn take_opened(&mut self, taken: &mut Vec<DraftValue<'doc, J>>) {
        let opened = self.values_mut().filter(|value| matches!(value.content, Content::Opened(_)));
        taken.extend(opened.map(mem::take));
    }
}

impl<J> Drop for Opened<'_, J> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.children.take_opened(&mut pending);
        while let Some(DraftValue { content: Content::Opened(mut opened), .. }) = pending.pop() {
            opened.children.take_opened(&mut pending);
        }
    }
}
