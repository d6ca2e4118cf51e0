//! What a changed container is written as: what stays of its text, and what is new.

use jp_value::JsonLike;

use super::gap::{self, Lead, Outline, Place, Span};
use super::object::{Object, State};
use super::style::Style;
use super::value::{Children, Value};
use crate::Node;
use crate::token::{is_blank, is_line_end, skip};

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

    fn new(starts_line: bool) -> Self {
        if starts_line { Self::LinePerChild } else { Self::OneLine }
    }
}

/// A child that is to be written.
struct Child<'a> {
    /// Its position in the outline, unless it is new.
    place: Option<usize>,
    name: Option<&'a str>,
    /// `None` if it is a shadowed copy that stays as it is.
    value: Option<&'a Value<'a>>,
}

fn list<'a>(children: &'a Children<'a>, places: &[Place<'_>]) -> Vec<Child<'a>> {
    match children {
        Children::Array(elements) => (elements.iter())
            .map(|element| Child { place: element.place, name: None, value: Some(&element.value) })
            .collect(),
        Children::Object(object) => list_members(object, places),
    }
}

/// A shadowed copy shares the fate of the live one, so that its value cannot come back.
fn list_members<'a>(object: &'a Object<'a>, places: &[Place<'_>]) -> Vec<Child<'a>> {
    let members = object.members();
    let children = members.iter().enumerate().filter_map(|(place, member)| {
        let value = match member.state {
            State::Live(ref value) => Some(value),
            State::Removed => return None,
            State::ShadowedBy(last) => {
                let value = members[last].value().filter(|_| members[last].name == member.name)?;
                Some(value).filter(|value| !value.comes_from(places[last].value))
            }
        };
        let place = (place < places.len()).then_some(place);
        Some(Child { place, name: Some(&member.name), value })
    });
    children.collect()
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
    for (count, child) in list(children, &[]).into_iter().enumerate() {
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

/// The container `origin` of the text, with other children.
pub(super) fn revised<'a>(
    origin: Node<'a>,
    children: &'a Children<'a>,
    style: &Style<'a>,
) -> Vec<Piece<'a>> {
    let outline = Outline::of(origin);
    let children = list(children, &outline.places);
    let mut revision = Revision {
        text: origin.bytes(),
        outline: &outline,
        style,
        pieces: Vec::new(),
        passed: 0,
        written: 0,
        vacated: None,
        comment_end: None,
    };
    revision.source(origin.start()..origin.start() + 1);
    revision.trivia(outline.head.clone());
    let Lead { above, indent, beside } = outline.closing.clone();
    if outline.places.is_empty() {
        revision.trivia(above);
        revision.children(&children);
        revision.trivia(indent.start..beside.end);
    } else {
        revision.children(&children);
        revision.trivia(above.start..beside.end);
    }
    revision.source(beside.end..beside.end + 1);
    revision.pieces
}

struct Revision<'r, 'a> {
    text: &'a [u8],
    outline: &'r Outline<'a>,
    style: &'r Style<'a>,
    pieces: Vec<Piece<'a>>,
    /// How many places of the outline have been kept or removed.
    passed: usize,
    /// How many children have been written.
    written: usize,
    /// The indent of a removed child, for the one that moves up to where it began.
    vacated: Option<Span>,
    /// If the pieces end in a `//` comment, where its line ends in the text.
    comment_end: Option<usize>,
}

