//! Raising an exception through code that cannot fail.
//!
//! Reading a Python object can raise, and Ctrl-C can come at any moment, but a `JsonLike` has no way
//! to say so. Any answer that it made up could contradict an earlier one. So it unwinds instead.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::error::{Raised, Result};

/// Leaves the innermost [`catching`] with this exception. Unlike a panic, it prints nothing.
#[cold]
pub(super) fn abort(exception: PyErr) -> ! {
    resume_unwind(Box::new(Raised(exception)))
}

/// Whatever `work` has half done is its own, and is dropped on the way out.
#[inline]
pub(super) fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|cause| Err(*cause.downcast().unwrap_or_else(|panic| resume_unwind(panic))))
}

#[inline]
pub(super) fn or_abort<T>(outcome: PyResult<T>) -> T {
    outcome.unwrap_or_else(|exception| abort(exception))
}

/// `None` if an object refuses `action`. An exception that does not come a second time is no
/// refusal, but that of a signal's handler, and must not be swallowed.
pub(super) fn unless_refused<T>(py: Python<'_>, action: impl Fn() -> PyResult<T>) -> Option<T> {
    match action() {
        Err(exception) if exception.is_instance_of::<PyException>(py) && action().is_err() => None,
        outcome => Some(or_abort(outcome)),
    }
}
