//! Why a text could not be read, and where.

jp_layout::define_error!(ErrorKind);

/// What went wrong. Displays as a message without a position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not YAML, for this reason.
    #[error("invalid YAML: {0}")]
    Syntax(String),
    /// One document was asked for, and a second starts here.
    #[error("there is more than one document; a `Stream` reads them all")]
    SeveralDocuments,
    /// An alias lies within its own anchor.
    #[error("JSON cannot hold a value that contains itself")]
    Cycle,
    /// Aliases would add more than this many bytes: 64 MiB, or 100 times the text if that is more.
    #[error("aliases expand past the limit of 64 MiB, or 100 times the file")]
    AliasLimit(usize),
    /// A node lies more levels down than this.
    #[error("YAML has a depth limit of {0}")]
    DepthLimit(usize),
    /// The text is longer than this many bytes.
    #[error("the text is larger than the size limit of {0} bytes")]
    SizeLimit(usize),
}
