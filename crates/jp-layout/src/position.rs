//! Lines and columns, in a form that adds up over the pieces of a stream.

use std::fmt;
use std::ops::Add;
use std::sync::OnceLock;

/// The distance from the start of a text: whole lines, then characters. Displays counting from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    lines: usize,
    characters: usize,
}

impl Position {
    /// The position at the end of `text`.
    pub fn after(text: &[u8]) -> Self {
        let line_start = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
        Self {
            lines: bytecount::count(&text[..line_start], b'\n'),
            characters: bytecount::num_chars(&text[line_start..]),
        }
    }

    /// This many characters earlier on its line.
    #[must_use]
    pub fn back(self, characters: usize) -> Self {
        Self { characters: self.characters.saturating_sub(characters), ..self }
    }

    /// Counted from 1.
    pub fn line(self) -> usize {
        self.lines + 1
    }

    /// Counted in characters from 1.
    pub fn column(self) -> usize {
        self.characters + 1
    }
}

impl Add for Position {
    type Output = Self;

    fn add(self, further: Self) -> Self {
        match further.lines {
            0 => Self { characters: self.characters + further.characters, ..self },
            lines => Self { lines: self.lines + lines, ..further },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line(), self.column())
    }
}

/// The positions of evenly spaced bytes of one text, which are counted when the first is needed.
#[derive(Debug, Default)]
pub struct Milestones(OnceLock<Vec<Position>>);

impl Milestones {
    /// No byte is further than this from a milestone.
    const STRIDE: usize = 256;

    /// The position of a byte of `text`, which is the same in every call.
    pub fn position(&self, text: &[u8], offset: usize) -> Position {
        let count = || {
            let mut all = vec![Position::default()];
            for (index, stretch) in text.chunks_exact(Self::STRIDE).enumerate() {
                all.push(all[index] + Position::after(stretch));
            }
            all
        };
        let rest = Position::after(&text[offset - offset % Self::STRIDE..offset]);
        if offset < Self::STRIDE {
            rest
        } else {
            self.0.get_or_init(count)[offset / Self::STRIDE] + rest
        }
    }
}
