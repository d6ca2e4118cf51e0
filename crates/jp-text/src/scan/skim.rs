//! Finding the commas and the closing bracket of one container, without validating anything.
//!
//! It stops at any byte and goes on from there when more text has come. On a faulty text it finds
//! nonsense, but only from the fault on, and the parser reports that fault first.

use crate::token::is_blank;
use crate::{Scanner, string};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Skim {
    /// The next byte to look at.
    pub(crate) at: usize,
    pub(super) within: Within,
    /// How many brackets are open inside the container.
    pub(super) depth: usize,
    /// How many of the container's own commas have been passed, and where the last one is.
    pub(crate) commas: usize,
    pub(crate) last_comma: usize,
    pub(crate) has_comments: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Within {
    #[default]
    Nothing,
    String,
    Escape,
    Slash,
    LineComment,
    BlockComment,
    /// A block comment, after a star.
    Star,
}

/// How far the portable code goes before the vector code gets another try.
const STRETCH: usize = 256;

impl Skim {
    /// Begins anew at `at`, between the tokens of a container.
    #[cfg(feature = "query")]
    pub(crate) fn restart(&mut self, at: usize) {
        *self = Self { at, has_comments: self.has_comments, ..Self::default() };
    }

    /// Goes on to the closing bracket, and says whether `text` has it.
    pub(crate) fn find_closer(&mut self, text: &[u8], scanner: Scanner) -> bool {
        while self.at < text.len() {
            let is_in_comment =
                !matches!(self.within, Within::Nothing | Within::String | Within::Escape);
            if let Some(vector) = scanner.vector.filter(|_| !is_in_comment) {
                vector.skim(self, text);
            }
            let stretch = &text[..text.len().min(self.at + STRETCH)];
            while let Some(byte) = self.next_token(stretch) {
                match byte {
                    b']' | b'}' if self.depth == 0 => return true,
                    b']' | b'}' => self.depth -= 1,
                    b'[' | b'{' => self.depth += 1,
                    b',' if self.depth == 0 => {
                        (self.commas, self.last_comma) = (self.commas + 1, self.at);
                    }
                    b'"' => self.within = Within::String,
                    _ => {}
                }
                self.at += 1;
            }
        }
        false
    }

    /// Goes on to the next byte that is no whitespace, and in no string or comment.
    #[inline]
    pub(crate) fn next_token(&mut self, text: &[u8]) -> Option<u8> {
        loop {
            if self.within == Within::String {
                self.at = string::plain_end(text, self.at);
            }
            let byte = *text.get(self.at)?;
            self.within = match (self.within, byte) {
                (Within::Nothing, b'/') => Within::Slash,
                (Within::Nothing, _) if is_blank(byte) => Within::Nothing,
                (Within::Nothing, _) => return Some(byte),
                (Within::String, b'"')
                | (Within::Star, b'/')
                | (Within::LineComment, b'\n' | b'\r') => Within::Nothing,
                (Within::String, b'\\') => Within::Escape,
                (Within::String | Within::Escape, _) => Within::String,
                (Within::Slash, b'/' | b'*') => {
                    self.has_comments = true;
                    if byte == b'/' { Within::LineComment } else { Within::BlockComment }
                }
                (Within::Slash, _) => {
                    self.within = Within::Nothing;
                    return Some(byte);
                }
                (Within::LineComment, _) => Within::LineComment,
                (Within::BlockComment | Within::Star, b'*') => Within::Star,
                (Within::BlockComment | Within::Star, _) => Within::BlockComment,
            };
            self.at += 1;
        }
    }
}
