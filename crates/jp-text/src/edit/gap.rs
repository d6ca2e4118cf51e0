//! Whose the whitespace and comments between the children of a container are.

use std::ops::Range;

use jp_value::JsonLike;

use crate::Node;
use crate::token::{comment_end, is_blank, is_line_end, skip, trivia_end};

pub(super) type Span = Range<usize>;

/// The text of a container, cut up so that each byte belongs to one child or to a bracket.
pub(super) struct Outline<'doc> {
    /// The rest of the opening bracket's line, if no child is on it.
    pub(super) head: Span,
    pub(super) places: Vec<Place<'doc>>,
    /// What precedes the closing bracket.
    pub(super) closing: Lead,
}

/// One child and what surrounds it, in the order of the text.
pub(super) struct Place<'doc> {
    pub(super) lead: Lead,
    pub(super) name: Option<Node<'doc>>,
    pub(super) value: Node<'doc>,
    /// From the value to its comma. Without one, the comments between it and a bracket on its line.
    pub(super) before_comma: Span,
    pub(super) has_comma: bool,
    /// The rest of the line, if no other child or bracket is on it.
    pub(super) tail: Span,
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
        let text = container.bytes();
        let elements = container.elements().into_iter().flatten().map(|value| (None, value));
        let members = container.members().into_iter().flatten();
        let (head, mut lead) = split(text, container.start() + 1);
        let mut places = Vec::new();
        for (name, value) in elements.chain(members.map(|(name, value)| (Some(name.0), value))) {
            let end = value.span().end;
            let next = trivia_end(text, end);
            let has_comma = text[next] == b',';
            let before_comma = match first_line_end(text, end..next) {
                _ if has_comma => end..next,
                Some(_) => end..end,
                None => trim_end(text, end..next),
            };
            let (tail, next_lead) = split(text, before_comma.end + usize::from(has_comma));
            places.push(Place { lead, name, value, before_comma, has_comma, tail });
            lead = next_lead;
        }
        Self { head, places, closing: lead }
    }
}

/// Divides the trivia at `start` between the tokens before and after it.
fn split(text: &[u8], start: usize) -> (Span, Lead) {
    let end = trivia_end(text, start);
    let mut line_ends = line_ends(text, start..end);
    let first = line_ends.next().unwrap_or(start);
    let last = line_ends.last().unwrap_or(first);
    let indented = skip(text, last, is_blank);
    (start..first, Lead { above: first..last, indent: last..indented, beside: indented..end })
}

/// The offsets of the line ends in some trivia, other than those inside comments.
fn line_ends(text: &[u8], mut trivia: Span) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        while !trivia.is_empty() {
            let at = trivia.start;
            let is_crlf = text[at..].starts_with(b"\r\n");
            trivia.start = comment_end(text, at).unwrap_or(at + 1 + usize::from(is_crlf));
            if is_line_end(text[at]) {
                return Some(at);
            }
        }
        None
    })
}

pub(super) fn first_line_end(text: &[u8], trivia: Span) -> Option<usize> {
    line_ends(text, trivia).next()
}

pub(super) fn ends_in_line_comment(text: &[u8], Range { start: mut at, end }: Span) -> bool {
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
