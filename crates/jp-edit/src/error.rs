//! The one error type.

use std::fmt;

use jp_eval::NormalizedPath;

use crate::{Conflict, Position};

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// Why a text could not be read or edited. Displays with all that it knows of the place.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    step: Option<usize>,
    /// Whether the message has to say which step it was.
    is_one_of_several: bool,
    place: Option<(usize, Position)>,
    path: Option<NormalizedPath<'static>>,
    hint: Option<String>,
}

/// What went wrong. Displays as a message without a position.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// This name, or that of this file, tells no format.
    #[error("no format is known for {0:?}")]
    UnknownFormat(String),
    /// The text is not JSON.
    #[error(transparent)]
    Json(jp_text::ErrorKind),
    /// The text is not YAML.
    #[cfg(feature = "yaml")]
    #[error(transparent)]
    Yaml(jp_yaml::ErrorKind),
    /// The text is not TOML.
    #[cfg(feature = "toml")]
    #[error(transparent)]
    Toml(jp_toml::ErrorKind),
    /// A query failed, or a change cannot be made or written.
    #[error(transparent)]
    Patch(jp_patch::Error),
    /// The text is blank, and the edit needs a document to add to or to test.
    #[error("there is no document in it")]
    NoDocument,
    /// [`Edit::inside`](crate::Edit::inside) selects something else than a string with a document.
    #[error("this is not a string that holds a JSON, YAML or TOML document")]
    NothingInside,
    /// The edit of the document in a string failed. That error's position is within the string.
    #[error("in the string: {0}")]
    Inside(Error),
    /// The new front matter would hold a line that ends it.
    #[error("a line of the new front matter would end it")]
    FenceInFrontMatter,
    /// [`Edit::patches`](crate::Edit::patches) does not have one patch for each document.
    #[error("there are {patches} patches, but the number of documents is {documents}")]
    #[non_exhaustive]
    PatchCount {
        /// How many patches there are.
        patches: usize,
        /// How many documents there are.
        documents: usize,
    },
    /// The text and the wanted value of a sync have both changed these places since its base.
    #[error("{}", crate::wanted::list(.0))]
    Conflicts(Vec<Conflict>),
    /// The wanted value of a sync has no document.
    #[error("the wanted value has no document")]
    NothingWanted,
    /// A sync without a base would drop documents, and is not [forced](crate::Wanted::forced).
    #[error("the wanted value lacks {documents} of the documents, which would be dropped")]
    #[non_exhaustive]
    WouldDrop {
        /// How many.
        documents: usize,
    },
    /// A type or a format holds one document, and there would be another number of them.
    #[error("there is room for one document, not for {documents}")]
    #[non_exhaustive]
    NotOneDocument {
        /// How many there would be.
        documents: usize,
    },
    /// A sync adds or moves documents, and that cannot be written, for this reason.
    #[error("documents would be added or moved, but {0}")]
    Unarrangeable(&'static str),
    /// The source of a copy or a move has more than one match.
    #[error("the source has to be one value, but selects {} and {}", first.short(), second.short())]
    #[non_exhaustive]
    SeveralSources {
        /// The first match.
        first: NormalizedPath<'static>,
        /// The next.
        second: NormalizedPath<'static>,
    },
    /// The destination of a move gives no place, or several.
    #[error("a value can move to exactly one place, but the destination gives {places}")]
    #[non_exhaustive]
    NotOnePlace {
        /// How many it gives.
        places: usize,
    },
    /// A move would overwrite a value.
    #[error("another value is here already")]
    Occupied,
    /// An element cannot be sorted among the others, for this reason.
    #[error("this cannot be sorted: {0}")]
    Unordered(String),
    /// A comment would make JSON invalid.
    #[error("JSON cannot have a comment, unless it has one already or is read as jsonc")]
    CommentInJson,
    /// A value does not fit the type that it is deserialized into, for this reason.
    #[error("{0}")]
    Mismatch(String),
    /// The function of [`Edit::update`](crate::Edit::update) failed with this.
    #[error(transparent)]
    Update(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The same, to keep.
    pub fn into_kind(self) -> ErrorKind {
        self.0.kind
    }

    /// The index of the step at fault, counted from zero.
    pub fn step(&self) -> Option<usize> {
        self.0.step
    }

    /// Where the text is at fault. If an edit fails in one of several documents, that starts here.
    pub fn position(&self) -> Option<Position> {
        self.0.place.map(|(_, position)| position)
    }

    /// The same place, in bytes.
    pub fn offset(&self) -> Option<usize> {
        self.0.place.map(|(offset, _)| offset)
    }

    /// The value that could not be deserialized, or the match within which a step failed.
    pub fn path(&self) -> Option<&NormalizedPath<'static>> {
        self.0.path.as_ref()
    }

    /// The likely cause of a syntax error: which bracket or quote is open, or which indentation is off.
    ///
    /// ```
    /// let error = jp_edit::Text::parse(r#"{"a": [1, 2}"#, jp_edit::Format::Json).unwrap_err();
    /// assert_eq!(error.hint(), Some("the `[` at line 1, column 7 is not closed"));
    /// ```
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Looks for the cause of a syntax error at `offset`.
    pub(crate) fn explained(mut self, text: &str, offset: usize) -> Self {
        self.0.hint = crate::hint::for_fault(self.kind(), text.as_bytes(), offset);
        self
    }

    pub(crate) fn in_step(mut self, index: usize, count: usize) -> Self {
        (self.0.step, self.0.is_one_of_several) = (Some(index), count > 1);
        self
    }

    pub(crate) fn at(mut self, offset: usize, position: Position) -> Self {
        self.0.place = Some((offset, position));
        self
    }

    /// Gives the path, unless there is one already. The root's goes without saying.
    pub(crate) fn within(mut self, path: &NormalizedPath<'_>) -> Self {
        if self.0.path.is_none() && !path.keys().is_empty() {
            self.0.path = Some(path.clone().into_owned());
        }
        self
    }
}

#[cfg(feature = "unstable")]
impl ErrorKind {
    /// The [hint](Error::hint) for a syntax error of this kind at `offset` in a whole text.
    pub fn hint_at(&self, text: &[u8], offset: usize) -> Option<String> {
        crate::hint::for_fault(self, text, offset)
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Self {
        let (step, place, path) = (None, None, None);
        Self(Box::new(Details { kind, step, is_one_of_several: false, place, path, hint: None }))
    }
}

/// Lets `?` pass on the errors of the crates below.
macro_rules! from_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                ErrorKind::Patch(error.into()).into()
            }
        }
    )*};
}

from_errors!(jp_patch::Error, jp_patch::ErrorKind, jp_eval::CompileError, jp_eval::EvalError);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.0.step.filter(|_| self.0.is_one_of_several) {
            write!(f, "step {}: ", index + 1)?;
        }
        if let Some(path) = self.path() {
            write!(f, "in {}: ", path.short())?;
        }
        self.kind().fmt(f)?;
        let Some(position) = self.position() else { return Ok(()) };
        let lead = if self.0.step.is_some() { ", in the document at" } else { " at" };
        write!(f, "{lead} line {}, column {}", position.line(), position.column())
    }
}

impl std::error::Error for Error {}
