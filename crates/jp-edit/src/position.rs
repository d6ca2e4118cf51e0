//! Lines and columns, for any number of places in one text.

use std::fmt;

use jp_layout::Milestones;

use crate::{Error, ErrorKind};

/// A line and a column. Displays as `12:9`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Position {
    /// Counted from 1.
    pub fn line(self) -> usize {
        self.line
    }

    /// Counted in characters from 1.
    pub fn column(self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A text in which the position of any byte is quickly found.
#[derive(Debug)]
pub(crate) struct Source<'text> {
    pub(crate) text: &'text str,
    /// Where it starts to show: no editor gives a byte-order mark a column.
    pub(crate) start: usize,
    milestones: Milestones,
}

impl<'text> Source<'text> {
    pub(crate) fn new(text: &'text str) -> Self {
        let start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        Self { text, start, milestones: Milestones::default() }
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let visible = &self.text.as_bytes()[self.start..];
        let offset = offset.min(self.text.len()).saturating_sub(self.start);
        let distance = self.milestones.position(visible, offset);
        Position { line: distance.line(), column: distance.column() }
    }

    /// The error of this kind at a byte.
    pub(crate) fn error(&self, kind: ErrorKind, offset: usize) -> Error {
        Error::from(kind).at(offset, self.position(offset)).explained(self.text, offset)
    }
}
