//! Why a text could not be read, and where.

/// Why a text could not be read: its `kind`, and its `offset`, `line` and `column`.
pub type Error = jp_layout::Fault<ErrorKind>;

/// What went wrong. Displays as a message without a position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not TOML, for this reason.
    #[error("invalid TOML: {0}")]
    Syntax(String),
}
