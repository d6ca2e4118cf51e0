//! The exception for each error of the libraries. The classes are in `_errors.py`.

use jp_eval::{CompileError, EvalError, EvalErrorKind};
use jp_patch::{ErrorKind, Pointer};
use jp_value::CopyError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(jp_query._errors, ConflictError);
import_exception!(jp_query._errors, EvaluationError);
import_exception!(jp_query._errors, LimitError);
import_exception!(jp_query._errors, NoMatchError);
import_exception!(jp_query._errors, ParseError);
import_exception!(jp_query._errors, PatchError);
import_exception!(jp_query._errors, PatchTestError);
import_exception!(jp_query._errors, PointerError);
import_exception!(jp_query._errors, QueryError);
import_exception!(jp_query._errors, RowError);

pub(crate) type Result<T = ()> = std::result::Result<T, Raised>;

/// An exception that `?` can make from the libraries' errors.
pub(crate) struct Raised(pub(crate) PyErr);

impl Raised {
    /// The failure of an edit, with `lead` before its message.
    #[cold]
    pub(crate) fn in_edit(error: &jp_edit::Error, lead: &str) -> Self {
        Self(in_edit(error, format!("{lead}{error}")))
    }

    /// The failure of one query of several. What a user's function raised only gets a note.
    #[cold]
    pub(crate) fn in_query(error: &EvalError, label: &str) -> Self {
        let exception = failure(error, format!("{label}: {error}"));
        if error.function_error().is_some() {
            // Python 3.10 has no notes.
            Python::attach(|py| {
                _ = exception.value(py).call_method1("add_note", (format!("in {label}"),));
            });
        }
        Self(exception)
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

impl From<&CompileError> for Raised {
    fn from(error: &CompileError) -> Self {
        Self(refusal(error))
    }
}

impl From<EvalError> for Raised {
    fn from(error: EvalError) -> Self {
        Self(failure(&error, error.to_string()))
    }
}

impl From<CopyError> for Raised {
    fn from(error: CopyError) -> Self {
        Self(LimitError::new_err(error.to_string()))
    }
}

impl From<jp_pointer::ParseError> for Raised {
    fn from(error: jp_pointer::ParseError) -> Self {
        Self(PointerError::new_err(error.to_string()))
    }
}

impl From<jp_pointer::ResolveError> for Raised {
    fn from(error: jp_pointer::ResolveError) -> Self {
        Self(NoMatchError::new_err(error.to_string()))
    }
}

impl From<jp_patch::Error> for Raised {
    fn from(error: jp_patch::Error) -> Self {
        Self(misfit(&error, error.to_string()))
    }
}

impl From<jp_edit::Error> for Raised {
    fn from(error: jp_edit::Error) -> Self {
        Self::in_edit(&error, "")
    }
}

fn in_edit(error: &jp_edit::Error, message: String) -> PyErr {
    use jp_edit::ErrorKind::{Conflicts, Inside, Json, Patch, Toml, Update, Yaml};
    match error.kind() {
        Json(_) | Toml(_) | Yaml(_) => {
            let (line, column) = error.position().map(|it| (it.line(), it.column())).unzip();
            ParseError::new_err((message, line, column))
        }
        Patch(cause) => misfit(cause, message),
        Conflicts(all) => ConflictError::new_err((
            message,
            all.iter().map(|it| it.path().to_owned()).collect::<Vec<_>>(),
        )),
        Inside(cause) => in_edit(cause, message),
        Update(cause) if let Some(raised) = cause.downcast_ref::<PyErr>() => {
            Python::attach(|py| raised.clone_ref(py))
        }
        _ => PatchError::new_err((
            message,
            None::<usize>,
            error.path().map(|it| Pointer::from(it).to_string()),
        )),
    }
}

fn misfit(error: &jp_patch::Error, message: String) -> PyErr {
    let details = (message, error.operation(), error.path().map(ToString::to_string));
    match error.kind() {
        ErrorKind::Compile(error) => refusal(error),
        ErrorKind::Eval(error) => failure(error, details.0),
        ErrorKind::TestFailed(_) => PatchTestError::new_err(details),
        ErrorKind::DepthLimit(_)
        | ErrorKind::CopiedNodesLimit(_)
        | ErrorKind::CopiedBytesLimit(_)
        | ErrorKind::SubstitutionLimit(_)
        | ErrorKind::PathBytesLimit(_) => LimitError::new_err(details.0),
        _ => PatchError::new_err(details),
    }
}

fn refusal(error: &CompileError) -> PyErr {
    let hint = error.hint().map(str::to_owned);
    QueryError::new_err((error.to_string(), error.line(), error.column(), hint))
}

fn failure(error: &EvalError, message: String) -> PyErr {
    use EvalErrorKind::{DepthLimit, PatternLimit, ResultLimit, WorkLimit};
    if let Some(raised) = error.function_error().and_then(|error| error.downcast_ref::<PyErr>()) {
        return Python::attach(|py| raised.clone_ref(py));
    }
    match error.kind() {
        DepthLimit | WorkLimit | ResultLimit | PatternLimit => LimitError::new_err(message),
        _ => EvaluationError::new_err(message),
    }
}
