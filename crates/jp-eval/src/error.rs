//! Why an evaluation failed.

use std::fmt;

use jp_functions::FunctionError;
use jp_functions::pattern::PatternError;
use jp_syntax::CompileError;
use jp_syntax::ast::FunctionName;
use jp_value::CopyError;

/// Why a compiled query gave no answer. With the standard functions and options, that is always a
/// limit.
#[derive(Debug)]
pub struct EvalError(Box<Cause>);

/// The sort of an [`EvalError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EvalErrorKind {
    /// The document is deeper than [`Limits::max_depth`](crate::Limits::max_depth).
    DepthLimit,
    /// The work is more than [`Limits::max_steps`](crate::Limits::max_steps).
    WorkLimit,
    /// There are more results than [`Limits::max_results`](crate::Limits::max_results).
    ResultLimit,
    /// A pattern is too large to compile, or to run on this text.
    PatternLimit,
    /// A pattern from the document is invalid, and the options make that an error.
    InvalidPattern,
    /// A custom function failed. See [`EvalError::function_error`].
    Function,
    /// The query selects names with `~`, which this call cannot return.
    SelectsNames,
    /// A number does not fit a `serde_json::Value`.
    NumberOutOfRange,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("the document is nested deeper than the depth limit of {0}")]
    Depth(usize),
    #[error("the query needs more than the work limit of {0} steps")]
    Work(usize),
    #[error("the query selects more than the result limit of {0} nodes")]
    Results(usize),
    #[error("{0}")]
    Pattern(PatternError),
    #[error("`{0}` failed: {1}")]
    Function(FunctionName, FunctionError),
    #[error("the query selects names with `~`, which only `selections` can return")]
    SelectsNames,
    #[error("{0}")]
    Copy(CopyError),
}

impl EvalError {
    /// What sort of failure this is.
    pub fn kind(&self) -> EvalErrorKind {
        match *self.0 {
            Cause::Depth(_) | Cause::Copy(CopyError::DepthLimit(_)) => EvalErrorKind::DepthLimit,
            Cause::Work(_) => EvalErrorKind::WorkLimit,
            Cause::Results(_) => EvalErrorKind::ResultLimit,
            Cause::Pattern(PatternError::SizeLimit) => EvalErrorKind::PatternLimit,
            Cause::Pattern(_) => EvalErrorKind::InvalidPattern,
            Cause::Function(..) => EvalErrorKind::Function,
            Cause::SelectsNames => EvalErrorKind::SelectsNames,
            Cause::Copy(_) => EvalErrorKind::NumberOutOfRange,
        }
    }

    /// The error that a custom function returned, to downcast. Its message is part of this one's.
    pub fn function_error(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        if let Cause::Function(_, error) = &*self.0 { Some(&**error) } else { None }
    }

    #[cold]
    pub(crate) fn new(cause: Cause) -> Self {
        Self(Box::new(cause))
    }

    #[cold]
    pub(crate) fn in_function(name: &FunctionName, error: FunctionError) -> Self {
        Self::new(match error.downcast() {
            Ok(error) => Cause::Pattern(*error),
            Err(error) => Cause::Function(name.clone(), error),
        })
    }
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for EvalError {}

/// Why a query of a [`QuerySet`](crate::QuerySet) gave no answer, and which one that is.
#[derive(Debug, thiserror::Error)]
#[error("query {query} of the set: {error}")]
pub struct SetError {
    query: usize,
    error: EvalError,
}

impl SetError {
    #[cold]
    pub(crate) fn new(query: usize, error: EvalError) -> Self {
        Self { query, error }
    }

    /// The query's number in the set.
    pub fn query(&self) -> usize {
        self.query
    }

    /// The error that the query gives alone.
    pub fn error(&self) -> &EvalError {
        &self.error
    }

    /// The same, by value.
    // Not a `From`: where `?` has only `EvalError` itself to convert from, programs need not name it.
    pub fn into_error(self) -> EvalError {
        self.error
    }
}

impl From<SetError> for Error {
    fn from(error: SetError) -> Self {
        Self::Eval(error.error)
    }
}

/// A [`NodeList`](crate::NodeList) did not have the number of nodes that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one node, found {found}")]
#[non_exhaustive]
pub struct CountError {
    /// How many it had.
    pub found: usize,
}

/// Why [`query`](crate::query), which compiles and runs, failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The query was refused.
    #[error(transparent)]
    Compile(#[from] CompileError),
    /// The evaluation failed.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// The nodelist did not have the one node that the caller then asked for.
    #[error(transparent)]
    Count(#[from] CountError),
}
