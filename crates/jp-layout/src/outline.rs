//! Whose the whitespace and comments between the children of a list are.
//!
//! ```text
//! [  # head
//!   # above
//!   1,  # tail
//!   2 ]
//! ```
//!
//! The child `1` has a [`Lead`], which is the line above it and its indent, and a [`Trail`], which
//! is its comma and the rest of its line. The closing bracket has a lead too: one space.

use std::cell::OnceCell;
use std::fmt;

use crate::{Remarks, Span, Trivia};

/// The text of a list in brackets, cut up so that each byte belongs to one child or to a bracket. A
/// gap is examined only when it is asked for.
pub struct Outline<'t> {
    pub(crate) trivia: Trivia<'t>,
    pub(crate) opener: usize,
    /// The rest of the opening bracket's line, if no child is on it.
    pub(crate) head: Span,
    first: Lead,
    end_of: &'t dyn Fn(usize) -> usize,
    trails: Vec<OnceCell<Box<Trail>>>,
}

/// What follows a child, in the order of the text.
pub(crate) struct Trail {
    /// Up to its comma. Without one, the comments between it and a bracket on its line.
    pub(crate) before_comma: Span,
    pub(crate) has_comma: bool,
    /// The rest of the line, if no other child or bracket is on it.
    pub(crate) tail: Span,
    pub(crate) next: Lead,
}

/// What precedes a child or a closing bracket.
#[derive(Clone)]
pub(crate) struct Lead {
    /// Whole lines, which are blank or comments. Each begins with a line end.
    pub(crate) above: Span,
    /// A line end and the indentation, or else the spaces after the previous token.
    pub(crate) indent: Span,
    /// Comments on the same line.
    pub(crate) beside: Span,
}

impl<'t> Outline<'t> {
    /// The list whose bracket is at `opener`, and which has `len` children. `end_of` says where the
    /// child in a place ends.
    pub fn new(
        trivia: Trivia<'t>,
        opener: usize,
        len: usize,
        end_of: &'t dyn Fn(usize) -> usize,
    ) -> Self {
        let (head, first) = split(trivia, opener + 1);
        let trails = std::iter::repeat_with(OnceCell::new).take(len).collect();
        Self { trivia, opener, head, first, end_of, trails }
    }

    pub(crate) fn len(&self) -> usize {
        self.trails.len()
    }

    /// What precedes a child or, after the last one, the closing bracket.
    pub(crate) fn lead(&self, place: usize) -> &Lead {
        place.checked_sub(1).map_or(&self.first, |previous| &self.trail(previous).next)
    }

    pub(crate) fn trail(&self, place: usize) -> &Trail {
        self.trails[place].get_or_init(|| Box::new(Trail::after(self.trivia, (self.end_of)(place))))
    }

    pub(crate) fn remarks(&self, place: usize) -> Remarks {
        Remarks::of(self.trivia, self.lead(place), self.trail(place))
    }
}

impl Trail {
    pub(crate) fn after(trivia: Trivia<'_>, end: usize) -> Self {
        let after = trivia.end(end);
        let has_comma = trivia.text[after] == b',';
        let before_comma = match trivia.first_line_end(end..after) {
            _ if has_comma => end..after,
            Some(_) => end..end,
            None => trivia.trim_end(end..after),
        };
        let (tail, next) = split(trivia, before_comma.end + usize::from(has_comma));
        Self { before_comma, has_comma, tail, next }
    }
}

impl fmt::Debug for Outline<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outline").field("opener", &self.opener).finish_non_exhaustive()
    }
}

/// Divides the trivia at `start` between the tokens before and after it.
pub(crate) fn split(trivia: Trivia<'_>, start: usize) -> (Span, Lead) {
    let end = trivia.end(start);
    let mut line_ends = trivia.line_ends(start..end);
    let first = line_ends.next().unwrap_or(start);
    let last = line_ends.last().unwrap_or(first);
    let indented = trivia.blanks_end(last);
    (start..first, Lead { above: first..last, indent: last..indented, beside: indented..end })
}
