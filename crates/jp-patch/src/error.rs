//! The one error type.

use std::fmt;

use jp_pointer::{ParseError, Pointer, ResolveError};
use jp_value::{BuildError, CopyError, Kind};

/// Why a patch could not be read, made or applied. Its message escapes control characters.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    operation: Option<usize>,
    path: Option<Pointer<'static>>,
    /// An overlay's action, and its target if it has one.
    action: Option<(usize, Option<Box<str>>)>,
    origin: Option<Pointer<'static>>,
}

/// What went wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The patch breaks the format, for this reason.
    #[error("{0}")]
    Malformed(String),
    /// A `path` or `from` cannot be followed.
    #[error(transparent)]
    Unresolved(#[from] ResolveError),
    /// A `test` failed.
    #[error("test failed: {0}")]
    TestFailed(TestFailure),
    /// A `move` leads into the value that it moves.
    #[error("a value cannot be moved into itself")]
    MoveIntoItself,
    /// The whole document would be removed.
    #[error("the root cannot be removed")]
    RemoveRoot,
    /// The document's format cannot hold a value.
    #[error(transparent)]
    Unrepresentable(#[from] BuildError),
    /// A merge patch would have to set a member to null, which it cannot.
    #[error("a merge patch cannot set a member to null")]
    NullMember,
    /// One member or element has two different edits.
    #[error("two different edits of one value conflict")]
    Conflict,
    /// A member would be renamed to this name, which its object has already.
    #[error("cannot rename to {0:?}: the object has a member of that name")]
    NameTaken(String),
    /// The root or an element would be renamed.
    #[error("only a member of an object can be renamed")]
    NotAMember,
    /// An edit needs one type of value and has another.
    #[error("the edit needs a value of type {expected}, not {found}")]
    #[non_exhaustive]
    WrongKind {
        /// The type that it needs.
        expected: Kind,
        /// The type that it has.
        found: Kind,
    },
    /// A splice's range is reversed or passes the end of its array.
    #[error("the range does not fit the array of length {len}")]
    #[non_exhaustive]
    BadRange {
        /// The array's length.
        len: usize,
    },
    /// A node comes from a query on another document, or on a part of this one.
    #[error("the node was not selected from the root of the document being edited")]
    ForeignNode,
    /// A name selected with `~` would get an edit that only a value can have.
    #[error("a name selected with `~` can only be replaced or deleted")]
    NotAValue,
    /// An overlay's value cannot be merged into a value of the document.
    #[error("a value of type {value} cannot be merged into one of type {target}")]
    #[non_exhaustive]
    Incompatible {
        /// The type of the `update` or `copy` there.
        value: Kind,
        /// The type in the document.
        target: Kind,
    },
    /// The targets of an overlay's action are not all objects, all arrays or all primitives.
    #[error("the target selects values of both type {first} and type {other}")]
    #[non_exhaustive]
    MixedTargets {
        /// The type of the first.
        first: Kind,
        /// The type of one that is unlike it.
        other: Kind,
    },
    /// An overlay's `copy` selects this many nodes.
    #[error("`copy` must select one node, but selects {0}")]
    CopySource(usize),
    /// An overlay would have to change the structure of the root, which it cannot.
    #[error("an overlay cannot change the root from type {old} to type {new}")]
    #[non_exhaustive]
    RootChanged {
        /// The type before.
        old: Kind,
        /// The type after.
        new: Kind,
    },
    /// A query in an extended patch or an overlay is refused.
    #[cfg(feature = "query")]
    #[error(transparent)]
    Compile(#[from] jp_eval::CompileError),
    /// A query could not be evaluated.
    #[cfg(feature = "query")]
    #[error(transparent)]
    Eval(#[from] jp_eval::EvalError),
    /// The depth limit was passed.
    #[error("the value is nested deeper than the depth limit of {0}")]
    DepthLimit(usize),
    /// The limit on the nodes that one patch copies was passed.
    #[error("the patch copies more than the copy limit of {0} nodes")]
    CopiedNodesLimit(usize),
    /// The limit on the bytes that one patch copies was passed.
    #[error("the patch copies more than the copy limit of {0} bytes")]
    CopiedBytesLimit(usize),
    /// The limit on the bytes in the paths of a derived patch was passed.
    #[error("the patch would need more than the path limit of {0} bytes")]
    PathBytesLimit(usize),
    /// A substitution would take more than this many bytes.
    #[error("the replacement would take more than the limit of {0} bytes")]
    SubstitutionLimit(usize),
    /// A text is not a pointer. Only `?` gives this: in a patch, that is [`Malformed`](Self::Malformed).
    #[error(transparent)]
    BadPointer(#[from] ParseError),
    /// A nodelist did not have the one node that the caller asked for.
    #[cfg(feature = "query")]
    #[error(transparent)]
    Count(#[from] jp_eval::CountError),
}

/// Why a `test` failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TestFailure {
    /// It found another value.
    #[error("the value differs")]
    Different,
    /// Its pointer cannot be followed.
    #[error(transparent)]
    Unresolved(ResolveError),
    /// Its query, in an extended patch, selects nothing.
    #[error("the query matches nothing")]
    NoMatch,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The index of the operation at fault, counted from zero.
    pub fn operation(&self) -> Option<usize> {
        self.0.operation
    }

    /// That operation's `path`, or the location of the edit at fault.
    pub fn path(&self) -> Option<&Pointer<'static>> {
        self.0.path.as_ref()
    }

    /// The index of an overlay's action at fault, counted from zero.
    pub fn action(&self) -> Option<usize> {
        self.0.action.as_ref().map(|(index, _)| *index)
    }

    /// The part of an overlay that is at fault. In a text, its span gives the line.
    pub fn origin(&self) -> Option<&Pointer<'static>> {
        self.0.origin.as_ref()
    }

    #[cfg(feature = "query")]
    pub(crate) fn in_action(mut self, index: usize, target: Option<&str>) -> Self {
        self.0.action = Some((index, target.map(Box::from)));
        self.in_operation(None)
    }

    #[cfg(feature = "query")]
    pub(crate) fn originating(mut self, origin: Pointer<'static>) -> Self {
        self.0.origin = Some(origin);
        self
    }

    /// Restates an error about a part of a document for the whole of it.
    #[cfg(feature = "query")]
    pub(crate) fn below(self, part: &Pointer<'_>) -> Self {
        let Details { kind, path, .. } = *self.0;
        kind.at(part.join(&path.unwrap_or_default()))
    }

    pub(crate) fn in_operation(mut self, index: impl Into<Option<usize>>) -> Self {
        self.0.operation = index.into();
        self
    }
}

impl ErrorKind {
    /// The error of this kind about the value at `path`.
    #[cold]
    pub fn at(self, path: impl Into<Pointer<'static>>) -> Error {
        let mut error = Error::from(self);
        error.0.path = Some(path.into());
        error
    }

    #[cold]
    pub(crate) fn from_copy(error: CopyError) -> Self {
        match error {
            CopyError::DepthLimit(limit) => Self::DepthLimit(limit),
            other => BuildError::new(other.to_string()).into(),
        }
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, operation: None, path: None, action: None, origin: None }))
    }
}

