//! Writing a node without its whitespace and comments.

use std::convert::Infallible;
use std::fmt;

use crate::Node;
use crate::token::{self, is_blank};

impl Node<'_> {
    /// Appends the value as compact JSON, at any depth. Numbers, escapes and repeated names stay as
    /// they are written. This is what [`Display`](fmt::Display) writes, only faster.
    pub fn write_compact(self, output: &mut Vec<u8>) {
        let Ok(()) = self.compact_pieces(|piece| {
            output.extend_from_slice(piece.as_bytes());
            Ok::<(), Infallible>(())
        });
    }

    /// Hands over the longest stretches of the text that need no change.
    #[inline]
    fn compact_pieces<E>(self, mut write: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
        let (text, bytes) = (self.document.text, self.bytes());
        let mut written = self.start();
        for pair in self.document.entries[self.position..=self.last().position].windows(2) {
            let (previous, next) = (pair[0].start(), pair[1].start());
            let closes = matches!(bytes[next], b']' | b'}');
            // Whitespace and `//` comments end in a blank, and the other comments in a slash.
            let ends_trivia = |byte| is_blank(byte) || byte == b'/';
            let is_compact = match bytes[next - 1] {
                b',' | b':' => !closes && !ends_trivia(bytes[next - 2]),
                byte => !ends_trivia(byte),
            };
            if is_compact {
                continue;
            }
            let end = token::end(bytes, previous);
            let separator = token::trivia_end(bytes, end);
            if closes || separator == next {
                write(&text[written..end])?;
            } else if separator == end {
                write(&text[written..=end])?;
            } else {
                write(&text[written..end])?;
                write(&text[separator..=separator])?;
            }
            written = next;
        }
        write(&text[written..self.span().end])
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.compact_pieces(|piece| f.write_str(piece))
    }
}
