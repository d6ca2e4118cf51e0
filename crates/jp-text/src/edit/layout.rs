//! The pieces that a container is written as, and the layout of a new one.

use jp_value::JsonLike;

use super::gap::{self, Outline, Span};
use super::object::State;
use super::style::Style;
use super::value::{Children, Value};
use crate::Node;

pub(super) enum Piece<'a> {
    Source(Span),
    Text(&'a str),
    Name(&'a str),
    Value(&'a Value<'a>, Setting<'a>),
}

/// Where a value is written.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    /// What the text had there.
    pub(super) old: Option<Node<'a>>,
    pub(super) shape: Shape,
}

/// How a new container is laid out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    OneLine,
    LinePerChild,
}

impl Shape {
    /// That of a container with children.
    pub(super) fn of(node: Node<'_>) -> Option<Self> {
        let first_gap = || node.start() + 1..node.at(node.position + 1).start();
        node.has_children()
            .then(|| Self::new(gap::first_line_end(node.bytes(), first_gap()).is_some()))
    }

    pub(super) fn new(starts_line: bool) -> Self {
        if starts_line { Self::LinePerChild } else { Self::OneLine }
    }
}

/// A child that is to be written.
pub(super) struct Child<'a> {
    /// Its position in the outline, unless it is new.
    pub(super) place: Option<usize>,
    pub(super) name: Option<&'a str>,
    /// `None` if it stays as the text has it.
    pub(super) value: Option<&'a Value<'a>>,
}

/// The children of a container, with their places in its `outline` if it has one.
pub(super) fn list<'a>(
    children: &'a Children<'a>,
    outline: Option<&Outline<'_>>,
) -> Vec<Child<'a>> {
    let old = |place: usize| Some(outline.filter(|it| place < it.len())?.value(place));
    let child = |place: Option<usize>, name, value: &'a Value<'a>| {
        let old = place.and_then(old);
        let stays =
            matches!(value, Value::Source(_)) && old.is_some_and(|old| value.comes_from(old));
        Child { place: old.and(place), name, value: (!stays).then_some(value) }
    };
    let members = match children {
        Children::Array(all) => {
            return all.iter().map(|it| child(it.place, None, &it.value)).collect();
        }
        Children::Object(object) => object.members(),
    };
    let listed = members.iter().enumerate().filter_map(|(place, member)| match member.state {
        State::Live(ref value) => Some(child(Some(place), Some(&member.name), value)),
        State::Removed => None,
        // It shares the fate of the live copy, so that its own value cannot come back.
        State::ShadowedBy(last) => {
            let live = members[last].value().filter(|_| members[last].name == member.name)?;
            let replacement = (!live.comes_from(old(last)?)).then_some(live);
            Some(Child { place: Some(place), name: Some(&member.name), value: replacement })
        }
    });
    listed.collect()
}

/// A container that has no neighbours inside it to copy. Its lines are not yet indented.
pub(super) fn fresh<'a>(
    children: &'a Children<'a>,
    shape: Shape,
    style: &Style<'a>,
) -> Vec<Piece<'a>> {
    let (opener, closer, padding) = match children {
        Children::Array(_) => ("[", "]", ""),
        Children::Object(_) => ("{", "}", style.padding()),
    };
    let line = [style.line_end(), style.level()];
    let (first, later, last) = match shape {
        Shape::LinePerChild => (line, line, style.line_end()),
        Shape::OneLine => ([padding, ""], [style.after_comma(), ""], padding),
    };
    let mut pieces = vec![Piece::Text(opener)];
    for (count, child) in list(children, None).into_iter().enumerate() {
        pieces.extend((count > 0).then_some(Piece::Text(",")));
        pieces.extend(if count == 0 { first } else { later }.map(Piece::Text));
        if let Some(name) = child.name {
            pieces.extend([Piece::Name(name), Piece::Text(style.colon())]);
        }
        pieces.extend(child.value.map(|value| Piece::Value(value, Setting { old: None, shape })));
    }
    pieces.extend((children.len() > 0).then_some(Piece::Text(last)));
    pieces.push(Piece::Text(closer));
    pieces
}