/// Lets `?` pass on the errors that have a kind of their own.
macro_rules! from_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                ErrorKind::from(error).into()
            }
        }
    )*};
}

from_errors!(ParseError, ResolveError);
#[cfg(feature = "query")]
from_errors!(jp_eval::CompileError, jp_eval::EvalError, jp_eval::CountError);

#[cfg(feature = "query")]
impl From<jp_eval::SetError> for Error {
    fn from(error: jp_eval::SetError) -> Self {
        error.into_error().into()
    }
}

#[cfg(feature = "query")]
impl From<jp_eval::Error> for Error {
    fn from(error: jp_eval::Error) -> Self {
        match error {
            jp_eval::Error::Compile(error) => error.into(),
            jp_eval::Error::Eval(error) => error.into(),
            jp_eval::Error::Count(error) => error.into(),
            later => ErrorKind::Malformed(later.to_string()).into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.action {
            Some((index, Some(target))) => write!(f, "actions[{index}] ({}): ", printable(target))?,
            Some((index, None)) => write!(f, "actions[{index}]: ")?,
            None => {}
        }
        match (self.operation(), self.path().map(abridged)) {
            (Some(index), Some(path)) => write!(f, "operation {index} at {path}: ")?,
            (Some(index), None) => write!(f, "operation {index}: ")?,
            (None, Some(path)) => write!(f, "at {path}: ")?,
            (None, None) => {}
        }
        self.kind().fmt(f)
    }
}

impl std::error::Error for Error {}

/// Escapes control characters alone, so that a query's quotes stay as they were typed.
fn printable(text: &str) -> String {
    let shown = |it: char| if it.is_control() { it.escape_debug().to_string() } else { it.into() };
    text.chars().map(shown).collect()
}

/// A path that passes the depth limit would otherwise bury the message.
fn abridged(path: &Pointer<'_>) -> String {
    const SHOWN_BYTES: usize = 200;
    let text = path.as_str();
    let end = (0..=SHOWN_BYTES).rfind(|&end| text.is_char_boundary(end));
    let (shown, rest) = text.split_at(end.unwrap_or(0));
    format!("{shown:?}{}", if rest.is_empty() { "" } else { "..." })
}
