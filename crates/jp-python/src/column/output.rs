//! What is done with each row, and the arrays that the results go into.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Int64Builder, NullBufferBuilder};
use arrow_array::{ArrayRef, ListArray, StructArray, builder::BooleanBuilder};
use arrow_buffer::OffsetBuffer;
use arrow_schema::Field;
use jp_edit::{Edit, JsonRun};
use jp_eval::Query;
use jp_text::Document;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::cells::{Cells, Dtype, Texts, offset};
use super::exchange::invalid;
use super::{Errors, Fault};
use crate::edit::{ForText, refuse_findings};
use crate::error::Raised;
use crate::query::{QuerySet, Selected};

pub(super) enum Task {
    First(Query, Dtype),
    Values(Query, Dtype),
    Exists(Query),
    Count(Query),
    Extract(QuerySet, Vec<(String, Dtype)>),
    Edit(Edit),
}

impl Task {
    /// Reads a tuple of the name of a function of `_columns.py` and its arguments.
    pub(super) fn read(task: &Bound<'_, PyAny>) -> PyResult<Self> {
        type Compiled = Py<crate::query::Query>;
        let compiled = |query: Compiled| query.get().compiled.clone();
        let query = || Ok::<_, PyErr>(compiled(task.get_item(1)?.extract()?));
        Ok(match task.get_item(0)?.extract()? {
            "first" => Self::First(query()?, task.get_item(2)?.extract()?),
            "values" => Self::Values(query()?, task.get_item(2)?.extract()?),
            "exists" => Self::Exists(query()?),
            "count" => Self::Count(query()?),
            "extract" => {
                let fields: Vec<(String, Compiled, Dtype)> = task.get_item(1)?.extract()?;
                let split =
                    |(name, query, dtype)| ((format!("field {name:?}"), query), (name, dtype));
                let (queries, fields): (Vec<_>, _) = fields.into_iter().map(split).unzip();
                Self::Extract(QuerySet::new(queries)?, fields)
            }
            "edit" => Self::Edit(ForText::read(&task.get_item(1)?, None)?.edit),
            other => return Err(PyValueError::new_err(format!("{other:?} is not a task"))),
        })
    }
}

/// A task with its results so far.
pub(super) enum Output<'k> {
    First(&'k Query, Cells),
    Values { query: &'k Query, items: Cells, ends: Vec<i32>, nulls: NullBufferBuilder },
    Exists(&'k Query, BooleanBuilder),
    Count(&'k Query, Int64Builder),
    Extract { queries: &'k QuerySet, fields: Vec<(&'k str, Cells)>, nulls: NullBufferBuilder },
    Edit(&'k Edit, Texts, Box<JsonRun>),
}

impl<'k> Output<'k> {
    pub(super) fn new(task: &'k Task, errors: Errors) -> Self {
        let nulls = NullBufferBuilder::new(0);
        let cells = |dtype: &Dtype| Cells::new(*dtype, errors);
        match task {
            Task::First(query, dtype) => Self::First(query, cells(dtype)),
            Task::Values(query, dtype) => {
                Self::Values { query, items: cells(dtype), ends: vec![0], nulls }
            }
            Task::Exists(query) => Self::Exists(query, BooleanBuilder::new()),
            Task::Count(query) => Self::Count(query, Int64Builder::new()),
            Task::Extract(queries, fields) => {
                let fields = fields.iter().map(|(name, dtype)| (&**name, cells(dtype))).collect();
                Self::Extract { queries, fields, nulls }
            }
            Task::Edit(edit) => Self::Edit(edit, Texts::new(), Box::default()),
        }
    }

    /// Adds the result for a row. After a fault that may become a null, nothing has been added.
    #[inline]
    pub(super) fn push(&mut self, row: &Document<'_>) -> Result<(), Fault> {
        let root = row.root();
        match self {
            Self::First(query, cells) => cells.push(Selected::first(query, root)?)?,
            Self::Values { query, items, ends, nulls } => {
                Selected::each(query, root, |selected| items.push(Some(selected)))?;
                ends.push(offset(items.len())?);
                nulls.append_non_null();
            }
            Self::Exists(query, answers) => answers.append_value(query.exists(root)?),
            Self::Count(query, counts) => {
                counts.append_value(query.count(root)?.try_into().unwrap_or(i64::MAX));
            }
            Self::Extract { queries, fields, nulls } => {
                let firsts = queries.blame(queries.compiled.first(root))?;
                for ((name, cells), first) in fields.iter_mut().zip(firsts) {
                    cells.push(first.map(Selected::Value)).map_err(|fault| match fault {
                        Fault::Row(reason) => Fault::Row(format!("field {name:?}: {reason}")),
                        other @ Fault::Other(_) => other,
                    })?;
                }
                nulls.append_non_null();
            }
            Self::Edit(edit, texts, run) => {
                let (start, written) = (texts.bytes(), edit.write_json(row, texts.end(), run));
                if let Err(error) =
                    written.map_err(Raised::from).and_then(|_| refuse_findings(run.report()))
                {
                    texts.end().truncate(start);
                    **run = JsonRun::default();
                    return Err(error.into());
                }
                texts.close()?;
            }
        }
        Ok(())
    }

    pub(super) fn push_null(&mut self) {
        match self {
            Self::First(_, cells) => cells.push_null(),
            Self::Values { ends, nulls, .. } => {
                ends.extend_from_within(ends.len() - 1..);
                nulls.append_null();
            }
            Self::Exists(_, answers) => answers.append_null(),
            Self::Count(_, counts) => counts.append_null(),
            Self::Extract { fields, nulls, .. } => {
                for (_, cells) in fields {
                    cells.push_null();
                }
                nulls.append_null();
            }
            Self::Edit(_, texts, _) => texts.push_null(),
        }
    }

    /// The greatest offset so far.
    #[inline]
    pub(super) fn size(&self) -> usize {
        match self {
            Self::First(_, cells) => cells.bytes(),
            Self::Values { items, .. } => items.bytes().max(items.len()),
            Self::Exists(..) | Self::Count(..) => 0,
            Self::Extract { fields, .. } => fields.iter().map(|(_, cells)| cells.bytes()).sum(),
            Self::Edit(_, texts, _) => texts.bytes(),
        }
    }

    pub(super) fn finish(self) -> PyResult<ArrayRef> {
        let field = |name, array: &ArrayRef| Field::new(name, array.data_type().clone(), true);
        Ok(match self {
            Self::First(_, cells) => cells.finish()?,
            Self::Values { items, ends, mut nulls, .. } => {
                let (items, ends) = (items.finish()?, OffsetBuffer::new(ends.into()));
                Arc::new(ListArray::new(field("item", &items).into(), ends, items, nulls.finish()))
            }
            Self::Exists(_, mut answers) => ArrayBuilder::finish(&mut answers),
            Self::Count(_, mut counts) => ArrayBuilder::finish(&mut counts),
            Self::Extract { fields, mut nulls, .. } => {
                let (names, cells): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                let arrays = cells.into_iter().map(Cells::finish).collect::<PyResult<Vec<_>>>()?;
                let fields = names.into_iter().zip(&arrays).map(|(name, array)| field(name, array));
                let array = StructArray::try_new(fields.collect(), arrays, nulls.finish());
                Arc::new(array.map_err(invalid)?)
            }
            Self::Edit(_, texts, _) => texts.finish()?,
        })
    }
}
