//! The comments that go along when a child of a list moves.

use crate::outline::{Lead, Trail, split};
use crate::{Span, Trivia};

/// Where the comments on and directly above a child are.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// Whole lines, each of which begins with a line end.
    pub(crate) above: Span,
    /// Before it on its line.
    pub(crate) ahead: Span,
    /// Before and after the colon of a member.
    gaps: [Span; 2],
    /// Between it and its comma.
    pub(crate) behind: Span,
    /// The rest of its line.
    pub(crate) tail: Span,
}

impl Remarks {
    /// Those of the child at `child`, in a list. The child or bracket before it ends at `previous`.
    pub fn around(trivia: Trivia<'_>, previous: usize, child: Span) -> Self {
        let lead = match trivia.end(previous) {
            comma if comma < child.start => Trail::after(trivia, previous).next,
            _ => split(trivia, previous).1,
        };
        Self::of(trivia, &lead, &Trail::after(trivia, child.end))
    }

    /// Those of something that had a line of its own. `above` starts and ends at the start of a line.
    pub fn of_line(trivia: Trivia<'_>, above: Span, tail: Span) -> Self {
        let before = &trivia.text[..above.start];
        let line_end = [&b"\r\n"[..], b"\n"].into_iter().find(|it| before.ends_with(it));
        let above = trivia.trim_end(above.start - line_end.map_or(0, <[u8]>::len)..above.end);
        Self { above, tail, ..Self::default() }
    }

    pub(crate) fn of(trivia: Trivia<'_>, lead: &Lead, trail: &Trail) -> Self {
        let is_blank = |at: usize| {
            let rest = &trivia.text[at..];
            let line = &rest[1 + usize::from(rest.starts_with(b"\r\n"))..];
            matches!(line.iter().find(|it| !b" \t".contains(it)), Some(b'\n' | b'\r'))
        };
        let mut start = None;
        for at in trivia.line_ends(lead.above.clone()) {
            start = if is_blank(at) { None } else { start.or(Some(at)) };
        }
        let Span { start: end, end: comma } = trail.before_comma;
        // Where commas begin the lines, the rest of the child's line comes before its comma.
        let (behind, rest) = match trivia.first_line_end(end..comma) {
            Some(line_end) => (end..end, end..line_end),
            None => (end..comma, trail.tail.clone()),
        };
        Self {
            above: start.unwrap_or(lead.above.end)..lead.above.end,
            ahead: lead.beside.clone(),
            gaps: Default::default(),
            behind: trivia.trim_end(behind),
            tail: trivia.trim_end(rest),
        }
    }

    /// Adds those between a name and its value, with a colon between them.
    #[must_use]
    pub fn with_gap(self, trivia: Trivia<'_>, gap: Span) -> Self {
        let colon = trivia.end(gap.start);
        Self { gaps: [gap.start..colon, colon + 1..gap.end], ..self }
    }

    pub(crate) fn in_gap<'t>(&self, trivia: Trivia<'t>) -> impl Iterator<Item = Span> + use<'t> {
        self.gaps.clone().into_iter().flat_map(move |gap| trivia.comments(gap))
    }

    /// The comments before the child's value, one by one.
    pub fn before(&self, trivia: Trivia<'_>) -> impl Iterator<Item = Span> {
        let ahead = trivia.comments(self.ahead.clone()).chain(self.in_gap(trivia));
        trivia.comments(self.above.clone()).chain(ahead)
    }

    /// The comments after it, with the spaces before them.
    pub fn after(&self) -> impl Iterator<Item = Span> {
        [self.behind.clone(), self.tail.clone()].into_iter().filter(|it| !it.is_empty())
    }
}
