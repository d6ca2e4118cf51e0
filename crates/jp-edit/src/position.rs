//! Lines and columns, for any number of places in one text.

use std::fmt;
use std::sync::OnceLock;

use jp_layout::Position as Distance;

use crate::{Error, ErrorKind};

/// No position is further than this many bytes from one that is known.
const STRIDE: usize = 256;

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

/// A text, and the positions of evenly spaced bytes in it, which are counted when the first is asked for.
#[derive(Debug)]
pub(crate) struct Source<'text> {
    pub(crate) text: &'text str,
    /// Where it starts to show: no editor gives a byte-order mark a column.
    pub(crate) start: usize,
    milestones: OnceLock<Vec<Distance>>,
}

impl<'text> Source<'text> {
    pub(crate) fn new(text: &'text str) -> Self {
        let start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        Self { text, start, milestones: OnceLock::new() }
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let visible = &self.text.as_bytes()[self.start..];
        let offset = offset.min(self.text.len()).saturating_sub(self.start);
        let milestones = self.milestones.get_or_init(|| {
            let mut all = vec![Distance::default()];
            for (index, stretch) in visible.chunks_exact(STRIDE).enumerate() {
                all.push(all[index] + Distance::after(stretch));
            }
            all
        });
        let rest = &visible[offset - offset % STRIDE..offset];
        let distance = milestones[offset / STRIDE] + Distance::after(rest);
        Position { line: distance.line(), column: distance.column() }
    }

    /// The error of this kind at a byte.
    pub(crate) fn error(&self, kind: ErrorKind, offset: usize) -> Error {
        Error::from(kind).at(offset, self.position(offset))
    }
}
