//! The native side of `Pointer`.

use jp_pointer::{Key, Pointer, Referent, RelativePointer};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::error::Result;
use crate::object::{Purpose, Reach, Reader};

#[pyfunction]
pub(crate) fn pointer_tokens(pointer: &str) -> Result<Vec<String>> {
    Ok(Pointer::parse(pointer)?.tokens().map(|token| token.name().into_owned()).collect())
}

#[pyfunction]
pub(crate) fn pointer_from_tokens(tokens: Vec<String>) -> String {
    tokens.iter().map(|token| Key::from(token.as_str())).collect::<Pointer<'_>>().to_string()
}

#[pyfunction]
pub(crate) fn pointer_from_fragment(fragment: &str) -> Result<String> {
    Ok(Pointer::from_fragment(fragment)?.to_string())
}

#[pyfunction]
pub(crate) fn pointer_to_fragment(pointer: &str) -> Result<String> {
    Ok(Pointer::parse(pointer)?.to_fragment())
}

/// What `relative` refers to from `origin`. The relative pointer `0` is the origin itself.
#[pyfunction]
pub(crate) fn resolve(origin: &str, relative: &str, data: &Bound<'_, PyAny>) -> Result<Py<PyAny>> {
    let (origin, relative) = (Pointer::parse(origin)?, RelativePointer::parse(relative)?);
    let py = data.py();
    let reader = Reader::new(py, Purpose::Select, Reach::DEFAULT);
    reader.run(|| {
        Ok(match relative.resolve(&origin, reader.root(data))? {
            Referent::Value(value) => value.get(),
            Referent::Key(Key::Index(index)) => index.into_py_any(py)?,
            Referent::Key(Key::Name(name)) => name.into_py_any(py)?,
        })
    })
}
