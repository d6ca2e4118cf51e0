//! The layout of a list whose children have changed.
//!
//! The children that stay and the places of the outline are gone through side by side, and the
//! result is a series of [`Snippet`]s. Take this list, remove the child in place 1, and add one at
//! the end:
//!
//! ```
//! use jp_layout::{Child, Comments, Outline, Snippet, Spacing, Trivia};
//!
//! let text = "[\n  1,  # one\n  # about two\n  2,  # two\n  3\n]";
//! let end_of = |place: usize| text.find(["1", "2", "3"][place]).unwrap() + 1;
//! let outline = Outline::new(Trivia::new(text.as_bytes(), Comments::Hash), 0, 3, &end_of);
//! let child = |index: usize| Child { place: [Some(0), Some(2), None][index], is_untouched: true };
//!
//! let mut snippets = Vec::new();
//! outline.revise(3, &child, Spacing { after_comma: " ", level: "  " }, &mut |snippet| {
//!     snippets.push(match snippet {
//!         Snippet::Source(span) => &text[span],
//!         Snippet::Text(text) => text,
//!         _ => "4",
//!     });
//! });
//! assert_eq!(snippets, [
//!     "[\n  1,  # one\n  # about two", // Place 0 is kept, and so are the lines above place 1.
//!     "\n  3",                         // Its own line is left out. Place 2 is kept,
//!     ",",                             // and gains a comma.
//!     "\n  ",                          // The new child borrows the indent of its neighbour.
//!     "4",
//!     "\n]",
//! ]);
//! ```

mod moves;

use crate::outline::Lead;
use crate::trivia::is_line_end;
use crate::{Outline, Remarks, Span, Trivia};
pub use moves::{Moves, slots};

/// A child that the list is to have.
#[derive(Clone, Copy, Debug)]
pub struct Child {
    /// Its place in the outline, unless it is new. If places do not ascend, children trade them.
    pub place: Option<usize>,
    /// Whether its text stays as it is.
    pub is_untouched: bool,
}

/// The document's habits, for where the list itself shows none.
#[derive(Clone, Copy, Debug)]
pub struct Spacing<'a> {
    /// Between children on one line.
    pub after_comma: &'a str,
    /// One level of indentation.
    pub level: &'a str,
}

/// What to write next.
#[derive(Clone, Debug)]
pub enum Snippet<'a> {
    /// A stretch of the old text.
    Source(Span),
    /// A comma or some spaces.
    Text(&'a str),
    /// A child that has changed in its place.
    Kept {
        /// Which of the children.
        index: usize,
        /// Its place in the outline.
        place: usize,
        /// Whether it is the first thing on its line.
        starts_line: bool,
    },
    /// A child that had no place.
    New {
        /// Which of the children.
        index: usize,
        /// A place beside it, whose child can serve as a model.
        neighbour: Option<usize>,
        /// Whether it is the first thing on its line.
        starts_line: bool,
    },
}

impl Outline<'_> {
    /// Hands `write` the snippets of this list, brackets included, with `len` other children in it.
    pub fn revise<'a>(
        &self,
        len: usize,
        child: &dyn Fn(usize) -> Child,
        spacing: Spacing<'a>,
        write: &mut dyn FnMut(Snippet<'a>),
    ) {
        self.revise_with(len, child, Moves::NONE, spacing, write);
    }

    /// The same, where children come from elsewhere in the text or go there.
    pub fn revise_with<'a>(
        &self,
        len: usize,
        child: &dyn Fn(usize) -> Child,
        moves: Moves<'_>,
        spacing: Spacing<'a>,
        write: &mut dyn FnMut(Snippet<'a>),
    ) {
        let mut revision = Revision {
            moves,
            slots: slots((0..len).map(|index| child(index).place)),
            is_carried: false,
            text: self.trivia,
            outline: self,
            child,
            len,
            spacing,
            write,
            unwritten: self.opener..self.opener + 1,
            passed: 0,
            written: 0,
            vacated: None,
            comment_end: None,
        };
        revision.trivia(self.head.clone());
        let Lead { above, indent, beside } = self.lead(self.len()).clone();
        if self.len() == 0 {
            revision.trivia(above);
            revision.children();
            revision.trivia(indent.start..beside.end);
        } else {
            revision.children();
            revision.trivia(above.start..beside.end);
        }
        revision.is_carried = false;
        revision.source(beside.end..beside.end + 1);
        revision.flush();
    }
}

