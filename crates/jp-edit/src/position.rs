//! Lines and columns, for any number of places in one text.

use std::fmt;
use std::sync::OnceLock;

use jp_layout::Position as Distance;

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

/// The positions of evenly spaced bytes, which are counted when the first is asked for.
#[derive(Debug, Default)]
pub(crate) struct Milestones(OnceLock<Vec<Distance>>);

impl Milestones {
    /// The position of a byte of `text`, which is the same in every call.
    pub(crate) fn position(&self, text: &str, offset: usize) -> Position {
        // No editor gives a byte-order mark a column.
        let visible = text.strip_prefix('\u{feff}').unwrap_or(text).as_bytes();
        let offset = offset.min(text.len()).saturating_sub(text.len() - visible.len());
        let milestones = self.0.get_or_init(|| {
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
}
