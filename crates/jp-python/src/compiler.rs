//! The native side of an `Environment`.

use std::sync::Arc;

use jp_eval::functions::Registry;
use jp_eval::functions::pattern::{InvalidPattern, PatternOptions};
use jp_eval::{CompileError, Environment, Limits};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::error::Result;
use crate::function::PythonFunction;
use crate::object::Reach;
use crate::query::Query;

/// The `_Settings` of `_environment.py`.
#[derive(FromPyObject)]
struct Settings {
    extended: bool,
    max_depth: usize,
    max_steps: Option<usize>,
    max_results: Option<usize>,
    max_length: Option<usize>,
    max_pattern_size: Option<usize>,
    functions: Vec<(String, PythonFunction)>,
    is_strict: bool,
}

/// An environment as it was at one moment. It pickles as its settings.
///
/// Whatever runs a query must keep its compiler alive, or Python may collect its functions.
#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct Compiler {
    pub(crate) environment: Environment,
    #[pyo3(get)]
    pub(crate) settings: Py<PyAny>,
    pub(crate) reach: Reach,
    is_strict: bool,
    functions: Vec<Arc<Py<PyAny>>>,
}

#[pymethods]
impl Compiler {
    #[new]
    fn new(settings: Bound<'_, PyAny>) -> PyResult<Self> {
        let read: Settings = settings.extract()?;
        let reads = Reach::DEFAULT.reads.max(read.max_steps.unwrap_or(0));
        let calls_python = !read.functions.is_empty();
        let reach = Reach { depth: read.max_depth, reads, calls_python, ..Reach::DEFAULT };
        let functions = read.functions.iter().map(|(_, it)| Arc::clone(&it.body)).collect();
        let (is_strict, settings) = (read.is_strict, settings.unbind());
        Ok(Self { environment: read.build()?, settings, reach, is_strict, functions })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        self.functions.iter().try_for_each(|body| visit.call(&**body))?;
        visit.call(&self.settings)
    }

    fn __getnewargs__(&self) -> (&Py<PyAny>,) {
        (&self.settings,)
    }

    /// It issues no warnings, since it also unpickles.
    #[pyo3(signature = (query, context = None))]
    fn compile(
        this: &Bound<'_, Self>,
        query: &str,
        context: Option<&Bound<'_, PyAny>>,
    ) -> Result<Query> {
        let query = Query::new(this, query)?;
        match context {
            Some(context) => query.in_context(context),
            None => Ok(query),
        }
    }
}

impl Compiler {
    /// Heeds the warnings of the queries in a patch or an overlay.
    pub(crate) fn review<'q>(
        &self,
        py: Python<'_>,
        mut queries: impl Iterator<Item = &'q jp_eval::Query>,
    ) -> Result {
        queries.try_for_each(|query| self.heed(py, &query.warnings()))
    }

    /// Issues or raises the warnings of a query.
    pub(crate) fn heed<'w>(
        &self,
        py: Python<'_>,
        warnings: impl IntoIterator<Item = &'w CompileError>,
    ) -> Result {
        for warning in warnings {
            if self.is_strict {
                return Err(warning.into());
            }
            py.import("jp_query._errors")?.call_method1("warn", (warning.to_string(),))?;
        }
        Ok(())
    }
}

impl Settings {
    fn build(self) -> PyResult<Environment> {
        let mut functions = Registry::standard();
        for (name, function) in self.functions {
            functions.remove(&name);
            let outcome = functions.insert(&name, function);
            outcome.map_err(|error| PyValueError::new_err(error.to_string()))?;
        }
        let limits = Limits::default().max_depth(self.max_depth);
        let limits = self.max_steps.into_iter().fold(limits, Limits::max_steps);
        let limits = self.max_results.into_iter().fold(limits, Limits::max_results);
        let limits = self.max_length.into_iter().fold(limits, Limits::max_length);
        let patterns = PatternOptions::default();
        let patterns =
            if self.is_strict { patterns.invalid(InvalidPattern::Error) } else { patterns };
        let patterns = self.max_pattern_size.into_iter().fold(patterns, PatternOptions::max_size);
        let builder = Environment::builder().functions(functions).limits(limits).patterns(patterns);
        Ok(if self.extended { builder.extended() } else { builder }.build())
    }
}
