//! Reading a draft, for `test`, `copy` and the paths of the other operations.

use std::borrow::Cow;
use std::slice;

use jp_value::{JsonLike, Kind, View};

use super::gap_buffer;
use super::object::Member;
use super::value::{Children, Element, Value};
use crate::Node;

#[derive(Clone, Copy)]
pub(super) enum Ref<'a, 'doc> {
    Source(Node<'doc>),
    Draft(&'a Value<'doc>),
}

pub(super) enum Elements<'a, 'doc> {
    Source(crate::Elements<'doc>),
    Draft(gap_buffer::Iter<'a, Element<'doc>>),
}

pub(super) enum Members<'a, 'doc> {
    Source(crate::Members<'doc>),
    Draft(slice::Iter<'a, Member<'doc>>),
}

impl<'a, 'doc> Ref<'a, 'doc> {
    pub(super) fn to(value: &'a Value<'doc>) -> Self {
        if let Value::Source(node) = value { Self::Source(*node) } else { Self::Draft(value) }
    }

    fn to_member(member: &'a Member<'doc>) -> Option<(Cow<'a, str>, Self)> {
        Some((Cow::Borrowed(&member.name), Self::to(member.value()?)))
    }

    fn children(self) -> Option<&'a Children<'doc>> {
        if let Self::Draft(Value::Container(opened)) = self { Some(&opened.children) } else { None }
    }
}

impl<'a, 'doc> JsonLike<'a> for Ref<'a, 'doc> {
    type Name = Cow<'a, str>;
    type Elements = Elements<'a, 'doc>;
    type Members = Members<'a, 'doc>;

    const MAY_REPEAT_NAMES: bool = true;

    fn view(self) -> View<'a, Self::Elements, Self::Members> {
        match self {
            Self::Source(node) | Self::Draft(&Value::Source(node)) => match node.view() {
                View::Null => View::Null,
                View::Bool(value) => View::Bool(value),
                View::Number(number) => View::Number(number),
                View::String(text) => View::String(text),
                View::Array(elements) => View::Array(Elements::Source(elements)),
                View::Object(members) => View::Object(Members::Source(members)),
            },
            Self::Draft(Value::Null) => View::Null,
            Self::Draft(Value::Bool(value)) => View::Bool(*value),
            Self::Draft(Value::Number(number)) => View::Number(number.as_number()),
            Self::Draft(Value::String(text)) => View::String(Cow::Borrowed(text)),
            Self::Draft(Value::Container(container)) => match &container.children {
                Children::Array(elements) => View::Array(Elements::Draft(elements.iter())),
                Children::Object(object) => View::Object(Members::Draft(object.members().iter())),
            },
        }
    }

    fn child_count(self) -> usize {
        match self {
            Self::Source(node) => node.child_count(),
            Self::Draft(_) => self.children().map_or(0, Children::len),
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        match (self, self.children()) {
            (Self::Source(node), _) => node.element(index).map(Self::Source),
            (_, Some(Children::Array(elements))) => Some(Self::to(&elements.get(index)?.value)),
            _ => None,
        }
    }

    fn member(self, name: &str) -> Option<(Cow<'a, str>, Self)> {
        match (self, self.children()) {
            (Self::Source(node), _) => {
                node.member(name).map(|(name, value)| (name.text(), Self::Source(value)))
            }
            (_, Some(Children::Object(object))) => Self::to_member(object.get(name)?),
            _ => None,
        }
    }
}

impl<'a, 'doc> Iterator for Elements<'a, 'doc> {
    type Item = Ref<'a, 'doc>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Source(elements) => elements.next().map(Ref::Source),
            Self::Draft(elements) => elements.next().map(|element| Ref::to(&element.value)),
        }
    }
}

impl<'a, 'doc> Iterator for Members<'a, 'doc> {
    type Item = (Cow<'a, str>, Ref<'a, 'doc>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Source(members) => {
                members.next().map(|(name, value)| (name.text(), Ref::Source(value)))
            }
            Self::Draft(members) => members.find_map(Ref::to_member),
        }
    }
}

/// Whether `node` already says what `value` would: equal, in the same order, and with its numbers
/// spelled alike.
pub(super) fn restates(value: &Value<'_>, node: Node<'_>) -> bool {
    let mut pending = vec![(Ref::to(value), node)];
    while let Some((new, old)) = pending.pop() {
        if new.kind() != old.kind() || new.child_count() != old.child_count() {
            return false;
        }
        let alike = match (new.view(), old.view()) {
            (View::Array(new), View::Array(old)) => {
                pending.extend(new.zip(old));
                true
            }
            (View::Object(new), View::Object(old)) => new.zip(old).all(|(new, old)| {
                pending.push((new.1, old.1));
                new.0 == old.0.text()
            }),
            (View::Number(new), _) => new.to_string() == old.source(),
            (View::String(new), View::String(old)) => new == old,
            _ => old.kind() == Kind::Null || new.as_bool() == old.as_bool(),
        };
        if !alike {
            return false;
        }
    }
    true
}