struct Revision<'r, 'a> {
    text: Trivia<'r>,
    outline: &'r Outline<'r>,
    child: &'r dyn Fn(usize) -> Child,
    moves: Moves<'r>,
    /// For each child, the place in which it is written, if any trade places.
    slots: Option<Vec<Option<usize>>>,
    /// Whether the comment that the snippets end in has moved.
    is_carried: bool,
    len: usize,
    spacing: Spacing<'a>,
    write: &'r mut dyn FnMut(Snippet<'a>),
    /// Old text that is held back, as more may adjoin it.
    unwritten: Span,
    /// How many places of the outline have been kept or removed.
    passed: usize,
    /// How many children have been written.
    written: usize,
    /// The indent of a removed child, for the one that moves up to where it began.
    vacated: Option<Span>,
    /// If the snippets end in a comment that runs to the end of its line, where that is in the text.
    comment_end: Option<usize>,
}

impl<'a> Revision<'_, 'a> {
    fn children(&mut self) {
        let count = self.outline.len();
        let ends_in_comma = count > 0 && self.outline.trail(count - 1).has_comma;
        let mut next_kept = 0;
        while self.written < self.len {
            let mut later = next_kept.max(self.written)..self.len;
            let kept = later.find_map(|index| Some((index, self.slot(index)?)));
            let place;
            (next_kept, place) = kept.unwrap_or((self.len, count));
            self.remove_up_to(place);
            let needs_comma = ends_in_comma || self.written + 1 < self.len;
            if next_kept == self.written && (self.child)(next_kept).place != Some(place) {
                self.trade(needs_comma);
            } else if next_kept == self.written {
                self.keep(needs_comma);
                self.keep_untouched();
            } else {
                self.insert(needs_comma);
            }
        }
        self.remove_up_to(count);
    }

    /// After a child that was kept, copies in one piece those that no change touches or adjoins.
    fn keep_untouched(&mut self) {
        let (mut count, mut is_after_untouched) = (0, true);
        for (index, place) in (self.written..self.len).zip(self.passed..) {
            let child = (self.child)(index);
            if child.place != Some(place) || self.slot(index) != child.place || !is_after_untouched
            {
                break;
            }
            (count, is_after_untouched) = (index - self.written, child.is_untouched);
        }
        if count > 0 {
            let start = |place| self.outline.lead(place).above.start;
            let span = start(self.passed)..start(self.passed + count);
            // Where commas begin the lines, a comment that has moved here has no line end yet.
            self.comment_end = self.comment_end.filter(|_| !self.starts_line(&span));
            self.source(span);
            (self.passed, self.written) = (self.passed + count, self.written + count);
        }
    }

    fn keep(&mut self, needs_comma: bool) {
        let (outline, place, index) = (self.outline, self.passed, self.written);
        let (lead, trail) = (outline.lead(place), outline.trail(place));
        let arrival = (self.moves.arrival)(index).unwrap_or_default();
        let starts_line = self.begin_place(lead, &arrival);
        self.trivia(lead.beside.clone());
        (self.passed, self.written) = (place + 1, self.written + 1);

        let before_comma = trail.before_comma.clone();
        if (self.child)(index).is_untouched {
            self.source(lead.beside.end..before_comma.start);
        } else {
            self.push(Snippet::Kept { index, place, starts_line });
        }
        if needs_comma && trail.has_comma {
            self.trivia(before_comma.clone());
            self.source(before_comma.end..before_comma.end + 1);
            self.trivia(trail.tail.clone());
        } else {
            self.trivia(self.text.trim_end(before_comma));
            self.end_child(trail.tail.clone(), needs_comma);
        }
        arrival.after().for_each(|comment| self.carry(comment));
    }

    /// Writes what leads to the child in the next place, and says whether that starts a line.
    fn begin_place(&mut self, lead: &Lead, arrival: &Remarks) -> bool {
        let indent = self.indent_of(lead);
        let starts_line = self.starts_line(&indent);
        let is_displaced = self.passed == 0 && self.written > 0 && !starts_line;
        self.begin_child(Some(&indent).filter(|_| !is_displaced), arrival);
        starts_line
    }

    fn insert(&mut self, needs_comma: bool) {
        let outline = self.outline;
        let neighbour = (outline.len() > 0).then_some(self.passed.saturating_sub(1));
        let first = neighbour.filter(|_| self.written == 0).map(|_| outline.lead(0).indent.clone());
        let arrival = (self.moves.arrival)(self.written).unwrap_or_default();
        let indent = self.vacated.take().or(first);
        let starts_line = self.begin_child(indent.as_ref(), &arrival);
        self.push(Snippet::New { index: self.written, neighbour, starts_line });
        self.end_moved(&arrival, needs_comma);
        self.written += 1;
    }

    fn remove_up_to(&mut self, end: usize) {
        while self.passed < end {
            self.remove(self.passed);
            self.passed += 1;
        }
    }

    fn remove(&mut self, place: usize) {
        let (has_left, trail) = ((self.moves.has_left)(place), self.outline.trail(place));
        let lead =
            &if has_left { self.vacant_lead(place) } else { self.outline.lead(place).clone() };
        let indent = self.indent_of(lead);
        let starts_line = self.starts_line(&indent);
        let ends_line = self.starts_line(&self.outline.lead(place + 1).indent);
        let comments = self.text.trim_end(lead.beside.clone());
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
        let below = self.text.first_line_end(trail.before_comma.clone());
        if let Some(below) = below {
            self.trivia(self.text.trim_end(below..trail.before_comma.end));
        }
        let keeps_tail = if has_left { below.is_some() } else { !comes_first };
        if keeps_tail {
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
        let (count, indent) = (self.outline.len(), self.later_indent());
        let starts_line = self.starts_line(&indent);
        if starts_line || count > 1 || (count == 0 && self.written == 0) {
            self.trivia(indent);
        } else {
            self.push(Snippet::Text(self.spacing.after_comma));
        }
        if starts_line && count == 0 {
            self.push(Snippet::Text(self.spacing.level));
        }
        starts_line
    }

    fn later_indent(&self) -> Span {
        let model = if self.outline.len() > 1 { self.passed.saturating_sub(1).max(1) } else { 0 };
        self.outline.lead(model).indent.clone()
    }

    /// Writes the rest of a child's line, and perhaps a comma that is placed like the first one.
    fn end_child(&mut self, tail: Span, needs_comma: bool) {
        if !needs_comma {
            return self.trivia(tail);
        }
        let first = (self.outline.len() > 0).then(|| self.outline.trail(0));
        let blanks = first.filter(|first| first.has_comma).map_or(0..0, |first| {
            self.text.trim_end(first.before_comma.clone()).end..first.before_comma.end
        });
        let commas_lead = self.text.first_line_end(blanks.clone()).is_some();
        let (before, after) = if commas_lead { (tail, 0..0) } else { (0..0, tail) };
        self.trivia(before);
        self.trivia(blanks);
        self.push(Snippet::Text(","));
        self.trivia(after);
    }

    fn starts_line(&self, indent: &Span) -> bool {
        !indent.is_empty() && is_line_end(self.text.text[indent.start])
    }

    fn trivia(&mut self, mut span: Span) {
        if self.starts_line(&span) {
            self.comment_end = None;
        } else if self.comment_end.is_some() {
            span.start = self.text.spaces_end(span.start).min(span.end);
        }
        self.source(span.clone());
        if self.text.ends_in_line_comment(span.clone()) {
            (self.comment_end, self.is_carried) = (Some(span.end), false);
        }
    }

    fn source(&mut self, span: Span) {
        if span.is_empty() {
            return;
        }
        self.leave_comment();
        if self.unwritten.end != span.start {
            self.flush();
            self.unwritten.start = span.start;
        }
        self.unwritten.end = span.end;
    }

    fn push(&mut self, snippet: Snippet<'a>) {
        self.leave_comment();
        self.flush();
        (self.write)(snippet);
    }

    /// Nothing may end up inside a comment.
    fn leave_comment(&mut self) {
        if let Some(end) = self.comment_end.take() {
            let next = self.text.blanks_end(end);
            self.source(end..next);
            // A bracket may stand further out than a child can.
            if self.is_carried && matches!(self.text.text.get(next), Some(b']' | b'}')) {
                self.push(Snippet::Text(self.spacing.level));
            }
        }
    }

    fn flush(&mut self) {
        if !self.unwritten.is_empty() {
            (self.write)(Snippet::Source(std::mem::take(&mut self.unwritten)));
        }
    }
}
