//! An error with its place in a text.

use std::fmt;

use crate::line_and_column;

/// Why a text could not be read. Displays with its line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault<Kind> {
    kind: Kind,
    offset: usize,
    line: usize,
    column: usize,
}

/// The error for a fault at `offset` in `text`.
#[cold]
pub fn fault<Kind>(kind: Kind, text: &str, offset: usize) -> Fault<Kind> {
    let offset = offset.min(text.len());
    let (line, column) = line_and_column(text.as_bytes(), offset);
    Fault { kind, offset, line, column }
}

impl<Kind> Fault<Kind> {
    /// What went wrong.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// How many bytes of the text precede the fault.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the fault, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl<Kind: fmt::Display> fmt::Display for Fault<Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at line {}, column {}", self.kind, self.line, self.column)
    }
}

impl<Kind: fmt::Debug + fmt::Display> std::error::Error for Fault<Kind> {}
