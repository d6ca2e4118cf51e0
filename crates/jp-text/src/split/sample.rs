//! A look at the first tokens of a container, before any of it is validated.

use std::ops::Range;

use crate::bytes::skip;
use crate::edit::{CONTAINER_SAMPLE, DOCUMENT_SAMPLE, Style, Surroundings, UNKNOWN};
use crate::string::plain_end;
use crate::token::{is_blank, trivia_end};

/// The names, scalars and brackets from `at` on, for as long as `text` has all of one.
pub(super) fn tokens(text: &[u8], mut at: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let mut start = trivia_end(text, at);
        if matches!(text.get(start)?, b',' | b':') {
            start = trivia_end(text, start + 1);
        }
        at = match text.get(start)? {
            b'[' | b']' | b'{' | b'}' => start + 1,
            b'"' => string_end(text, start + 1)?,
            b'/' => return None,
            _ => {
                let is_bare = |byte| !is_blank(byte) && !b"[]{},:\"/".contains(&byte);
                Some(skip(text, start + 1, is_bare)).filter(|&end| end < text.len())?
            }
        };
        Some(start..at)
    })
}

fn string_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = plain_end(text, at);
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// These also say whether more of `text`, which begins with the container, would change nothing.
impl Surroundings {
    pub(super) fn of_root(text: &[u8]) -> (Self, bool) {
        let (style, is_sure) = refined(Style::default(), text, DOCUMENT_SAMPLE);
        (Self::new(0, refined(style, text, CONTAINER_SAMPLE).0), is_sure)
    }

    pub(super) fn inner(&self, text: &[u8]) -> (Self, bool) {
        let (style, is_sure) = refined(self.style(), text, CONTAINER_SAMPLE);
        (Self::new(self.depth + 1, style), is_sure)
    }

    fn new(depth: usize, style: Style<'_>) -> Self {
        Self { depth, style: style.into_parts().map(|part| part.map(str::to_owned)) }
    }
}

/// [`Style::refined`], without an index.
fn refined<'a>(outer: Style<'a>, text: &'a [u8], count: usize) -> (Style<'a>, bool) {
    let (mut seen, mut previous, mut depth) = (Style::default(), 0..1, 1);
    for (number, next) in (1..).zip(tokens(text, 1)) {
        let gap = str::from_utf8(&text[previous.end..next.start]).unwrap_or_default();
        seen.observe_gap(text[previous.start], gap, text[next.start]);
        match text[next.start] {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        if depth == 0 || number == count {
            return (seen.or(outer), true);
        }
        previous = next;
    }
    (seen.or(Style::from_parts([Some(UNKNOWN); 4])), false)
}
