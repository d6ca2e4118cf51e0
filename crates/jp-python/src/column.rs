//! The kernel: one query or edit over an Arrow column of JSON texts, without the GIL.

mod cells;
mod exchange;
mod output;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use jp_text::Parser;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::error::{EvaluationError, LimitError, PatchError, Raised, RowError};
use exchange::{Chunk, Source};
use output::{Output, Task};

/// An output chunk ends with the row that takes it past this size, since offsets have 31 bits.
const CHUNK_SIZE: usize = 1 << 30;
/// How many bytes are read between two looks for a signal, such as Ctrl-C. Each waits for the GIL.
const SIGNAL_INTERVAL: usize = 1 << 27;

/// A `Job` of `_columns.py`, ready to run. It pickles as that job.
#[pyclass(frozen, module = "jp_query._native")]
pub(crate) struct Kernel {
    task: Task,
    errors: Errors,
    #[pyo3(get)]
    job: Py<PyAny>,
}

/// What becomes of a row at fault.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Errors {
    Raise,
    Null,
}

/// Why a row has no result.
enum Fault {
    /// The row is to blame, for this reason.
    Row(String),
    Other(PyErr),
}

#[pymethods]
impl Kernel {
    #[new]
    fn new(job: Bound<'_, PyAny>) -> PyResult<Self> {
        let is_lenient = job.getattr("errors")?.eq("null")?;
        let errors = if is_lenient { Errors::Null } else { Errors::Raise };
        Ok(Self { task: Task::read(&job.getattr("task")?)?, errors, job: job.unbind() })
    }

    fn __getnewargs__(&self) -> (&Py<PyAny>,) {
        (&self.job,)
    }

    /// The results for a column, in at least one chunk.
    fn __call__(&self, column: &Bound<'_, PyAny>) -> PyResult<Vec<Chunk>> {
        let mut source = Source::of(column)?;
        column.py().detach(|| {
            let mut pass = Pass::new(self);
            while let Some(chunk) = source.next()? {
                pass.chunk(&chunk)?;
            }
            pass.finish()
        })
    }

    /// A column of no rows, which shows the type of the results.
    fn empty(&self) -> PyResult<Chunk> {
        Output::new(&self.task, self.errors).finish().map(Chunk)
    }
}

/// One run of a kernel.
struct Pass<'k> {
    kernel: &'k Kernel,
    parser: Parser,
    output: Output<'k>,
    finished: Vec<Chunk>,
    row: usize,
    /// The bytes read since the last look for a signal.
    unchecked: usize,
}

impl<'k> Pass<'k> {
    fn new(kernel: &'k Kernel) -> Self {
        let output = Output::new(&kernel.task, kernel.errors);
        Self { kernel, parser: Parser::new(), output, finished: Vec::new(), row: 0, unchecked: 0 }
    }

    fn chunk(&mut self, chunk: &ArrayRef) -> PyResult<()> {
        let bytes = |row: Option<_>| row.map(str::as_bytes);
        match chunk.data_type() {
            DataType::Utf8 => self.rows(chunk.as_string::<i32>().iter().map(bytes)),
            DataType::LargeUtf8 => self.rows(chunk.as_string::<i64>().iter().map(bytes)),
            DataType::Utf8View => self.rows(chunk.as_string_view().iter().map(bytes)),
            DataType::Binary => self.rows(chunk.as_binary::<i32>().iter()),
            DataType::LargeBinary => self.rows(chunk.as_binary::<i64>().iter()),
            DataType::BinaryView => self.rows(chunk.as_binary_view().iter()),
            DataType::Null => self.rows(std::iter::repeat_n(None, chunk.len())),
            other => Err(not_text(other)),
        }
    }

    fn rows<'a>(&mut self, mut rows: impl Iterator<Item = Option<&'a [u8]>>) -> PyResult<()> {
        rows.try_for_each(|text| self.row(text))
    }

    #[inline(never)]
    fn row(&mut self, text: Option<&[u8]>) -> PyResult<()> {
        if self.output.size() > CHUNK_SIZE {
            self.cut()?;
        }
        self.unchecked += text.map_or(0, <[u8]>::len);
        if self.unchecked > SIGNAL_INTERVAL {
            self.unchecked = 0;
            #[expect(clippy::redundant_closure_for_method_calls, reason = "lifetimes")]
            Python::attach(|py| py.check_signals())?;
        }
        let outcome = text.map(|text| match self.parser.parse(text) {
            Ok(document) => self.output.push(&document),
            Err(error) => Err(Fault::Row(error.to_string())),
        });
        match outcome {
            Some(Ok(())) => {}
            Some(Err(Fault::Other(exception))) => return Err(exception),
            Some(Err(Fault::Row(reason))) if self.kernel.errors == Errors::Raise => {
                return Err(RowError::new_err((format!("row {}: {reason}", self.row), self.row)));
            }
            None | Some(Err(Fault::Row(_))) => self.output.push_null(),
        }
        self.row += 1;
        Ok(())
    }

    fn cut(&mut self) -> PyResult<()> {
        let next = Output::new(&self.kernel.task, self.kernel.errors);
        self.finished.push(Chunk(std::mem::replace(&mut self.output, next).finish()?));
        Ok(())
    }

    fn finish(mut self) -> PyResult<Vec<Chunk>> {
        self.cut()?;
        Ok(self.finished)
    }
}

impl<E: Into<Raised>> From<E> for Fault {
    /// What a user's function raises is passed on, and is never the fault of the row.
    #[cold]
    fn from(error: E) -> Self {
        let Raised(exception) = error.into();
        Python::attach(|py| {
            let is_ours = exception.traceback(py).is_none()
                && exception
                    .matches(
                        py,
                        (
                            py.get_type::<EvaluationError>(),
                            py.get_type::<LimitError>(),
                            py.get_type::<PatchError>(),
                        ),
                    )
                    .unwrap_or(false);
            if is_ours {
                Self::Row(exception.value(py).to_string())
            } else {
                Self::Other(exception)
            }
        })
    }
}

fn not_text(found: &DataType) -> PyErr {
    PyTypeError::new_err(format!("the column must hold strings or binary, not {found}"))
}
