//! The native side of `QuerySet`, in which queries go by number.

use pyo3::prelude::*;

use super::{Lineage, Node, Query};
use crate::error::{QueryError, Result};
use crate::object::{Object, Purpose, Reader};

#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct QuerySet {
    compiled: jp_eval::QuerySet,
    max_depth: usize,
}

#[pymethods]
impl QuerySet {
    #[new]
    fn new(queries: Vec<Py<Query>>) -> PyResult<Self> {
        let queries: Vec<_> = queries.iter().map(|query| query.get().compiled.clone()).collect();
        let max_depth = queries.iter().map(jp_eval::Query::max_depth).max().unwrap_or_default();
        Ok(Self { compiled: set_of(queries)?, max_depth })
    }

    fn matches(&self, data: &Bound<'_, PyAny>) -> Result<Vec<usize>> {
        self.read(data, |root| Ok(self.compiled.matches(root)?))
    }

    /// The queries that match, each with its first value.
    fn first(&self, data: &Bound<'_, PyAny>) -> Result<Vec<(usize, Py<PyAny>)>> {
        self.read(data, |root| {
            let firsts = self.compiled.first(root)?.into_iter().enumerate();
            Ok(firsts.filter_map(|(number, first)| Some((number, first?.get()))).collect())
        })
    }

    fn values(&self, data: &Bound<'_, PyAny>) -> Result<Vec<Vec<Py<PyAny>>>> {
        self.read(data, |root| {
            let objects = |values: &[Object<'_>]| values.iter().map(|value| value.get()).collect();
            Ok(self.compiled.values(root)?.iter().map(objects).collect())
        })
    }

    fn nodes(&self, data: &Bound<'_, PyAny>) -> Result<Vec<Vec<Node>>> {
        self.read(data, |root| {
            let mut lineage = Lineage::default();
            let answers = self.compiled.nodes(root)?;
            let lists = answers.iter();
            Ok(lists
                .map(|list| list.into_iter().map(|node| lineage.node(&node)).collect())
                .collect())
        })
    }
}

impl QuerySet {
    fn read<T>(
        &self,
        data: &Bound<'_, PyAny>,
        work: impl FnOnce(Object<'_>) -> Result<T>,
    ) -> Result<T> {
        let reader = Reader::new(data.py(), Purpose::Select, self.max_depth);
        reader.run(|| work(reader.root(data)))
    }
}

pub(crate) fn set_of(queries: Vec<jp_eval::Query>) -> PyResult<jp_eval::QuerySet> {
    match queries.iter().find(|query| query.selects_names()) {
        Some(query) => Err(QueryError::new_err(format!(
            "{query} selects names with `~`, so it can only run alone"
        ))),
        None => Ok(jp_eval::QuerySet::new(queries)),
    }
}