impl<'a> Revision<'_, 'a> {
    fn children(&mut self, children: &[Child<'a>]) {
        let places = &self.outline.places;
        let ends_in_comma = places.last().is_some_and(|last| last.has_comma);
        let mut kept = children.iter().filter_map(|child| child.place).peekable();
        for child in children {
            self.remove_up_to(kept.peek().copied().unwrap_or(places.len()));
            let needs_comma = ends_in_comma || self.written + 1 < children.len();
            match child.place.and_then(|_| kept.next()) {
                Some(place) => self.keep(&places[place], child, needs_comma),
                None => self.insert(child, needs_comma),
            }
            self.written += 1;
        }
        self.remove_up_to(places.len());
    }

    fn keep(&mut self, place: &Place<'a>, child: &Child<'a>, needs_comma: bool) {
        let indent = self.indent_of(&place.lead);
        let starts_line = self.starts_line(&indent);
        if self.passed == 0 && self.written > 0 && !starts_line {
            self.indent_later_child();
        } else {
            self.trivia(indent);
        }
        self.trivia(place.lead.beside.clone());
        self.passed += 1;

        let old = place.value;
        match place.name.zip(child.name) {
            Some((old_name, name)) if old_name.as_string().as_deref() != Some(name) => {
                self.push(Piece::Name(name));
                self.source(old_name.span().end..old.start());
            }
            _ => self.source(place.lead.beside.end..old.start()),
        }
        match child
            .value
            .filter(|value| !matches!(value, Value::Source(_) if value.comes_from(old)))
        {
            None => self.source(old.start()..place.before_comma.start),
            Some(value) => {
                let shape = Shape::of(old).unwrap_or(Shape::new(starts_line));
                self.push(Piece::Value(value, Setting { old: Some(old), shape }));
            }
        }

        let before_comma = place.before_comma.clone();
        if needs_comma && place.has_comma {
            self.trivia(before_comma.clone());
            self.source(before_comma.end..before_comma.end + 1);
            return self.trivia(place.tail.clone());
        }
        self.trivia(gap::trim_end(self.text, before_comma));
        self.end_child(place.tail.clone(), needs_comma);
    }

    fn insert(&mut self, child: &Child<'a>, needs_comma: bool) {
        let places = &self.outline.places;
        let first = places.first().filter(|_| self.written == 0);
        let starts_line = match self.vacated.take().or(first.map(|it| it.lead.indent.clone())) {
            Some(indent) => {
                self.trivia(indent.clone());
                self.starts_line(&indent)
            }
            None => self.indent_later_child(),
        };
        let neighbour = places.get(self.passed.saturating_sub(1));
        if let Some(name) = child.name {
            let colon =
                neighbour.and_then(|place| Some(place.name?.span().end..place.value.start()));
            let is_plain = |colon: &Span| !self.text[colon.clone()].contains(&b'/');
            let colon =
                colon.filter(is_plain).map_or(Piece::Text(self.style.colon()), Piece::Source);
            self.push(Piece::Name(name));
            self.push(colon);
        }
        // The elements of an array are mostly alike; the members of an object are not.
        let model = neighbour.filter(|_| child.name.is_none());
        let shape = model.and_then(|it| Shape::of(it.value)).unwrap_or(Shape::new(starts_line));
        if let Some(value) = child.value {
            self.push(Piece::Value(value, Setting { old: None, shape }));
        }
        self.end_child(0..0, needs_comma);
    }

    fn remove_up_to(&mut self, end: usize) {
        let Outline { places, closing, .. } = self.outline;
        while self.passed < end {
            let place = &places[self.passed];
            self.passed += 1;
            let next = places.get(self.passed).map_or(closing, |next| &next.lead);
            self.remove(place, self.starts_line(&next.indent));
        }
    }

    fn remove(&mut self, place: &Place<'a>, ends_line: bool) {
        let indent = self.indent_of(&place.lead);
        let starts_line = self.starts_line(&indent);
        let comments = gap::trim_end(self.text, place.lead.beside.clone());
        let comes_first = starts_line || self.written == 0;
        if comes_first && ends_line {
            self.vacated = (!starts_line).then_some(indent);
        } else if !comments.is_empty() {
            self.trivia(indent);
            self.trivia(comments);
        } else if comes_first {
            self.vacated = Some(indent);
        }
        // Where commas begin the lines, the lines before one are about the next child.
        if let Some(below) = gap::first_line_end(self.text, place.before_comma.clone()) {
            self.trivia(gap::trim_end(self.text, below..place.before_comma.end));
        }
        if !comes_first {
            self.trivia(place.tail.clone());
        }
    }

    /// Writes the lines above a child, and gives the indent that it has now.
    fn indent_of(&mut self, lead: &Lead) -> Span {
        self.trivia(lead.above.clone());
        self.vacated.take().filter(|_| lead.above.is_empty()).unwrap_or(lead.indent.clone())
    }

    /// Writes an indent for a child that has none of its own, and says whether it starts a line.
    fn indent_later_child(&mut self) -> bool {
        let Outline { places, closing, .. } = self.outline;
        let model = places.get(self.passed.saturating_sub(1).max(1)).or(places.first());
        let indent = model.map_or(closing, |place| &place.lead).indent.clone();
        let starts_line = self.starts_line(&indent);
        if starts_line || places.len() > 1 || (places.is_empty() && self.written == 0) {
            self.trivia(indent);
        } else {
            self.push(Piece::Text(self.style.after_comma()));
        }
        if starts_line && places.is_empty() {
            self.push(Piece::Text(self.style.level()));
        }
        starts_line
    }

    /// Writes the rest of a child's line, and perhaps a comma that is placed like the first one.
    fn end_child(&mut self, tail: Span, needs_comma: bool) {
        if !needs_comma {
            return self.trivia(tail);
        }
        let model = self.outline.places.first().filter(|first| first.has_comma);
        let blanks = model.map_or(0..0, |first| {
            gap::trim_end(self.text, first.before_comma.clone()).end..first.before_comma.end
        });
        let commas_lead = gap::first_line_end(self.text, blanks.clone()).is_some();
        let (before, after) = if commas_lead { (tail, 0..0) } else { (0..0, tail) };
        self.trivia(before);
        self.trivia(blanks);
        self.push(Piece::Text(","));
        self.trivia(after);
    }

    fn starts_line(&self, indent: &Span) -> bool {
        !indent.is_empty() && is_line_end(self.text[indent.start])
    }

    fn trivia(&mut self, mut span: Span) {
        if self.starts_line(&span) {
            self.comment_end = None;
        } else if self.comment_end.is_some() {
            span.start = skip(self.text, span.start, |byte| byte == b' ').min(span.end);
        }
        self.source(span.clone());
        if gap::ends_in_line_comment(self.text, span.clone()) {
            self.comment_end = Some(span.end);
        }
    }

    fn source(&mut self, span: Span) {
        if !span.is_empty() {
            self.push(Piece::Source(span));
        }
    }

    fn push(&mut self, piece: Piece<'a>) {
        // Nothing may end up inside a comment.
        if let Some(end) = self.comment_end.take() {
            self.source(end..skip(self.text, end, is_blank));
        }
        match (self.pieces.last_mut(), piece) {
            (Some(Piece::Source(last)), Piece::Source(next)) if last.end == next.start => {
                last.end = next.end;
            }
            (_, piece) => self.pieces.push(piece),
        }
    }
}
