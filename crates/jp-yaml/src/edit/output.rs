//! The new text, line by line.

use foldhash::HashMap;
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
    /// The last that was open, and the length of the text when it ceased to be.
    closed_block: Option<(usize, OpenBlock)>,
    /// How many bytes came from the old text.
    pub(super) copied: usize,
    /// By where they start, the old lines of comment that are not to stay in their places.
    taken: HashMap<usize, Taken>,
}

#[derive(PartialEq)]
enum Taken {
    Away,
    /// And written elsewhere.
    Along,
}

impl<'a> Output<'a> {
    /// Goes on with `text`.
    pub(super) fn new(document: &Document<'a>, text: String) -> Self {
        let source = Lines(document.text);
        Self {
            source,
            text,
            first_line_end: document.line_end(),
            open_block: None,
            closed_block: None,
            copied: 0,
            taken: HashMap::default(),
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

    /// Keeps a `:`, a `?` or a tag that nothing follows from touching the comma or bracket that comes `next`.
    pub(super) fn make_room_for(&mut self, next: &str) {
        if !next.starts_with([',', ']', '}']) {
            return;
        }
        let word = self.text.rfind([' ', '\n', '[', ']', '{', '}', ',', '"', '\'']);
        let (before, word) = self.text.split_at(word.map_or(0, |at| at + 1));
        let is_tag = word.starts_with('!') && {
            let last = before.split_ascii_whitespace().next_back().unwrap_or_default();
            last.ends_with(['[', '{', ',', ':'])
                || last.trim_start_matches(['[', '{']).starts_with('&')
        };
        let is_bare = is_tag
            || self.text.ends_with(':')
            || self
                .text
                .strip_suffix('?')
                .is_some_and(|rest| rest.ends_with([' ', '\n', '{', '[', ',']));
        self.push(if is_bare { " " } else { "" });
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

    /// Has [`copy_trivia`](Self::copy_trivia) pass over these old lines.
    pub(super) fn take_away(&mut self, lines: Span) {
        for line in self.source.within(lines) {
            self.taken.entry(line.start).or_insert(Taken::Away);
        }
    }

    /// Notes that an entry starts here, after which no line can become part of a block scalar.
    pub(super) fn close_block(&mut self) {
        self.closed_block = self.open_block.take().map(|block| (self.text.len(), block));
    }

    /// Takes back the unfinished line, so that others can come before it.
    pub(super) fn take_opening(&mut self) -> String {
        let line = self.take_line();
        if let Some((_, block)) = self.closed_block.filter(|(at, _)| *at == self.text.len()) {
            self.open_block = Some(block);
        }
        line
    }

    /// Takes back these lines of comment, if the text ends in them.
    pub(super) fn take_back(&mut self, comments: &str) {
        let mut end = self.text.len();
        for comment in comments.lines().rev() {
            let start = Lines(&self.text).start(self.text[..end].trim_end().len());
            if self.text[start..end].trim() != comment.trim() {
                return;
            }
            end = start;
        }
        self.text.truncate(end);
    }

    /// Writes old lines that were taken away, unless an entry further in has brought them already.
    pub(super) fn bring(&mut self, lines: Span, shift: Shift) {
        for line in self.source.within(lines) {
            if self.taken.insert(line.start, Taken::Along) != Some(Taken::Along) {
                self.copy_line(line, shift);
            }
        }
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
            let block = self.open_block.take().filter(|block| column >= block.indent);
            self.spaces(block.map_or(column, |block| block.indent.saturating_sub(2)));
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

    /// Copies the rest of an old line, with `comment` in it unless that is empty.
    pub(super) fn finish_line(&mut self, at: usize, comment: &str) {
        let (end, next) = (self.source.end(at), self.source.next(at));
        self.push(if comment.is_empty() { &self.source.0[at..end] } else { comment });
        self.push(&self.source.0[end..next]);
        self.copied += next - at;
    }

    /// Copies old lines that are blank or comments, and keeps them out of a block scalar.
    pub(super) fn copy_trivia(&mut self, span: Span, shift: Shift) {
        for line in self.source.within(span) {
            if !self.taken.contains_key(&line.start) {
                self.copy_line(line, shift);
            }
        }
    }

    pub(super) fn ends_in_blank_line(&self) -> bool {
        self.text.ends_with("\n\n") || self.text.ends_with("\n\r\n")
    }

    /// Writes a blank line, unless that would become part of a block scalar.
    pub(super) fn blank_line(&mut self) {
        self.start_line();
        if self.open_block.is_none_or(|block| block.chomping != Some('+')) {
            self.end_line();
        }
    }

    fn copy_line(&mut self, line: Span, shift: Shift) {
        self.start_line();
        let indent = self.source.indentation(line.start).len().min(line.len());
        let is_blank = self.source.0[line.clone()].trim().is_empty();
        let start = match &mut self.open_block {
            Some(block) if block.sequel != Some((line.start, shift)) => match block.chomping {
                Some('+') if is_blank => return,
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
