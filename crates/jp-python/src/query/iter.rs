//! A query that is paused between its results.

use std::rc::Rc;

use jp_eval::IterSelections;
use pyo3::exceptions::{PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use self_cell::self_cell;

use super::{Lineage, Node, Query};
use crate::error::Result;
use crate::object::{Object, Purpose, Reader};

type Walk<'a> = IterSelections<'a, 'a, Object<'a>>;

self_cell!(
    struct Paused {
        owner: (Py<Query>, Rc<Reader>),
        #[not_covariant]
        dependent: Walk,
    }
);

/// The iterator of `Query.iter`.
#[pyclass(module = "jp_query._native")]
pub(crate) struct Nodes {
    /// Dropped at the end, to let go of the data.
    paused: Option<Paused>,
    lineage: Lineage,
}

#[expect(unsafe_code, reason = "like a generator, it may be resumed on another thread")]
// SAFETY: Nothing in it belongs to one thread, and Python uses and drops it only under the GIL.
unsafe impl Send for Nodes {}
#[expect(unsafe_code, reason = "PyO3 asks this of every class")]
// SAFETY: Only the collector reads it through a shared reference, under the GIL.
unsafe impl Sync for Nodes {}

impl Nodes {
    pub(super) fn new(query: Py<Query>, data: &Bound<'_, PyAny>) -> Result<Self> {
        let reader = Reader::new(data.py(), Purpose::Select, query.get().reach);
        let paused = Paused::try_new((query, reader), |(query, reader)| {
            reader.run(|| Ok(query.get().compiled.iter_selections(reader.root(data))))
        })?;
        Ok(Self { paused: Some(paused), lineage: Lineage::default() })
    }
}

#[pymethods]
impl Nodes {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        let Some((query, reader)) = self.paused.as_ref().map(Paused::borrow_owner) else {
            return Ok(());
        };
        visit.call(query)?;
        reader.traverse(&visit)?;
        self.lineage.0.iter().try_for_each(|node| visit.call(node))
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Py<Node>>> {
        let Some(paused) = &mut self.paused else { return Ok(None) };
        let next = paused.with_dependent_mut(|(_, reader), walk| {
            reader.run(|| walk.next().map(|found| self.lineage.selection(&found?)).transpose())
        });
        if !matches!(next, Ok(Some(_))) {
            (self.paused, self.lineage) = Default::default();
        }
        next.map_err(|raised| {
            // As in a generator (PEP 479), it must not pass for the end of the results.
            if !raised.0.is_instance_of::<PyStopIteration>(py) {
                return raised.0;
            }
            let error = PyRuntimeError::new_err("a function raised StopIteration");
            error.set_cause(py, Some(raised.0));
            error
        })
    }
}
