//! A compiled query, and the ways to run it on Python objects.

mod iter;
mod node;
mod set;

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use jp_eval::{CompileError, JsonLike, Selection};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::compiler::Compiler;
use crate::error::{NoMatchError, Raised, Result};
use crate::object::{Object, Purpose, Reach, Reader};
use crate::stack;

pub(crate) use iter::Nodes;
pub(crate) use node::{Lineage, Node};
pub(crate) use set::QuerySet;

/// A compiled JSONPath query. Make one with `compile` or `Environment.compile`.
///
/// It is immutable, can be shared between threads, and pickles. Results are in document order.
#[pyclass(frozen, module = "jp_query")]
pub(crate) struct Query {
    pub(crate) compiled: jp_eval::Query,
    pub(crate) reach: Reach,
    warnings: Vec<CompileError>,
    pub(crate) compiler: Py<Compiler>,
    context: Option<Py<PyAny>>,
}

/// The `default` of a look-up. Unlike an `Option`, it can hold `None`.
pub(crate) enum Fallback {
    Raise,
    Value(Py<PyAny>),
}

/// A result without its location.
pub(crate) enum Selected<'doc, J> {
    Value(J),
    /// From the extended `~`.
    Name(std::borrow::Cow<'doc, str>),
}

#[pymethods]
impl Query {
    /// A list of the selected values: the very objects in `data`, not copies.
    fn values(&self, data: &Bound<'_, PyAny>) -> Result<Py<PyList>> {
        let py = data.py();
        Reader::select(data, self.reach, |root| {
            let list = if self.compiled.selects_names() {
                let selections = self.compiled.selections(root)?;
                PyList::new(py, selections.iter().map(|it| Selected::from(it).get(py)))
            } else {
                PyList::new(py, self.compiled.values(root)?.into_iter().map(Object::get))
            };
            Ok(list?.unbind())
        })
    }

    /// A list of the selected nodes: values with their locations.
    fn nodes(&self, data: &Bound<'_, PyAny>) -> Result<Vec<Py<Node>>> {
        Reader::select(data, self.reach, |root| {
            let mut lineage = Lineage::default();
            self.compiled.selections(root)?.iter().map(|found| lineage.selection(found)).collect()
        })
    }

    /// The first selected value. The work stops there.
    ///
    /// If nothing is selected, it returns `default`, and without one raises `NoMatchError`.
    #[pyo3(signature = (data, default = Fallback::Raise))]
    fn first(&self, data: &Bound<'_, PyAny>, default: Fallback) -> Result<Py<PyAny>> {
        let first = Reader::select(data, self.reach, |root| {
            Ok(Selected::first(&self.compiled, root)?.map(|selected| selected.get(data.py())))
        })?;
        first.map_or_else(|| default.or_no_match(self), Ok)
    }

    /// Whether anything is selected. The work stops at the first match.
    fn exists(&self, data: &Bound<'_, PyAny>) -> Result<bool> {
        Reader::select(data, self.reach, |root| Ok(self.compiled.exists(root)?))
    }

    /// How many nodes are selected.
    fn count(&self, data: &Bound<'_, PyAny>) -> Result<usize> {
        Reader::select(data, self.reach, |root| Ok(self.compiled.count(root)?))
    }

    /// The selected nodes one by one, doing only the work for those that are taken.
    #[pyo3(name = "iter")]
    fn lazy_nodes(this: Py<Self>, data: &Bound<'_, PyAny>) -> Result<Nodes> {
        Nodes::new(this, data)
    }

    /// This query with a copy of `context`, which must be JSON, as the `_` of the extended syntax.
    fn with_context(&self, context: &Bound<'_, PyAny>) -> Result<Self> {
        let query = self.in_context(context)?;
        let is_new = |new: &&CompileError| self.warnings.iter().all(|old| old.span() != new.span());
        self.compiler.get().heed(context.py(), query.warnings.iter().filter(is_new))?;
        Ok(query)
    }

