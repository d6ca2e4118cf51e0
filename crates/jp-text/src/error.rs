//! Why a text could not be read, and where.

use std::fmt;

/// Why a text could not be read or deserialized. Displays with its line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    offset: usize,
    line: usize,
    column: usize,
}

/// What went wrong. Displays as a message without a position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text ends inside a document or a comment. More bytes could still make it valid.
    #[error("unexpected end of input")]
    UnexpectedEnd,
    /// The bytes are not UTF-8.
    #[error("the text is not valid UTF-8")]
    NotUtf8,
    /// The grammar calls for something else.
    #[error("expected {expected}, found {found:?}")]
    #[non_exhaustive]
    Unexpected {
        /// What could stand here, in words.
        expected: &'static str,
        /// What does.
        found: char,
    },
    /// A number breaks the grammar, as `01` and `1.e3` do.
    #[error("invalid number")]
    InvalidNumber,
    /// A backslash starts no escape of JSON.
    #[error("invalid escape")]
    InvalidEscape,
    /// A `\u` escape is half of a surrogate pair, and so no character.
    #[error("the escape is half of a surrogate pair")]
    LoneSurrogate,
    /// A string holds a raw control character, such as a line end.
    #[error("a control character in a string must be escaped")]
    ControlCharacter,
    /// There is a comment, and [`Parser::allow_comments`](crate::Parser::allow_comments) is off.
    #[error("JSON does not allow comments")]
    Comment,
    /// There is a trailing comma, and the same option is off.
    #[error("JSON does not allow a trailing comma")]
    TrailingComma,
    /// One document is longer than this many bytes.
    #[error("the document is larger than the size limit of {0} bytes")]
    SizeLimit(usize),
    /// A value to be deserialized has more levels than this.
    #[error("the value is nested deeper than the depth limit of {0} for deserializing")]
    DepthLimit(usize),
    /// A value does not fit the type that it is deserialized into, for this reason.
    #[error("{0}")]
    Mismatch(String),
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, text: &[u8], offset: usize) -> Self {
        let position = jp_layout::Position::after(&text[..offset]);
        Self(Box::new(Details { kind, offset, line: position.line(), column: position.column() }))
    }

    /// Gives a position to an error that serde made without one.
    #[cold]
    pub(crate) fn or_at(self, text: &str, offset: usize) -> Self {
        if self.0.line == 0 { Self::new(self.0.kind, text.as_bytes(), offset) } else { self }
    }

    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// How many bytes of the text precede the fault.
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of the fault, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            0 => self.kind().fmt(f),
            line => write!(f, "{} at line {line}, column {}", self.kind(), self.column()),
        }
    }
}

impl std::error::Error for Error {}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        let kind = ErrorKind::Mismatch(message.to_string());
        Self(Box::new(Details { kind, offset: 0, line: 0, column: 0 }))
    }
}
