//! Children that come from another place, with their comments.

use std::fmt;

use super::{Revision, Snippet};
use crate::outline::Lead;
use crate::{Remarks, Span};

/// The children that move into a list or out of it.
#[derive(Clone, Copy)]
pub struct Moves<'m> {
    /// By its index, the comments that a child brings.
    pub arrival: &'m dyn Fn(usize) -> Option<Remarks>,
    /// By its place, whether a child that is gone has taken its comments along.
    pub has_left: &'m dyn Fn(usize) -> bool,
}

impl Moves<'_> {
    pub(super) const NONE: Self = Self { arrival: &|_| None, has_left: &|_| false };
}

impl fmt::Debug for Moves<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moves").finish_non_exhaustive()
    }
}

/// Where children from these old `places` are written, unless each stays in its own: in the same
/// places, in ascending order. What lies between the places, such as blank lines, so stays.
pub fn slots(places: impl Iterator<Item = Option<usize>> + Clone) -> Option<Vec<Option<usize>>> {
    if places.clone().flatten().is_sorted() {
        return None;
    }
    let mut sorted: Vec<_> = places.clone().flatten().collect();
    sorted.sort_unstable();
    let mut sorted = sorted.into_iter();
    Some(places.map(|place| place.and_then(|_| sorted.next())).collect())
}

impl Revision<'_, '_> {
    pub(super) fn slot(&self, index: usize) -> Option<usize> {
        self.slots.as_ref().map_or_else(|| (self.child)(index).place, |slots| slots[index])
    }

    /// Writes the next child in the next place, which was another's.
    pub(super) fn trade(&mut self, needs_comma: bool) {
        let (outline, slot, index) = (self.outline, self.passed, self.written);
        let child = (self.child)(index);
        let place = child.place.unwrap_or(slot);
        let own = outline.remarks(place);
        let starts_line = self.begin_place(&self.vacant_lead(slot), &own);
        (self.passed, self.written) = (slot + 1, index + 1);
        if child.is_untouched {
            self.source(outline.lead(place).beside.end..outline.trail(place).before_comma.start);
        } else {
            self.push(Snippet::Kept { index, place, starts_line });
        }
        let (trail, left) = (outline.trail(slot), outline.remarks(slot));
        if let Some(below) = self.text.first_line_end(trail.before_comma.clone()) {
            own.after().for_each(|comment| self.carry(comment));
            let lines = below..trail.before_comma.end;
            self.trivia(if needs_comma { lines } else { self.text.trim_end(lines) });
            self.push(Snippet::Text(if needs_comma { "," } else { "" }));
            self.trivia(trail.tail.clone());
        } else {
            self.end_moved(&own, needs_comma);
            self.trivia(left.tail.end..trail.tail.end);
        }
        // Another child may have moved onto this one.
        let arrival = (self.moves.arrival)(index).unwrap_or_default();
        for comment in arrival.before(self.text).chain(arrival.after()) {
            self.push(Snippet::Text(" "));
            self.carry(comment);
        }
    }

    /// What precedes a place once its child has taken its comments away.
    pub(super) fn vacant_lead(&self, place: usize) -> Lead {
        let Lead { above, indent, beside } = self.outline.lead(place).clone();
        let above = above.start..self.outline.remarks(place).above.start;
        Lead { above, indent, beside: beside.end..beside.end }
    }

    /// Writes an indent, or else one like its neighbours', and the comments before a child. Says
    /// whether the indent starts a line.
    pub(super) fn begin_child(&mut self, indent: Option<&Span>, remarks: &Remarks) -> bool {
        let write_indent = |this: &mut Self| match indent {
            Some(indent) => {
                this.trivia(indent.clone());
                this.starts_line(indent)
            }
            None => this.indent_later_child(),
        };
        let model = indent.cloned().unwrap_or_else(|| self.later_indent());
        let starts_line = if remarks.above.is_empty() || self.starts_line(&model) {
            for comment in self.text.comments(remarks.above.clone()) {
                write_indent(self);
                self.carry(comment);
            }
            write_indent(self)
        } else {
            let end = remarks.above.end;
            self.trivia(remarks.above.clone());
            self.trivia(end..self.text.blanks_end(end));
            false
        };
        self.trivia(remarks.ahead.clone());
        for comment in remarks.in_gap(self.text) {
            self.carry(comment);
        }
        starts_line
    }

    pub(super) fn end_moved(&mut self, remarks: &Remarks, needs_comma: bool) {
        self.trivia(remarks.behind.clone());
        self.end_child(remarks.tail.clone(), needs_comma);
        self.is_carried |= !remarks.tail.is_empty();
    }

    pub(super) fn carry(&mut self, comment: Span) {
        self.trivia(comment);
        self.is_carried = true;
    }
}
