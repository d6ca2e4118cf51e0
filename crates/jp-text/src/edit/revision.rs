//! The layout of a container of the text whose children have changed.

use super::gap::{self, Lead, Outline, Span};
use super::layout::{Child, Piece, Setting, Shape, list};
use super::style::Style;
use super::value::Children;
use crate::Node;
use crate::token::{blanks_end, is_line_end, spaces_end};

/// The container `origin`, with other children.
pub(super) fn revised<'a>(
    origin: Node<'a>,
    children: &'a Children<'a>,
    style: &Style<'a>,
) -> Vec<Piece<'a>> {
    let outline = Outline::of(origin);
    let children = list(children, Some(&outline));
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
    let Lead { above, indent, beside } = outline.lead(outline.len()).clone();
    if outline.len() == 0 {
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
        let count = self.outline.len();
        let ends_in_comma = count > 0 && self.outline.trail(count - 1).has_comma;
        let mut kept = children.iter().filter_map(|child| child.place).peekable();
        while let Some(child) = children.get(self.written) {
            while kept.next_if(|&place| place < self.passed).is_some() {}
            self.remove_up_to(kept.peek().copied().unwrap_or(count));
            let needs_comma = ends_in_comma || self.written + 1 < children.len();
            if child.place.is_some() {
                self.keep(child, needs_comma);
                self.keep_untouched(&children[self.written..]);
            } else {
                self.insert(child, needs_comma);
            }
        }
        self.remove_up_to(count);
    }

    /// After a child that was kept, copies in one piece those that no change touches or adjoins.
    fn keep_untouched(&mut self, children: &[Child<'a>]) {
        let is_untouched = |(pair, place): &(&[Child<'_>], usize)| {
            [pair[0].place, pair[1].place] == [Some(*place), Some(place + 1)]
                && pair[0].value.is_none()
                && self.new_name(&pair[0], *place).is_none()
        };
        let count = children.windows(2).zip(self.passed..).take_while(is_untouched).count();
        if count > 0 {
            let start = |place| self.outline.lead(place).above.start;
            let span = start(self.passed)..start(self.passed + count);
            self.comment_end = None;
            self.source(span);
            (self.passed, self.written) = (self.passed + count, self.written + count);
        }
    }

    fn new_name(&self, child: &Child<'a>, place: usize) -> Option<&'a str> {
        child.name.filter(|name| self.outline.name(place).is_some_and(|old| old.text() != *name))
    }

    fn keep(&mut self, child: &Child<'a>, needs_comma: bool) {
        let (outline, place) = (self.outline, self.passed);
        let (lead, old, trail) = (outline.lead(place), outline.value(place), outline.trail(place));
        let indent = self.indent_of(lead);
        let starts_line = self.starts_line(&indent);
        if place == 0 && self.written > 0 && !starts_line {
            self.indent_later_child();
        } else {
            self.trivia(indent);
        }
        self.trivia(lead.beside.clone());
        (self.passed, self.written) = (place + 1, self.written + 1);

        match self.new_name(child, place).zip(self.colon(place)) {
            Some((name, colon)) => {
                self.push(Piece::Name(name));
                self.source(colon);
            }
            None => self.source(lead.beside.end..old.start()),
        }
        let before_comma = trail.before_comma.clone();
        match child.value {
            None => self.source(old.start()..before_comma.start),
            Some(value) => {
                let shape = Shape::of(old).unwrap_or(Shape::new(starts_line));
                self.push(Piece::Value(value, Setting { old: Some(old), shape }));
            }
        }
        if needs_comma && trail.has_comma {
            self.trivia(before_comma.clone());
            self.source(before_comma.end..before_comma.end + 1);
            self.trivia(trail.tail.clone());
        } else {
            self.trivia(gap::trim_end(self.text, before_comma));
            self.end_child(trail.tail.clone(), needs_comma);
        }
    }

    fn insert(&mut self, child: &Child<'a>, needs_comma: bool) {
        let outline = self.outline;
        let neighbour = (outline.len() > 0).then_some(self.passed.saturating_sub(1));
        let first = neighbour.filter(|_| self.written == 0).map(|_| outline.lead(0).indent.clone());
        let starts_line = match self.vacated.take().or(first) {
            Some(indent) => {
                self.trivia(indent.clone());
                self.starts_line(&indent)
            }
            None => self.indent_later_child(),
        };
        if let Some(name) = child.name {
            let is_plain = |colon: &Span| !self.text[colon.clone()].contains(&b'/');
            let colon = neighbour.and_then(|place| self.colon(place)).filter(is_plain);
            self.push(Piece::Name(name));
            self.push(colon.map_or(Piece::Text(self.style.colon()), Piece::Source));
        }
        // The elements of an array are mostly alike; the members of an object are not.
        let model = neighbour.filter(|_| child.name.is_none()).map(|place| outline.value(place));
        let shape = model.and_then(Shape::of).unwrap_or(Shape::new(starts_line));
        if let Some(value) = child.value {
            self.push(Piece::Value(value, Setting { old: None, shape }));
        }
        self.end_child(0..0, needs_comma);
        self.written += 1;
    }

    /// What lies between a member's name and its value.
    fn colon(&self, place: usize) -> Option<Span> {
        Some(self.outline.name(place)?.as_node().span().end..self.outline.value(place).start())
    }

    fn remove_up_to(&mut self, end: usize) {
        while self.passed < end {
            self.remove(self.passed);
            self.passed += 1;
        }
    }

    fn remove(&mut self, place: usize) {
        let (lead, trail) = (self.outline.lead(place), self.outline.trail(place));
        let indent = self.indent_of(lead);
        let starts_line = self.starts_line(&indent);
        let ends_line = self.starts_line(&self.outline.lead(place + 1).indent);
        let comments = gap::trim_end(self.text, lead.beside.clone());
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
        if let Some(below) = gap::first_line_end(self.text, trail.before_comma.clone()) {
            self.trivia(gap::trim_end(self.text, below..trail.before_comma.end));
        }
        if !comes_first {
            self.trivia(trail.tail.clone());
        }
    }

    /// Writes the lines above a child, and gives the indent that it has now.
    fn indent_of(&mut self, lead: &Lead) -> Span {
        self.trivia(lead.above.clone());
        self.vacated.take().filter(|_| lead.above.is_empty()).unwrap_or(lead.indent.clone())
    }

    /// Writes an indent for a child that has none of its own, and says whether it starts a line.
    fn indent_later_child(&mut self) -> bool {
        let count = self.outline.len();
        let model = if count > 1 { self.passed.saturating_sub(1).max(1) } else { 0 };
        let indent = self.outline.lead(model).indent.clone();
        let starts_line = self.starts_line(&indent);
        if starts_line || count > 1 || (count == 0 && self.written == 0) {
            self.trivia(indent);
        } else {
            self.push(Piece::Text(self.style.after_comma()));
        }
        if starts_line && count == 0 {
            self.push(Piece::Text(self.style.level()));
        }
        starts_line
    }

    /// Writes the rest of a child's line, and perhaps a comma that is placed like the first one.
    fn end_child(&mut self, tail: Span, needs_comma: bool) {
        if !needs_comma {
            return self.trivia(tail);
        }
        let first = (self.outline.len() > 0).then(|| self.outline.trail(0));
        let blanks = first.filter(|first| first.has_comma).map_or(0..0, |first| {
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
            span.start = spaces_end(self.text, span.start).min(span.end);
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
            self.source(end..blanks_end(self.text, end));
        }
        match (self.pieces.last_mut(), piece) {
            (Some(Piece::Source(last)), Piece::Source(next)) if last.end == next.start => {
                last.end = next.end;
            }
            (_, piece) => self.pieces.push(piece),
        }
    }
}
