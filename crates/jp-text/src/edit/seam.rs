//! Closing the gap that removed children leave, in a text without comments, as it passes by.
//!
//! A *seam* is all between two things that stay: blanks, commas and removed children. With `×` for
//! one of those, the seams of `[×, 1, ×, 2, ×]` are `×, `, `, ×, ` and `, ×`, and they close to
//! nothing, `, ` and nothing. The rules are those of `jp-layout`, but need no index
//! and no memory for each child.

use smallvec::SmallVec;

use crate::token::is_blank;

type Blanks = SmallVec<[u8; 64]>;

/// Is given a text as what is kept and what is removed, in turns.
#[derive(Debug, Default)]
pub(crate) struct Seam {
    previous: Previous,
    /// Whether any earlier child of the container stays.
    any_kept: bool,
    /// What stays of the seam so far. It begins with the comma of the child before it, if that has one.
    settled: Blanks,
    comma_end: usize,
    has_comma: bool,
    /// The blanks since the last comma, bracket or child.
    blanks: Blanks,
    /// What stood directly before the last child, or before the one whose place it has taken.
    indent: Blanks,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Previous {
    #[default]
    Kept,
    Removed,
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_in_seam(byte: u8) -> bool {
    is_blank(byte) || byte == b','
}

impl Seam {
    /// Passes on `text`, which begins and ends between tokens, but for its blanks and commas at the end.
    #[inline]
    pub(crate) fn keep(&mut self, text: &[u8], write: &mut impl FnMut(&[u8])) {
        let Some(start) = text.iter().position(|&byte| !is_in_seam(byte)) else {
            return self.pass(text);
        };
        let last = text.iter().rposition(|&byte| !is_in_seam(byte)).unwrap_or(start);
        if self.is_idle() {
            write(&text[..=last]);
        } else {
            self.pass(&text[..start]);
            self.close(matches!(text[start], b']' | b'}'), write);
            write(&text[start..=last]);
        }
        self.any_kept = !matches!(text[last], b'[' | b'{');
        self.pass(&text[last + 1..]);
    }

    /// Whether it holds nothing back, so that text before something that stays may go round it.
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        self.previous == Previous::Kept && self.settled.is_empty() && self.blanks.is_empty()
    }

    #[inline]
    pub(crate) fn remove(&mut self) {
        self.lead(true);
        (self.previous, self.has_comma) = (Previous::Removed, false);
    }

    /// Passes on the blanks at the end of the text.
    #[inline]
    pub(crate) fn finish(&mut self, write: &mut impl FnMut(&[u8])) {
        self.close(false, write);
    }

    #[inline]
    fn pass(&mut self, gap: &[u8]) {
        // Most gaps are a comma or nothing, and not worth a call that copies.
        for &byte in gap {
            if byte != b',' {
                self.blanks.push(byte);
                continue;
            }
            if self.previous == Previous::Kept {
                if !self.blanks.is_empty() {
                    self.settled.extend_from_slice(&self.blanks);
                }
                self.settled.push(byte);
                self.comma_end = self.settled.len();
            }
            self.blanks.clear();
            self.has_comma = true;
        }
    }

    #[inline]
    fn close(&mut self, is_at_closer: bool, write: &mut impl FnMut(&[u8])) {
        self.lead(!is_at_closer);
        let needs_comma = self.has_comma || !is_at_closer;
        for stretch in [&self.settled[if needs_comma { 0 } else { self.comma_end }..], &self.indent]
        {
            if !stretch.is_empty() {
                write(stretch);
            }
        }
        self.settled.clear();
        (self.previous, self.comma_end, self.has_comma) = (Previous::Kept, 0, false);
    }

    /// Divides the blanks between the previous child and the next. If that `can_move_up`, it may take
    /// the place of a removed one.
    #[inline]
    fn lead(&mut self, can_move_up: bool) {
        if self.blanks.is_empty() && self.indent.is_empty() {
            return;
        }
        let first = self.blanks.iter().position(|&byte| is_line_end(byte));
        let last = self.blanks.iter().rposition(|&byte| is_line_end(byte)).unwrap_or(0);
        let last =
            last - usize::from(self.blanks.get(..=last).is_some_and(|it| it.ends_with(b"\r\n")));
        let (lines, indent) = self.blanks.split_at(last);
        let above = &lines[first.unwrap_or(0)..];

        let started_line = self.indent.first().is_some_and(|&byte| is_line_end(byte));
        let came_first = self.previous == Previous::Removed && (started_line || !self.any_kept);
        self.settled.extend_from_slice(if came_first { above } else { lines });
        let is_vacated = came_first && !(started_line && first.is_some());
        if !(can_move_up && is_vacated && above.is_empty()) {
            self.indent.clear();
            self.indent.extend_from_slice(indent);
        }
        self.blanks.clear();
    }
}
