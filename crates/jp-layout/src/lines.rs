//! The lines of a text whose comments start with `#`.

use memchr::{memchr2, memrchr2};

use crate::Span;

const MARK: char = '\u{feff}';

/// A text, line by line. A line ends in `\n`, `\r\n` or `\r`, and starts after any byte-order mark.
#[derive(Clone, Copy, Debug)]
pub struct Lines<'t>(pub &'t str);

impl<'t> Lines<'t> {
    /// The start of the line that `at` is on.
    pub fn start(self, at: usize) -> usize {
        let start = self.end_before(at).map_or(0, |end| end + 1);
        if self.0[start..at].starts_with(MARK) { start + MARK.len_utf8() } else { start }
    }

    /// Where the line end of that line is, or else the end of the text.
    pub fn end(self, at: usize) -> usize {
        let end =
            memchr2(b'\n', b'\r', &self.0.as_bytes()[at..]).map_or(self.0.len(), |end| at + end);
        #[cfg(feature = "unstable")]
        crate::work::count(end - at);
        end
    }

    /// The last byte of the line end before the line of `at`.
    fn end_before(self, at: usize) -> Option<usize> {
        let end = memrchr2(b'\n', b'\r', &self.0.as_bytes()[..at]);
        #[cfg(feature = "unstable")]
        crate::work::count(at - end.unwrap_or(0));
        end
    }

    /// Just past that line end.
    pub fn next(self, at: usize) -> usize {
        let end = self.end(at);
        self.0.len().min(end + if self.0[end..].starts_with("\r\n") { 2 } else { 1 })
    }

    /// The lines in `span`, each with its line end.
    pub fn within(self, mut span: Span) -> impl Iterator<Item = Span> {
        std::iter::from_fn(move || {
            let end = (!span.is_empty()).then(|| Lines(&self.0[..span.end]).next(span.start))?;
            Some(std::mem::replace(&mut span.start, end)..end)
        })
    }

    /// The line end that a new line at `at` should have: that of the line before it, or else after.
    pub fn line_end_near(self, at: usize) -> &'static str {
        let bytes = self.0.as_bytes();
        let end = self.end_before(at).unwrap_or_else(|| self.end(at));
        match bytes[end..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            [b'\n', ..] if bytes[..end].ends_with(b"\r") => "\r\n",
            _ => "\n",
        }
    }

    /// The text without its last line end, unless that is all there is of the last line.
    pub fn without_last_end(self) -> &'t str {
        let rest = self.0.strip_suffix('\n').unwrap_or(self.0);
        let rest = rest.strip_suffix('\r').unwrap_or(rest);
        if rest.ends_with(['\n', '\r']) { self.0 } else { rest }
    }

    /// The spaces and tabs that begin the line of `at`.
    pub fn indentation(self, at: usize) -> &'t str {
        let line = &self.0[self.start(at)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// Whether there are only spaces and tabs before `at` on its line.
    pub fn is_first_on_line(self, at: usize) -> bool {
        let before = self.0[..at].trim_end_matches([' ', '\t']).trim_end_matches(MARK);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    /// The comment that follows `at` on its line, with the spaces before it, if nothing else does.
    pub fn comment_after(self, at: usize) -> Option<&'t str> {
        let is_comment = self.0[at..].trim_start_matches([' ', '\t']).starts_with('#');
        is_comment.then(|| &self.0[at..self.end(at)])
    }

    /// The same for a value that ends at `at`, and may have a comma after it.
    pub fn comment_beside(self, at: usize) -> Option<&'t str> {
        let after_comma = self.0[at..].trim_start_matches([' ', '\t']).strip_prefix(',');
        self.comment_after(after_comma.map_or(at, |rest| self.0.len() - rest.len()))
    }

    /// The lines of comment directly above the line that starts at `at`, back to `floor` at most.
    pub fn comments_above(self, at: usize, floor: usize) -> Span {
        let mut start = at;
        while let Some(before) = self.0[..start].strip_suffix(['\n', '\r']) {
            let line = self.start(before.strip_suffix('\r').unwrap_or(before).len());
            if line < floor || self.comment_after(line).is_none() {
                break;
            }
            start = line;
        }
        start..at
    }

    /// Those of some lines of comment that are not about the whole file, as the first ones can be.
    pub fn without_directives(self, comments: Span) -> Span {
        const DIRECTIVES: [&str; 6] =
            ["#!", "#:", "#cloud-config", "#%", "# yaml-language-server:", "# SPDX-"];
        let is_directive =
            |line: &Span| DIRECTIVES.iter().any(|it| self.0[line.clone()].starts_with(it));
        let last = self.within(comments.clone()).filter(is_directive).last();
        last.map_or(comments.start, |line| line.end)..comments.end
    }

    /// The start of the blank lines that come before the line at `at`.
    pub fn blanks_above(self, at: usize) -> usize {
        let before = self.0[..at].trim_end_matches([' ', '\t', '\n', '\r']);
        if before.is_empty() { at } else { self.next(before.len()).min(at) }
    }

    /// The end of the blank lines at `at`.
    pub fn blanks_below(self, at: usize) -> usize {
        let blank =
            self.within(at..self.0.len()).take_while(|it| self.0[it.clone()].trim().is_empty());
        blank.last().map_or(at, |line| line.end)
    }

    /// The lines in `span`, without their indentation and with `\n` between them.
    pub fn unindented(self, span: Span) -> String {
        self.within(span).map(|line| self.0[line].trim()).collect::<Vec<_>>().join("\n")
    }
}
