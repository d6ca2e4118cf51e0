//! Why a text could not be read, and where.

jp_layout::define_error!(ErrorKind);

/// What went wrong. Displays as a message without a position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not TOML, for this reason.
    #[error("invalid TOML: {0}")]
    Syntax(String),
}
