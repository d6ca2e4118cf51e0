//! Python functions that filters call.

use std::borrow::Cow;
use std::sync::Arc;

use jp_eval::functions::{CallContext, Function, FunctionError, Instance, Json, Signature, Type};
use jp_value::{JsonLike, Number, View};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyList, PyTuple};

use crate::convert::{Made, fold, to_python};
use crate::error::Result;
use crate::object::{Object, Reader};

/// A `_Function` of `_environment.py`.
#[derive(FromPyObject)]
pub(crate) struct PythonFunction {
    /// The one reference, which its compiler shows to Python's collector.
    #[pyo3(from_py_with = shared)]
    pub(crate) body: Arc<Py<PyAny>>,
    parameters: Vec<Declared>,
    rest: Option<Declared>,
    result: Declared,
}

#[expect(clippy::unnecessary_wraps, reason = "PyO3 asks for this signature")]
fn shared(object: &Bound<'_, PyAny>) -> PyResult<Arc<Py<PyAny>>> {
    Ok(Arc::new(object.clone().unbind()))
}

/// A member of the enum `Type`.
#[derive(Clone, Copy)]
struct Declared(Type);

impl FromPyObject<'_, '_> for Declared {
    type Error = PyErr;

    fn extract(declared: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match declared.getattr("value")?.extract()? {
            "value" => Ok(Self(Type::Value)),
            "logical" => Ok(Self(Type::Logical)),
            "nodes" => Ok(Self(Type::Nodes)),
            other => Err(PyValueError::new_err(format!("{other:?} is not a type"))),
        }
    }
}

impl Function for PythonFunction {
    fn signature(&self) -> Signature {
        let parameters: Vec<_> = self.parameters.iter().map(|declared| declared.0).collect();
        let signature = Signature::new(&parameters, self.result.0);
        self.rest.iter().fold(signature, |signature, rest| signature.with_rest(rest.0))
    }

    fn call<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
    ) -> std::result::Result<Instance<'a>, FunctionError> {
        Python::attach(|py| Reader::with_running(py, |reader| self.run(arguments, call, reader)))
            .map_err(|raised| raised.0.into())
    }
}

impl PythonFunction {
    fn run<'a>(
        &self,
        arguments: &[Instance<'a>],
        call: &'a CallContext<'a>,
        reader: &Reader,
    ) -> Result<Instance<'a>> {
        let py = reader.py();
        let arguments = arguments.iter().map(|instance| argument(*instance, reader));
        let arguments = PyTuple::new(py, arguments.collect::<PyResult<Vec<_>>>()?)?;
        py.check_signals()?;
        let result = self.body.bind(py).call1(arguments)?;
        Ok(match self.result.0 {
            Type::Logical => Instance::Logical(result.is_truthy()?),
            Type::Value if result.is(nothing(py)?) => Instance::Value(None),
            Type::Value => Instance::Value(Some(build(reader.root(&result).json()?, call)?)),
            Type::Nodes => {
                let values = result.try_iter()?.map(|value| build(reader.root(&value?), call));
                Instance::Nodes(call.nodes(values.collect::<PyResult<Vec<_>>>()?))
            }
        })
    }
}

/// `jp_query.NOTHING`.
pub(crate) fn nothing(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
    static NOTHING: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    NOTHING.import(py, "jp_query._types", "NOTHING")
}

fn argument(instance: Instance<'_>, reader: &Reader) -> PyResult<Py<PyAny>> {
    let py = reader.py();
    let object = |value: Json<'_>| match reader.counted_by(|| value.child_count()) {
        Some(container) => Ok(container.to_owned().unbind()),
        None => to_python(value, reader),
    };
    Ok(match instance {
        Instance::Value(Some(value)) => object(value)?,
        Instance::Value(None) => nothing(py)?.clone().unbind(),
        Instance::Logical(value) => PyBool::new(py, value).to_owned().into_any().unbind(),
        Instance::Nodes(nodes) => {
            let values = nodes.into_iter().map(object).collect::<PyResult<Vec<_>>>()?;
            PyList::new(py, values)?.into_any().unbind()
        }
    })
}

/// Copies a function's result into the memory of its call.
fn build<'a>(value: Object<'_>, call: &'a CallContext<'a>) -> PyResult<Json<'a>> {
    fold(
        value,
        |_| true,
        |node, made| {
            call.count_work(1);
            Ok(match made {
                Made::Elements(elements) => call.array(elements),
                Made::Members(members) => {
                    call.object(members.into_iter().map(|(name, value)| (Cow::from(name), value)))
                }
                Made::Nothing => scalar(node, call),
            })
        },
    )
}

fn scalar<'a>(node: Object<'_>, call: &'a CallContext<'a>) -> Json<'a> {
    match node.view() {
        View::Bool(value) => Json::Bool(value),
        View::String(text) => call.string(text),
        View::Number(number) => {
            let plain = if node.pinned().is_instance_of::<PyFloat>() {
                Json::from_f64(number.to_f64())
            } else {
                number.as_i64().filter(|_| number.is_integer()).map(Json::from)
            };
            let spelled = || call.string(number.to_string()).as_str().and_then(Number::parse);
            plain.or_else(|| spelled().map(Json::Number)).unwrap_or(Json::Null)
        }
        View::Null | View::Array(_) | View::Object(_) => Json::Null,
    }
}
