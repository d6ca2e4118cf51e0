//! Arrays in and out through the Arrow `PyCapsule` interface.
#![expect(unsafe_code, reason = "the interface is one of C structs")]

use std::ffi::{CStr, c_int};

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type, to_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{Array, ArrayRef, make_array};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

type Capsules<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

/// The chunks of a column.
pub(super) struct Source {
    data_type: DataType,
    chunks: Chunks,
}

enum Chunks {
    One(Option<FFI_ArrowArray>),
    Stream(FFI_ArrowArrayStream),
}

impl Source {
    pub(super) fn of(column: &Bound<'_, PyAny>) -> PyResult<Self> {
        let source = if let Some(export) = column.getattr_opt("__arrow_c_array__")? {
            Self::of_array(export.call0()?.extract()?)?
        } else if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
            Self::of_stream(export.call0()?.cast()?)?
        } else {
            return Err(PyTypeError::new_err(format!(
                "expected an Arrow column, such as a pyarrow.Array, not {}",
                column.get_type().name()?
            )));
        };
        let entries = match &source.data_type {
            DataType::Dictionary(_, entries) => entries,
            plain => plain,
        };
        match entries {
            DataType::Null | DataType::Binary | DataType::LargeBinary | DataType::BinaryView => {
                Ok(source)
            }
            text if text.is_string() => Ok(source),
            other => Err(PyTypeError::new_err(format!(
                "the column must hold strings or binary, not {other}"
            ))),
        }
    }

    fn of_array((schema, array): Capsules<'_>) -> PyResult<Self> {
        let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
        let array = array.pointer_checked(Some(c"arrow_array"))?.cast();
        // SAFETY: A capsule's name says what it holds. The array is moved out of its capsule.
        let (schema, array) =
            unsafe { (schema.as_ref(), FFI_ArrowArray::from_raw(array.as_ptr())) };
        if array.is_released() {
            return Err(consumed());
        }
        let data_type = schema.try_into().map_err(invalid)?;
        Ok(Self { data_type, chunks: Chunks::One(Some(array)) })
    }

    fn of_stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<Self> {
        let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast();
        // SAFETY: As for an array.
        let mut stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr()) };
        let get_schema = stream.release().and(stream.get_schema()).ok_or_else(consumed)?;
        let mut schema = FFI_ArrowSchema::empty();
        // SAFETY: The stream is not released, and this is its own callback.
        let status = unsafe { get_schema(&raw mut stream, &raw mut schema) };
        check(status, &mut stream)?;
        let data_type = (&schema).try_into().map_err(invalid)?;
        Ok(Self { data_type, chunks: Chunks::Stream(stream) })
    }

    pub(super) fn next(&mut self) -> PyResult<Option<ArrayRef>> {
        let mut array = FFI_ArrowArray::empty();
        match &mut self.chunks {
            Chunks::One(only) => array = only.take().unwrap_or(array),
            Chunks::Stream(stream) => {
                let get_next = stream.get_next().ok_or_else(consumed)?;
                // SAFETY: As for `get_schema`.
                check(unsafe { get_next(stream, &raw mut array) }, stream)?;
            }
        }
        if array.is_released() {
            return Ok(None);
        }
        if self.data_type == DataType::Null {
            // Producers differ on whether such an array has a buffer.
            return Ok(Some(arrow_array::new_null_array(&DataType::Null, array.len())));
        }
        // SAFETY: The producer vouches that the array is of the type that it has declared.
        let data = unsafe { from_ffi_and_data_type(array, self.data_type.clone()) };
        Ok(Some(make_array(data.map_err(invalid)?)))
    }
}

fn check(status: c_int, stream: &mut FFI_ArrowArrayStream) -> PyResult<()> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: The last call has failed, and the message is copied before the next.
    let message = stream.get_last_error().and_then(|get_last_error| unsafe {
        let message = get_last_error(stream);
        (!message.is_null()).then(|| CStr::from_ptr(message).to_string_lossy().into_owned())
    });
    Err(PyOSError::new_err((status, message.unwrap_or_else(|| "the stream failed".into()))))
}

fn consumed() -> PyErr {
    PyValueError::new_err("the column's Arrow data has already been consumed")
}

pub(super) fn invalid(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// An array of results, which any Arrow library takes without a copy.
#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct Chunk(pub(super) ArrayRef);

#[pymethods]
impl Chunk {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Capsules<'py>> {
        // The interface lets a producer keep to its own type.
        drop(requested_schema);
        let (array, schema) = to_ffi(&self.0.to_data()).map_err(invalid)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }
}
