//! The native side of `QuerySet`, in which queries go by number.

use jp_eval::SetError;
use pyo3::prelude::*;

use super::{Lineage, Node, Query};
use crate::error::{QueryError, Raised, Result};
use crate::object::{Object, Reach, Reader};
use crate::stack;

/// Its owner keeps the queries alive.
#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct QuerySet {
    pub(crate) compiled: jp_eval::QuerySet,
    /// What errors call each query.
    labels: Vec<String>,
    pub(crate) reach: Reach,
}

#[pymethods]
impl QuerySet {
    #[new]
    pub(crate) fn new(labelled: Vec<(String, Py<Query>)>) -> PyResult<Self> {
        let (labels, queries): (Vec<_>, Vec<_>) = labelled.into_iter().unzip();
        let reach = queries.iter().map(|query| query.get().reach).reduce(Reach::max);
        let queries: Vec<_> = queries.iter().map(|query| query.get().compiled.clone()).collect();
        if let Some(query) = queries.iter().find(|query| query.selects_names()) {
            let message = format!("{query} selects names with `~`, so it can only run alone");
            return Err(QueryError::new_err(message));
        }
        let compiled = stack::ample(|| jp_eval::QuerySet::new(queries));
        Ok(Self { compiled, labels, reach: reach.unwrap_or(Reach::DEFAULT) })
    }

    fn matches(&self, data: &Bound<'_, PyAny>) -> Result<Vec<usize>> {
        Reader::select(data, self.reach, |root| self.blame(self.compiled.matches(root)))
    }

    /// The queries that match, each with its first value.
    fn first(&self, data: &Bound<'_, PyAny>) -> Result<Vec<(usize, Py<PyAny>)>> {
        Reader::select(data, self.reach, |root| {
            let firsts = self.blame(self.compiled.first(root))?.into_iter().enumerate();
            Ok(firsts.filter_map(|(number, first)| Some((number, first?.get()))).collect())
        })
    }

    fn values(&self, data: &Bound<'_, PyAny>) -> Result<Vec<Vec<Py<PyAny>>>> {
        Reader::select(data, self.reach, |root| {
            let objects = |values: &[Object<'_>]| values.iter().map(|value| value.get()).collect();
            Ok(self.blame(self.compiled.values(root))?.iter().map(objects).collect())
        })
    }

    fn nodes(&self, data: &Bound<'_, PyAny>) -> Result<Vec<Vec<Py<Node>>>> {
        Reader::select(data, self.reach, |root| {
            let mut lineage = Lineage::default();
            let answers = self.blame(self.compiled.nodes(root))?;
            let lists = answers.iter();
            lists.map(|list| list.into_iter().map(|node| lineage.node(&node)).collect()).collect()
        })
    }
}

impl QuerySet {
    /// Has an error name its query.
    #[inline]
    pub(crate) fn blame<T>(&self, outcome: std::result::Result<T, SetError>) -> Result<T> {
        outcome.map_err(|error| Raised::in_query(error.error(), &self.labels[error.query()]))
    }
}
