//! Whose the whitespace and comments between the children of a container are.

use std::cell::OnceCell;
use std::ops::Range;

use jp_value::{JsonLike, Kind};

use crate::token::{blanks_end, comment_end, is_line_end, spaces_end, trivia_end};
use crate::{Elements, Name, Node};

pub(super) type Span = Range<usize>;

/// The text of a container, cut up so that each byte belongs to one child or to a bracket. A gap is
/// examined only when it is asked for.
pub(super) struct Outline<'doc> {
    container: Node<'doc>,
    /// The rest of the opening bracket's line, if no child is on it.
    pub(super) head: Span,
    first: Lead,
    /// The position of each child's value, and what follows it.
    places: Vec<(usize, OnceCell<Box<Trail>>)>,
}

/// What follows a child, in the order of the text.
pub(super) struct Trail {
    /// Up to its comma. Without one, the comments between it and a bracket on its line.
    pub(super) before_comma: Span,
    pub(super) has_comma: bool,
    /// The rest of the line, if no other child or bracket is on it.
    pub(super) tail: Span,
    next: Lead,
}

/// What precedes a child or a closing bracket.
#[derive(Clone)]
pub(super) struct Lead {
    /// Whole lines, which are blank or comments. Each begins with a line end.
    pub(super) above: Span,
    /// A line end and the indentation, or else the spaces after the previous token.
    pub(super) indent: Span,
    /// Comments on the same line.
    pub(super) beside: Span,
}

impl<'doc> Outline<'doc> {
    pub(super) fn of(container: Node<'doc>) -> Self {
        let unknown = |value: Node<'_>| (value.position, OnceCell::new());
        let places: Vec<_> = match container.members() {
            Some(members) => members.map(|(_, value)| unknown(value)).collect(),
            None => Elements::of(container).map(unknown).collect(),
        };
        let (head, first) = split(container.bytes(), container.start() + 1);
        Self { container, head, first, places }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn value(&self, number: usize) -> Node<'doc> {
        self.container.at(self.places[number].0)
    }

    pub(super) fn name(&self, number: usize) -> Option<Name<'doc>> {
        let is_object = self.container.kind() == Kind::Object;
        is_object.then(|| Name(self.container.at(self.places[number].0 - 1)))
    }

    /// What precedes a child or, after the last one, the closing bracket.
    pub(super) fn lead(&self, number: usize) -> &Lead {
        number.checked_sub(1).map_or(&self.first, |previous| &self.trail(previous).next)
    }

    pub(super) fn trail(&self, number: usize) -> &Trail {
        self.places[number].1.get_or_init(|| {
            let (text, end) = (self.container.bytes(), self.value(number).span().end);
            let after = trivia_end(text, end);
            let has_comma = text[after] == b',';
            let before_comma = match first_line_end(text, end..after) {
                _ if has_comma => end..after,
                Some(_) => end..end,
                None => trim_end(text, end..after),
            };
            let (tail, next) = split(text, before_comma.end + usize::from(has_comma));
            Box::new(Trail { before_comma, has_comma, tail, next })
        })
    }
}

/// Divides the trivia at `start` between the tokens before and after it.
fn split(text: &[u8], start: usize) -> (Span, Lead) {
    let end = trivia_end(text, start);
    let mut line_ends = line_ends(text, start..end);
    let first = line_ends.next().unwrap_or(start);
    let last = line_ends.last().unwrap_or(first);
    let indented = blanks_end(text, last);
    (start..first, Lead { above: first..last, indent: last..indented, beside: indented..end })
}

/// The offsets of the line ends in some trivia, other than those inside comments.
fn line_ends(text: &[u8], mut trivia: Span) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        loop {
            let at = spaces_end(text, trivia.start);
            if at >= trivia.end {
                return None;
            }
            let is_crlf = text[at..].starts_with(b"\r\n");
            trivia.start = comment_end(text, at).unwrap_or(at + 1 + usize::from(is_crlf));
            if is_line_end(text[at]) {
                return Some(at);
            }
        }
    })
}

pub(super) fn first_line_end(text: &[u8], trivia: Span) -> Option<usize> {
    line_ends(text, trivia).next()
}

pub(super) fn ends_in_line_comment(text: &[u8], Range { start: mut at, end }: Span) -> bool {
    // Such a comment is followed by a line end, which spares most trivia the search.
    if !is_line_end(text[end]) {
        return false;
    }
    let mut last = at;
    while at < end {
        (last, at) = (at, comment_end(text, at).unwrap_or(at + 1));
    }
    last < end && text[last..].starts_with(b"//")
}

/// Some trivia up to the end of its last comment.
pub(super) fn trim_end(text: &[u8], Range { start, end }: Span) -> Span {
    let (mut at, mut kept) = (start, start);
    while at < end {
        let comment = comment_end(text, at);
        at = comment.unwrap_or(at + 1);
        kept = comment.unwrap_or(kept);
    }
    start..kept
}

/// The indentation of a token, if it begins its line.
pub(super) fn indentation(token: Node<'_>) -> Option<&str> {
    let before = &token.document.text[..token.start()];
    let line = before.trim_end_matches([' ', '\t']);
    line.ends_with('\n').then(|| &before[line.len()..])
}
