//! Why a text could not be read, and where.

use std::fmt;

jp_layout::define_error!(ErrorKind);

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
    /// Gives a position to an error that serde made without one.
    #[cold]
    pub(crate) fn or_at(self, text: &str, offset: usize) -> Self {
        if self.0.position.is_none() { Self::new(self.0.kind, text, offset) } else { self }
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        let kind = ErrorKind::Mismatch(message.to_string());
        Self(Box::new(Details { kind, offset: 0, position: None }))
    }
}
