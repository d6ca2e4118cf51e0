//! Matches as the cells of an array of one type.

use std::sync::Arc;

use arrow_array::builder::{
    ArrayBuilder, BooleanBuilder, Float64Builder, Int64Builder, NullBufferBuilder,
};
use arrow_array::{ArrayRef, StringArray};
use arrow_buffer::OffsetBuffer;
use jp_text::{JsonLike, Kind, Node, Number};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};

use super::exchange::invalid;
use super::{Errors, Fault};
use crate::query::Selected;

/// The `dtype` of a result.
#[derive(Clone, Copy)]
pub(super) enum Dtype {
    Str,
    Text,
    Json,
    Integer,
    Float,
    Boolean,
}

impl FromPyObject<'_, '_> for Dtype {
    type Error = PyErr;

    fn extract(dtype: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = dtype.py();
        let types = [
            (py.get_type::<PyString>(), Self::Str),
            (py.get_type::<PyInt>(), Self::Integer),
            (py.get_type::<PyFloat>(), Self::Float),
            (py.get_type::<PyBool>(), Self::Boolean),
        ];
        match types.into_iter().find(|(class, _)| dtype.is(class)) {
            Some((_, known)) => Ok(known),
            None if matches!(dtype.extract(), Ok("json")) => Ok(Self::Json),
            None if matches!(dtype.extract(), Ok("text")) => Ok(Self::Text),
            None => Err(PyTypeError::new_err(format!(
                "dtype must be str, int, float, bool, 'json' or 'text', not {}",
                dtype.repr()?
            ))),
        }
    }
}

pub(super) struct Cells {
    typed: Typed,
    /// Whether JSON's `null` is a null even among strings.
    drops_null: bool,
    errors: Errors,
}

enum Typed {
    /// Strings without their quotes, and the rest as JSON.
    Text(Texts),
    Json(Texts),
    Integer(Int64Builder),
    Float(Float64Builder),
    Boolean(BooleanBuilder),
}

impl Cells {
    pub(super) fn new(dtype: Dtype, errors: Errors) -> Self {
        let typed = match dtype {
            Dtype::Str | Dtype::Text => Typed::Text(Texts::new()),
            Dtype::Json => Typed::Json(Texts::new()),
            Dtype::Integer => Typed::Integer(Int64Builder::new()),
            Dtype::Float => Typed::Float(Float64Builder::new()),
            Dtype::Boolean => Typed::Boolean(BooleanBuilder::new()),
        };
        Self { typed, drops_null: matches!(dtype, Dtype::Text), errors }
    }

    #[inline]
    pub(super) fn push<'doc>(
        &mut self,
        selected: Option<Selected<'doc, Node<'doc>>>,
    ) -> Result<(), Fault> {
        let node = match (selected, &mut self.typed) {
            (Some(Selected::Value(node)), _) => node,
            (Some(Selected::Name(name)), Typed::Text(texts)) => return texts.push(&name),
            (Some(Selected::Name(name)), Typed::Json(texts)) => {
                return texts.push(&serde_json::Value::from(name).to_string());
            }
            (Some(Selected::Name(_)), _) => return self.mismatch(Kind::String),
            (None, _) => {
                self.push_null();
                return Ok(());
            }
        };
        let number = || node.as_number();
        match &mut self.typed {
            Typed::Text(texts) if let Some(text) = node.as_string() => texts.push(&text)?,
            Typed::Text(texts) if self.drops_null && node.kind() == Kind::Null => texts.push_null(),
            Typed::Text(texts) | Typed::Json(texts) => {
                node.write_compact(texts.end());
                texts.close()?;
            }
            Typed::Integer(cells) if let Some(value) = number().and_then(Number::as_i64) => {
                cells.append_value(value);
            }
            Typed::Float(cells)
                if let Some(value) = number().map(Number::to_f64).filter(|it| it.is_finite()) =>
            {
                cells.append_value(value);
            }
            Typed::Boolean(cells) if let Some(value) = node.as_bool() => cells.append_value(value),
            _ => self.mismatch(node.kind())?,
        }
        Ok(())
    }

    /// JSON's `null` fits every type. The message leaves out the value, which may be a secret.
    #[inline(never)]
    fn mismatch(&mut self, found: Kind) -> Result<(), Fault> {
        if found == Kind::Null || self.errors == Errors::Null {
            self.push_null();
            return Ok(());
        }
        let wanted = match self.typed {
            Typed::Integer(_) => "a 64-bit integer",
            Typed::Float(_) => "a 64-bit float",
            _ => "a boolean",
        };
        Err(Fault::Row(format!("the {found} that matches is not {wanted}")))
    }

    pub(super) fn push_null(&mut self) {
        match &mut self.typed {
            Typed::Text(texts) | Typed::Json(texts) => texts.push_null(),
            Typed::Integer(cells) => cells.append_null(),
            Typed::Float(cells) => cells.append_null(),
            Typed::Boolean(cells) => cells.append_null(),
        }
    }

    pub(super) fn len(&self) -> usize {
        match &self.typed {
            Typed::Text(texts) | Typed::Json(texts) => texts.nulls.len(),
            Typed::Integer(cells) => cells.len(),
            Typed::Float(cells) => cells.len(),
            Typed::Boolean(cells) => cells.len(),
        }
    }

    /// The bytes of its strings.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        if let Typed::Text(texts) | Typed::Json(texts) = &self.typed { texts.bytes() } else { 0 }
    }

    pub(super) fn finish(self) -> PyResult<ArrayRef> {
        match self.typed {
            Typed::Text(texts) | Typed::Json(texts) => texts.finish(),
            Typed::Integer(mut cells) => Ok(Arc::new(cells.finish())),
            Typed::Float(mut cells) => Ok(Arc::new(cells.finish())),
            Typed::Boolean(mut cells) => Ok(Arc::new(cells.finish())),
        }
    }
}

/// An array of strings. Unlike Arrow's builder, it can be written into, and does not panic when full.
pub(super) struct Texts {
    bytes: Vec<u8>,
    ends: Vec<i32>,
    nulls: NullBufferBuilder,
}

impl Texts {
    pub(super) fn new() -> Self {
        Self { bytes: Vec::new(), ends: vec![0], nulls: NullBufferBuilder::new(0) }
    }

    #[inline]
    fn push(&mut self, text: &str) -> Result<(), Fault> {
        self.bytes.extend_from_slice(text.as_bytes());
        self.close()
    }

    /// Where to append the next string, until it is [closed](Self::close).
    #[inline]
    pub(super) fn end(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    #[inline]
    pub(super) fn close(&mut self) -> Result<(), Fault> {
        self.ends.push(offset(self.bytes.len())?);
        self.nulls.append_non_null();
        Ok(())
    }

    pub(super) fn push_null(&mut self) {
        self.ends.extend_from_within(self.ends.len() - 1..);
        self.nulls.append_null();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn finish(mut self) -> PyResult<ArrayRef> {
        self.bytes.shrink_to_fit();
        self.ends.shrink_to_fit();
        let ends = OffsetBuffer::new(self.ends.into());
        let array = StringArray::try_new(ends, self.bytes.into(), self.nulls.finish());
        Ok(Arc::new(array.map_err(invalid)?))
    }
}

#[inline]
pub(super) fn offset(size: usize) -> Result<i32, Fault> {
    let too_large = |_| PyOverflowError::new_err("the result for one row is larger than 1 GiB");
    size.try_into().map_err(too_large).map_err(Fault::Other)
}
