//! The native side of an `Environment`.

use jp_eval::functions::Registry;
use jp_eval::functions::pattern::PatternOptions;
use jp_eval::{Environment, Limits};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::Result;
use crate::function::PythonFunction;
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
}

/// An environment as it was at one moment. It pickles as its settings.
#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct Compiler {
    pub(crate) environment: Environment,
    #[pyo3(get)]
    pub(crate) settings: Py<PyAny>,
}

#[pymethods]
impl Compiler {
    #[new]
    fn new(settings: Bound<'_, PyAny>) -> PyResult<Self> {
        let environment = settings.extract::<Settings>()?.build()?;
        Ok(Self { environment, settings: settings.unbind() })
    }

    fn __getnewargs__(&self) -> (&Py<PyAny>,) {
        (&self.settings,)
    }

    #[pyo3(signature = (query, context = None))]
    fn compile(
        this: &Bound<'_, Self>,
        query: &str,
        context: Option<&Bound<'_, PyAny>>,
    ) -> Result<Query> {
        let query = Query::new(this, query)?;
        match context {
            Some(context) => query.with_context(context),
            None => Ok(query),
        }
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
        let patterns = self.max_pattern_size.into_iter().fold(patterns, PatternOptions::max_size);
        let builder = Environment::builder().functions(functions).limits(limits).patterns(patterns);
        Ok(if self.extended { builder.extended() } else { builder }.build())
    }
}
