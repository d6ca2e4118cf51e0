//! The fragments that a container is written as.

use std::borrow::Cow;
use std::collections::HashSet;

use jp_layout::{Moves, Outline, Remarks, Spacing, Span};
use jp_patch::draft::DraftNode;
use jp_value::{JsonLike, Kind, to_json_string};

use super::comments::remarks;
use super::style::Style;
use crate::token::trivia;
use crate::{Elements, Name, Node};

/// A value of the patched document.
pub(super) type Value<'a> = DraftNode<'a, 'a, Node<'a>>;

pub(super) enum Fragment<'a> {
    Source(Span),
    Text(&'a str),
    Name(Cow<'a, str>),
    Value(Value<'a>, Site<'a>),
}

/// Where a value is written.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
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
            .then(|| Self::new(trivia(node.bytes()).first_line_end(first_gap()).is_some()))
    }

    pub(super) fn new(starts_line: bool) -> Self {
        if starts_line { Self::LinePerChild } else { Self::OneLine }
    }
}

/// The container `origin`, with the children of `value`. Those at the positions `departed` have moved.
pub(super) fn revised<'a>(
    origin: Node<'a>,
    value: Value<'a>,
    style: &Style<'a>,
    departed: &HashSet<usize>,
) -> Vec<Fragment<'a>> {
    let positions: Vec<_> = match origin.members() {
        Some(members) => members.map(|(_, value)| value.position).collect(),
        None => Elements::of(origin).map(|value| value.position).collect(),
    };
    let old = |place: usize| origin.at(positions[place]);
    let name = |place: usize| Name(origin.at(positions[place] - 1));
    let colon = |place| name(place).as_node().span().end..old(place).start();

    let children = value.children();
    let keeps_name = |index: usize, place| {
        children[index].name.as_ref().is_none_or(|new| *new == name(place).text())
    };
    let listed = |index: usize| {
        let (place, value) = (children[index].place, children[index].value.unchanged());
        let stays = |(place, it): (usize, Node<'_>)| {
            it.position == positions[place] && keeps_name(index, place)
        };
        jp_layout::Child { place, is_untouched: place.zip(value).is_some_and(stays) }
    };
    let (end_of, mut fragments) = (|place| old(place).span().end, Vec::new());
    let outline = Outline::new(trivia(origin.bytes()), origin.start(), positions.len(), &end_of);
    let spacing = Spacing { after_comma: style.after_comma(), level: style.level() };
    let arrival = |index: usize| {
        let own = children[index].place.map(|place| positions[place]);
        children[index].from.filter(|from| Some(from.position) != own).and_then(remarks)
    };
    let moves =
        Moves { arrival: &arrival, has_left: &|place| departed.contains(&positions[place]) };
    outline.revise_with(children.len(), &listed, moves, spacing, &mut |snippet| match snippet {
        jp_layout::Snippet::Source(span) => fragments.push(Fragment::Source(span)),
        jp_layout::Snippet::Text(text) => fragments.push(Fragment::Text(text)),
        jp_layout::Snippet::Kept { index, place, starts_line } => {
            match children[index].name.clone() {
                Some(_) if keeps_name(index, place) => {
                    fragments
                        .push(Fragment::Source(name(place).as_node().start()..old(place).start()));
                }
                Some(name) => {
                    fragments.extend([Fragment::Name(name), Fragment::Source(colon(place))]);
                }
                None => {}
            }
            let shape = Shape::of(old(place)).unwrap_or(Shape::new(starts_line));
            let site = Site { old: Some(old(place)), shape };
            fragments.push(Fragment::Value(children[index].value, site));
        }
        jp_layout::Snippet::New { index, neighbour, starts_line } => {
            let mut shape = None;
            if let Some(name) = children[index].name.clone() {
                let is_plain = |colon: &Span| !origin.bytes()[colon.clone()].contains(&b'/');
                let colon = neighbour.map(colon).filter(is_plain);
                let colon = colon.map_or(Fragment::Text(style.colon()), Fragment::Source);
                fragments.extend([Fragment::Name(name), colon]);
            } else {
                // The elements of an array are mostly alike; the members of an object are not.
                shape = neighbour.map(old).and_then(Shape::of);
            }
            let site = Site { old: None, shape: shape.unwrap_or(Shape::new(starts_line)) };
            fragments.push(Fragment::Value(children[index].value, site));
        }
    });
    fragments
}

