//! Why a text is not a pointer.

/// A text that is not a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid pointer at byte {offset}: {kind}")]
pub struct ParseError {
    kind: ParseErrorKind,
    offset: usize,
}

/// What is wrong with a pointer's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// A token does not start with `/`.
    #[error("expected `/`")]
    MissingSlash,
    /// A `~` is not followed by `0` or `1`.
    #[error("`~` must be followed by 0 or 1; write `~0` for `~` and `~1` for `/`")]
    BadEscape,
    /// A URI fragment does not start with `#`.
    #[error("a URI fragment starts with `#`")]
    MissingHash,
    /// In a URI fragment, a `%` is not followed by two hexadecimal digits.
    #[error("`%` must be followed by two hexadecimal digits; write `%25` for `%`")]
    BadPercent,
    /// A URI fragment's percent-encoded bytes are not UTF-8.
    #[error("the percent-encoded bytes are not UTF-8")]
    NotUtf8,
    /// A relative pointer does not start with the number of levels to go up.
    #[error("expected the number of levels to go up, without a leading zero")]
    BadLevels,
    /// In a relative pointer, a sign is not followed by a positive number.
    #[error("expected a positive index offset, without a leading zero")]
    BadOffset,
}

impl ParseError {
    pub(crate) fn new(kind: ParseErrorKind, offset: usize) -> Self {
        Self { kind, offset }
    }

    /// What is wrong.
    pub fn kind(&self) -> ParseErrorKind {
        self.kind
    }

    /// Where it is wrong, in bytes from the start of the text.
    pub fn offset(&self) -> usize {
        self.offset
    }
}