    /// This query, once its warnings are issued or raised.
    #[pyo3(name = "_reviewed")]
    fn reviewed(this: Bound<'_, Self>) -> Result<Bound<'_, Self>> {
        this.get().compiler.get().heed(this.py(), &this.get().warnings)?;
        Ok(this)
    }

    /// Whether this selects at most one node of any document.
    #[getter]
    fn is_singular(&self) -> bool {
        self.compiled.is_singular()
    }

    fn __str__(&self) -> &str {
        self.compiled.source()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Query {}>", PyString::new(py, self.compiled.source()).repr()?))
    }

    fn __eq__(&self, other: &Self, py: Python<'_>) -> PyResult<bool> {
        let surroundings =
            |query: &Self| (&query.compiler.get().settings, &query.context).into_pyobject(py);
        Ok(stack::ample(|| self.compiled == other.compiled)
            && surroundings(self)?.eq(surroundings(other)?)?)
    }

    fn __hash__(&self) -> u64 {
        stack::ample(|| FixedState::default().hash_one(&self.compiled))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.compiler)?;
        visit.call(&self.context)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (self.compiler.getattr(py, "compile")?, (self.compiled.source(), &self.context))
            .into_pyobject(py)
    }
}

impl Query {
    pub(crate) fn new(compiler: &Bound<'_, Compiler>, text: &str) -> Result<Self> {
        stack::ample(|| {
            let query = compiler.get().environment.compile(text).map_err(|it| Raised::from(&it))?;
            Ok(Self {
                warnings: query.warnings(),
                compiled: query,
                // Only filters nest.
                reach: Reach { recurses: text.contains('?'), ..compiler.get().reach },
                compiler: compiler.clone().unbind(),
                context: None,
            })
        })
    }

    pub(crate) fn in_context(&self, context: &Bound<'_, PyAny>) -> Result<Self> {
        let py = context.py();
        let reader = Reader::new(py, Purpose::Export, Reach { recurses: true, ..self.reach });
        reader.run(|| {
            let value = jp_value::to_value(reader.root(context), self.reach.depth)?;
            let query = self.compiled.with_context(value);
            Ok(Self {
                warnings: query.warnings(),
                compiled: query,
                reach: self.reach,
                compiler: self.compiler.clone_ref(py),
                context: Some(py.import("copy")?.call_method1("deepcopy", (context,))?.unbind()),
            })
        })
    }
}

impl FromPyObject<'_, '_> for Fallback {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self::Value(value.to_owned().unbind()))
    }
}

impl Fallback {
    pub(crate) fn or_no_match(self, query: &Query) -> Result<Py<PyAny>> {
        match self {
            Self::Value(value) => Ok(value),
            Self::Raise => {
                Err(NoMatchError::new_err(format!("nothing matches {}", query.compiled.source()))
                    .into())
            }
        }
    }
}

impl<'doc, J: JsonLike<'doc>> Selected<'doc, J> {
    /// Shows `visit` each result of any query. Locations are tracked only for one with `~`.
    #[inline]
    pub(crate) fn each<E: From<jp_eval::EvalError>>(
        query: &jp_eval::Query,
        root: J,
        visit: impl FnMut(Self) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        if query.selects_names() {
            query.selections(root)?.iter().map(Self::from).try_for_each(visit)
        } else {
            query.values(root)?.into_iter().map(Self::Value).try_for_each(visit)
        }
    }

    #[inline]
    pub(crate) fn first(query: &jp_eval::Query, root: J) -> Result<Option<Self>> {
        Ok(if query.selects_names() {
            query.iter_selections(root).next().transpose()?.as_ref().map(Self::from)
        } else {
            query.first(root)?.map(Self::Value)
        })
    }
}

impl<'doc, J: JsonLike<'doc>> From<&Selection<'doc, J>> for Selected<'doc, J> {
    fn from(selection: &Selection<'doc, J>) -> Self {
        match selection {
            Selection::Name(member) if let Some(jp_eval::Key::Name(name)) = member.key() => {
                Self::Name(name)
            }
            Selection::Node(node) | Selection::Name(node) => Self::Value(node.value()),
        }
    }
}

impl<'r> Selected<'r, Object<'r>> {
    #[inline]
    pub(crate) fn get(self, py: Python<'_>) -> Py<PyAny> {
        match self {
            Self::Value(object) => object.get(),
            Self::Name(name) => PyString::new(py, &name).into_any().unbind(),
        }
    }
}
