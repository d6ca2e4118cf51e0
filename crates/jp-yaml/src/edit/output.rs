//! The new text, line by line.

use jp_layout::{Lines, Span};

use crate::Document;

/// How many columns further right than in the old text something is written.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shift(isize);

impl Shift {
    pub(super) fn between(old: usize, new: usize) -> Self {
        Self(new.cast_signed() - old.cast_signed())
    }

    pub(super) fn of(self, column: usize) -> usize {
        column.saturating_add_signed(self.0)
    }
}

/// A block scalar that the text ends in so far. The lines after it could become part of it.
#[derive(Clone, Copy)]
pub(super) struct OpenBlock {
    /// The column of its lines, or zero if it has none.
    pub(super) indent: usize,
    /// The `-` or `+` in its header.
    pub(super) chomping: Option<char>,
    /// Where the lines that followed it in the old text go on. Those are known to do no harm.
    pub(super) sequel: Option<(usize, Shift)>,
}

pub(super) struct Output<'a> {
    source: Lines<'a>,
    text: String,
    /// Used until the new text has a line end of its own to follow.
    first_line_end: &'static str,
    pub(super) open_block: Option<OpenBlock>,
    /// How many bytes came from the old text.
    pub(super) copied: usize,
}

impl<'a> Output<'a> {
    /// Goes on with `text`.
    pub(super) fn new(document: &Document<'a>, text: String) -> Self {
        let source = Lines(document.text);
        Self {
            source,
            text,
            first_line_end: source.line_end_near(document.span.start),
            open_block: None,
            copied: 0,
        }
    }

    pub(super) fn into_text(self) -> String {
        self.text
    }

    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn spaces(&mut self, count: usize) {
        self.text.extend(std::iter::repeat_n(' ', count));
    }

    /// Keeps a `:` or `?` that nothing follows from touching the comma or bracket that comes `next`.
    pub(super) fn make_room_for(&mut self, next: &str) {
        let is_bare = self.text.ends_with(':')
            || self
                .text
                .strip_suffix('?')
                .is_some_and(|rest| rest.ends_with([' ', '\n', '{', '[', ',']));
        self.push(if is_bare && next.starts_with([',', ']', '}']) { " " } else { "" });
    }

    /// What the unfinished line has so far.
    pub(super) fn line(&self) -> &str {
        &self.text[Lines(&self.text).start(self.text.len())..]
    }

    /// Takes that back.
    pub(super) fn take_line(&mut self) -> String {
        self.text.split_off(self.text.len() - self.line().len())
    }

    /// Takes back the lines of comment that the text ends in, as far as `floor`.
    pub(super) fn take_comments(&mut self, floor: usize) -> String {
        self.text.split_off(Lines(&self.text).comments_above(self.text.len(), floor).start)
    }

    /// Writes a line end like the one before it.
    pub(super) fn end_line(&mut self) {
        let is_first = self.line().len() + '\u{feff}'.len_utf8() >= self.text.len()
            && !self.text.contains(['\n', '\r']);
        let line_end = if is_first {
            self.first_line_end
        } else {
            Lines(&self.text).line_end_near(self.text.len())
        };
        self.push(line_end);
    }

    /// Ends the line if anything is on it.
    pub(super) fn start_line(&mut self) {
        if !self.line().is_empty() {
            self.end_line();
        }
    }

    /// Ends the line if anything is on it, and writes one at `column` for each comment.
    pub(super) fn comment_lines<'c>(
        &mut self,
        lines: impl Iterator<Item = &'c str>,
        column: usize,
    ) {
        self.start_line();
        for comment in lines {
            self.spaces(column);
            self.push(comment.trim_start());
            self.end_line();
        }
    }

    /// Writes `text`, whose lines after the first are indented to `column` unless they are empty.
    pub(super) fn push_lines(&mut self, text: &str, column: usize) {
        for (count, line) in text.split('\n').enumerate() {
            if count > 0 {
                self.end_line();
                self.spaces(if line.is_empty() { 0 } else { column });
            }
            self.push(line);
        }
    }

    /// Copies old text, and shifts each line that starts within it or at its end.
    pub(super) fn copy(&mut self, span: Span, shift: Shift) {
        self.copied += span.len();
        if shift == Shift::default() {
            return self.push(&self.source.0[span]);
        }
        let mut at = span.start;
        while at < span.end {
            let line = at..Lines(&self.source.0[..span.end]).next(at);
            self.push(&self.source.0[line.clone()]);
            at = line.end;
            if self.text.ends_with(['\n', '\r']) {
                at = self.shift_line(at, span.end, shift);
            }
        }
    }

    /// Copies the rest of an old line, with `comment` added unless it has one.
    pub(super) fn finish_line(&mut self, at: usize, comment: &str) {
        let (end, next) = (self.source.end(at), self.source.next(at));
        let has_room = !comment.is_empty() && !self.source.0[at..end].contains('#');
        self.push(if has_room { comment } else { &self.source.0[at..end] });
        self.push(&self.source.0[end..next]);
        self.copied += next - at;
    }

    /// Copies old lines that are blank or comments, and keeps them out of a block scalar.
    pub(super) fn copy_trivia(&mut self, span: Span, shift: Shift) {
        for line in self.source.within(span) {
            self.start_line();
            let indent = self.source.indentation(line.start).len().min(line.len());
            let is_blank = self.source.0[line.clone()].trim().is_empty();
            let start = match &mut self.open_block {
                Some(block) if block.sequel != Some((line.start, shift)) => match block.chomping {
                    Some('+') if is_blank => continue,
                    _ if is_blank
                        && indent <= block.indent
                        && !self.source.0[line.clone()].contains('\t') =>
                    {
                        line.start
                    }
                    _ if is_blank => line.start + indent,
                    _ => {
                        let limit = block.indent;
                        self.spaces(
                            Some(shift.of(indent))
                                .filter(|&it| it < limit)
                                .unwrap_or(limit.saturating_sub(2)),
                        );
                        line.start + indent
                    }
                },
                block => {
                    *block = block.map(|it| OpenBlock { sequel: Some((line.end, shift)), ..it });
                    self.shift_line(line.start, line.end, shift)
                }
            };
            self.copy(start..line.end, Shift::default());
            self.open_block.take_if(|_| !is_blank);
        }
    }

    /// Whether a block scalar under `column` would swallow any of the old lines from `at` on.
    pub(super) fn is_crowded(&self, at: usize, column: usize) -> bool {
        for line in self.source.within(at..self.source.0.len()) {
            let indent = self.source.indentation(line.start);
            match self.source.0[line].trim_start().as_bytes() {
                [] if indent.len() <= column + 1 && !indent.contains('\t') => {}
                [] => return true,
                [first, ..] => return *first == b'#' && indent.len() > column,
            }
        }
        false
    }

    /// Takes off the last line end, as the old text had none; but not if a reader could miss it in
    /// a block scalar.
    pub(super) fn drop_line_end(&mut self) {
        if self.open_block.is_none_or(|block| block.chomping == Some('-')) {
            self.text.truncate(Lines(&self.text).without_last_end().len());
        }
    }

    /// Writes spaces for the old line at `at` or passes some over, and says where to go on with it.
    fn shift_line(&mut self, at: usize, end: usize, Shift(shift): Shift) -> usize {
        if shift > 0 && self.source.end(at) > at {
            self.spaces(shift.unsigned_abs());
        }
        let surplus = if shift < 0 { shift.unsigned_abs() } else { 0 };
        at + self.source.0[at..end].bytes().take(surplus).take_while(|&byte| byte == b' ').count()
    }
}
