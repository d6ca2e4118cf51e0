//! Reading and setting the comment that ends a line.

use crate::LeanSort;
use crate::trivia::is_line_end;
use crate::{Comments, Lines, Span, Trivia};

impl Comments {
    /// What the comment at the end of a line says, if only commas and closing brackets lie between
    /// `at` and it.
    pub fn text_after(self, text: &str, at: usize) -> Option<&str> {
        let at = text.len() - text[at..].trim_start_matches([' ', '\t', ',', ']', '}']).len();
        let comment = &text[self.ending_line(text, at)?];
        let said = match comment.strip_prefix("/*") {
            Some(block) => block.strip_suffix("*/"),
            None => comment.strip_prefix("//").or(comment.strip_prefix('#')),
        };
        said.map(str::trim)
    }

    /// `text` with other comments at the ends of some lines. An empty one removes what is there.
    ///
    /// Each comes with an offset between two tokens. `last_token_end` goes on from there to the end
    /// of the line's last token; a line ends only between tokens. The first on a line counts.
    pub fn set(
        self,
        text: &str,
        mut comments: Vec<(usize, &str)>,
        last_token_end: impl Fn(usize) -> usize,
    ) -> String {
        comments.lean_sort_by_key(|(at, _)| *at);
        let (mut new, mut copied, mut done) = (String::with_capacity(text.len()), 0, None);
        for (at, said) in comments {
            if done.is_some_and(|done| at <= done) {
                continue;
            }
            let end = last_token_end(at);
            let trivia = Trivia::new(text.as_bytes(), self);
            let old = self.ending_line(text, end);
            // Comments before the last one stay.
            let start = old.as_ref().map_or_else(
                || trivia.trim_end(end..line_end(trivia, end)).end,
                |old| text[..old.start].trim_end_matches([' ', '\t']).len(),
            );
            let stop = old.as_ref().map_or(start, |old| old.end);
            new += &text[copied..start];
            if !said.is_empty() {
                new += old.as_ref().map_or(" ", |old| &text[start..old.start]);
                let was_block = old.is_some_and(|old| text[old].starts_with("/*"));
                self.write(said, was_block, Lines(text), stop, &mut new);
            }
            (copied, done) = (stop, Some(stop));
        }
        new + &text[copied..]
    }

    fn write(self, said: &str, was_block: bool, lines: Lines<'_>, at: usize, new: &mut String) {
        // Another document may follow a JSON text on its last line.
        let is_last = lines.end(at) == lines.0.len();
        match self {
            Self::Hash => new.extend(["# ", said]),
            Self::Slashes if (was_block || is_last) && !said.contains("*/") => {
                new.extend(["/* ", said, " */"]);
            }
            Self::Slashes => {
                new.extend(["// ", said, if is_last { lines.line_end_near(at) } else { "" }]);
            }
        }
    }

    /// The last comment of the line, if only comments follow `at` on that.
    fn ending_line(self, text: &str, at: usize) -> Option<Span> {
        let trivia = Trivia::new(text.as_bytes(), self);
        let end = line_end(trivia, at);
        let is_whole = text.as_bytes().get(end).is_none_or(|&byte| is_line_end(byte));
        trivia.comments(at..end).last().filter(|_| is_whole)
    }
}

/// The end of the spaces and comments that follow `at` on its line.
fn line_end(trivia: Trivia<'_>, mut at: usize) -> usize {
    loop {
        at += trivia.text[at..].iter().take_while(|byte| b" \t".contains(byte)).count();
        let Some(end) = trivia.comment_end(at) else { return at };
        at = end;
    }
}