/// How long an array of scalars on one line may be, if the text has most of its short ones so.
pub(super) fn short_array(root: Node<'_>) -> Option<usize> {
    const SAMPLE: usize = 10_000;
    const SHORT: usize = 64;
    let tokens =
        (root.position..root.last().position).take(SAMPLE).map(|position| root.at(position));
    let (mut lead, mut longest) = (0, SHORT);
    for array in tokens.filter(|it| it.first_byte() == b'[' && it.has_children()) {
        let is_on_one_line = Shape::of(array) == Some(Shape::OneLine);
        if is_flat_array_within(array, if is_on_one_line { SAMPLE } else { SHORT }) {
            lead += if is_on_one_line { 1 } else { -1 };
            longest = longest.max(if is_on_one_line { array.span().len() } else { 0 });
        }
    }
    (lead > 0).then_some(longest)
}

/// Whether it is an array of scalars that takes at most `room` bytes on one line.
pub(super) fn is_flat_array_within<'a>(value: impl JsonLike<'a>, room: usize) -> bool {
    let fits = |left: usize, element| {
        let is_scalar = !JsonLike::kind(element).is_container();
        left.checked_sub(is_scalar.then(|| to_json_string(element).len() + ", ".len())?)
    };
    value.elements().is_some_and(|mut all| all.try_fold(room, fits).is_some())
}

/// Whether a child of a container brings comments, which need lines.
pub(super) fn gains_comments(container: Value<'_>) -> bool {
    let has_any = |from: Node<'_>| {
        remarks(from)
            .is_some_and(|it| it.before(trivia(from.bytes())).chain(it.after()).count() > 0)
    };
    container.children().into_iter().filter_map(|child| child.from).any(has_any)
}

/// A container that has no neighbours inside it to copy. Its lines are not yet indented.
pub(super) fn fresh<'a>(
    container: Value<'a>,
    shape: Shape,
    style: &Style<'a>,
) -> Vec<Fragment<'a>> {
    let (opener, closer, padding) = match container.kind() {
        Kind::Array => ("[", "]", ""),
        _ => ("{", "}", style.padding()),
    };
    let line = [style.line_end(), style.level()];
    let (first, later, last) = match shape {
        Shape::LinePerChild => (line, line, style.line_end()),
        Shape::OneLine => ([padding, ""], [style.after_comma(), ""], padding),
    };
    let mut fragments = vec![Fragment::Text(opener)];
    let children = container.children();
    let len = children.len();
    for (count, child) in children.into_iter().enumerate() {
        let (indent, arrival) =
            (if count == 0 { first } else { later }, child.from.and_then(remarks));
        for comment in child
            .from
            .zip(arrival.as_ref())
            .into_iter()
            .flat_map(|(from, it)| it.before(trivia(from.bytes())))
        {
            fragments.extend(indent.map(Fragment::Text));
            fragments.push(Fragment::Source(comment));
        }
        fragments.extend(indent.map(Fragment::Text));
        if let Some(name) = child.name {
            fragments.extend([Fragment::Name(name), Fragment::Text(style.colon())]);
        }
        fragments.push(Fragment::Value(child.value, Site { old: None, shape }));
        fragments.extend((count + 1 < len).then_some(Fragment::Text(",")));
        fragments.extend(arrival.iter().flat_map(Remarks::after).map(Fragment::Source));
    }
    fragments.extend(container.has_children().then_some(Fragment::Text(last)));
    fragments.push(Fragment::Text(closer));
    fragments
}
