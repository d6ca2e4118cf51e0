//! The kernel: one query or edit over an Arrow column of JSON texts, without the GIL.

mod cells;
mod exchange;
mod output;

use std::time::{Duration, Instant};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor};
use arrow_schema::DataType;
use jp_text::Parser;
use pyo3::prelude::*;

use crate::error::{EvaluationError, LimitError, ParseError, PatchError, Raised, RowError};
use crate::stack;
use exchange::{Chunk, Source};
use output::{Output, Task};

/// An output chunk ends with the row that takes it past this size, since offsets have 31 bits.
const CHUNK_SIZE: usize = 1 << 30;
/// The time between two looks for a signal, such as Ctrl-C. Each waits for the GIL.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);
/// The clock is read after this many rows, or fewer long ones, of `BYTES_PER_TICK` each.
const TICKS: usize = 8;
const BYTES_PER_TICK: usize = 4096;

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
            stack::ample(|| {
                let mut pass = Pass::new(self);
                while let Some(chunk) = source.next()? {
                    pass.chunk(&chunk)?;
                }
                pass.finish()
            })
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
    ticks: usize,
    last_look: Instant,
}

impl<'k> Pass<'k> {
    fn new(kernel: &'k Kernel) -> Self {
        let output = Output::new(&kernel.task, kernel.errors);
        Self {
            kernel,
            parser: Parser::new(),
            output,
            finished: Vec::new(),
            row: 0,
            ticks: 0,
            last_look: Instant::now(),
        }
    }

    fn chunk(&mut self, chunk: &dyn Array) -> PyResult<()> {
        let Some(column) = chunk.as_any_dictionary_opt() else {
            let text_at = texts(chunk);
            return (0..chunk.len()).try_for_each(|row| self.row(text_at(row)));
        };
        // Each row is read for itself, since an entry that no row uses must not be a fault.
        let (text_at, keys) = (texts(column.values()), column.keys());
        let entries = if column.values().is_empty() { vec![] } else { column.normalized_keys() };
        (0..chunk.len()).try_for_each(|row| {
            self.row(entries.get(row).filter(|_| keys.is_valid(row)).and_then(|&it| text_at(it)))
        })
    }

    #[inline(never)]
    fn row(&mut self, text: Option<&[u8]>) -> PyResult<()> {
        if self.output.size() > CHUNK_SIZE {
            self.cut()?;
        }
        self.ticks += 1 + text.map_or(0, <[u8]>::len) / BYTES_PER_TICK;
        if self.ticks >= TICKS {
            self.look_for_signals()?;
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

    fn look_for_signals(&mut self) -> PyResult<()> {
        self.ticks = 0;
        if self.last_look.elapsed() > SIGNAL_INTERVAL {
            #[expect(clippy::redundant_closure_for_method_calls, reason = "lifetimes")]
            Python::attach(|py| py.check_signals())?;
            self.last_look = Instant::now();
        }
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
                            py.get_type::<ParseError>(),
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

type Texts<'a> = Box<dyn Fn(usize) -> Option<&'a [u8]> + 'a>;

/// The text at each index of an array that [`Source`] has admitted.
fn texts(array: &dyn Array) -> Texts<'_> {
    fn of<'a, T: AsRef<[u8]> + ?Sized + 'a>(
        array: impl ArrayAccessor<Item = &'a T> + 'a,
    ) -> Texts<'a> {
        Box::new(move |index| array.is_valid(index).then(|| array.value(index).as_ref()))
    }
    match array.data_type() {
        DataType::Utf8 => of(array.as_string::<i32>()),
        DataType::LargeUtf8 => of(array.as_string::<i64>()),
        DataType::Utf8View => of(array.as_string_view()),
        DataType::Binary => of(array.as_binary::<i32>()),
        DataType::LargeBinary => of(array.as_binary::<i64>()),
        DataType::BinaryView => of(array.as_binary_view()),
        _ => Box::new(|_| None),
    }
}
