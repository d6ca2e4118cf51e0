//! The tree of a draft. It is built, copied and dropped without recursion.

use std::mem;

use jp_value::{JsonLike, NumberBuf, View};

use super::gap_buffer::GapBuffer;
use super::object::{Member, Object};
use crate::Node;

#[derive(Default)]
pub(super) enum Value<'doc> {
    /// As the text has it, though perhaps in another place.
    Source(Node<'doc>),
    Container(Box<Container<'doc>>),
    #[default]
    Null,
    Bool(bool),
    Number(Box<NumberBuf>),
    String(Box<str>),
}

/// An array or an object that is new, or has been opened to change something in it.
pub(super) struct Container<'doc> {
    /// The one in the text that it was opened from.
    pub(super) origin: Option<Node<'doc>>,
    pub(super) children: Children<'doc>,
}

pub(super) enum Children<'doc> {
    Array(GapBuffer<Element<'doc>>),
    Object(Object<'doc>),
}

pub(super) struct Element<'doc> {
    /// Which child of the container's origin had this place, unless the place is new.
    pub(super) place: Option<usize>,
    pub(super) value: Value<'doc>,
}

impl<'doc> Value<'doc> {
    /// A value that owes nothing to the text.
    pub(super) fn build<'v, J: JsonLike<'v>>(value: J) -> Self {
        let mut root = Self::Null;
        let mut pending = vec![(value, &mut root)];
        while let Some((value, slot)) = pending.pop() {
            let mut children = Vec::new();
            *slot = match value.view() {
                View::Null => Self::Null,
                View::Bool(value) => Self::Bool(value),
                View::Number(number) => Self::Number(Box::new(number.into())),
                View::String(text) => Self::String(text.into()),
                View::Array(elements) => {
                    children.extend(elements);
                    let new = |_| Element { place: None, value: Self::Null };
                    Self::container(None, Children::Array(children.iter().map(new).collect()))
                }
                View::Object(members) => {
                    let mut object = Object::default();
                    // A patch's values never repeat a name.
                    for (name, value) in members {
                        object.push(Member::new(name.into().into_owned(), Self::Null));
                        children.push(value);
                    }
                    Self::container(None, Children::Object(object))
                }
            };
            pending.extend(children.into_iter().zip(slot.children_mut()));
        }
        root
    }

    /// A copy that will be written with the same layout.
    pub(super) fn duplicate(&self) -> Self {
        let mut root = Self::Null;
        let mut pending = vec![(self, &mut root)];
        while let Some((value, slot)) = pending.pop() {
            *slot = match value {
                Self::Source(node) => Self::Source(*node),
                Self::Null => Self::Null,
                Self::Bool(value) => Self::Bool(*value),
                Self::Number(number) => Self::Number(number.clone()),
                Self::String(text) => Self::String(text.clone()),
                Self::Container(container) => {
                    Self::container(container.origin, container.children.with_null_values())
                }
            };
            if let Self::Container(container) = value {
                pending.extend(container.children.values().zip(slot.children_mut()));
            }
        }
        root
    }

    /// The children of a container, which from now on are held one by one.
    pub(super) fn open(&mut self) -> Option<&mut Children<'doc>> {
        if let Self::Source(node) = *self {
            let children = if let Some(elements) = node.elements() {
                let in_place = |(n, node)| Element { place: Some(n), value: Self::Source(node) };
                Children::Array(elements.enumerate().map(in_place).collect())
            } else {
                Children::Object(Object::open(node.members()?))
            };
            *self = Self::container(Some(node), children);
        }
        if let Self::Container(container) = self { Some(&mut container.children) } else { None }
    }

    /// The node that this value is, or was before something in it changed.
    pub(super) fn origin(&self) -> Option<Node<'doc>> {
        match self {
            Self::Source(node) => Some(*node),
            Self::Container(container) => container.origin,
            _ => None,
        }
    }

    pub(super) fn comes_from(&self, node: Node<'_>) -> bool {
        self.origin().is_some_and(|origin| origin.position == node.position)
    }

    fn container(origin: Option<Node<'doc>>, children: Children<'doc>) -> Self {
        Self::Container(Box::new(Container { origin, children }))
    }

    fn children_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        let container = if let Self::Container(container) = self { Some(container) } else { None };
        container.into_iter().flat_map(|container| container.children.values_mut())
    }
}

impl<'doc> Children<'doc> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Array(elements) => elements.len(),
            Self::Object(object) => object.len(),
        }
    }

    fn values(&self) -> Box<dyn Iterator<Item = &Value<'doc>> + '_> {
        match self {
            Self::Array(elements) => Box::new(elements.iter().map(|element| &element.value)),
            Self::Object(object) => Box::new(object.members().iter().filter_map(Member::value)),
        }
    }

    fn values_mut(&mut self) -> Box<dyn Iterator<Item = &mut Value<'doc>> + '_> {
        match self {
            Self::Array(elements) => Box::new(elements.iter_mut().map(|item| &mut item.value)),
            Self::Object(object) => Box::new(object.values_mut()),
        }
    }

    fn with_null_values(&self) -> Self {
        let emptied = |element: &Element<'_>| Element { place: element.place, value: Value::Null };
        match self {
            Self::Array(elements) => Self::Array(elements.iter().map(emptied).collect()),
            Self::Object(object) => Self::Object(object.with_null_values()),
        }
    }

    fn take_containers(&mut self, taken: &mut Vec<Value<'doc>>) {
        let containers = self.values_mut().filter(|value| matches!(value, Value::Container(_)));
        taken.extend(containers.map(mem::take));
    }
}

impl Drop for Container<'_> {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.children.take_containers(&mut pending);
        while let Some(Value::Container(mut container)) = pending.pop() {
            container.children.take_containers(&mut pending);
        }
    }
}
