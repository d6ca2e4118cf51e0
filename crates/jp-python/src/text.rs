//! Queries and edits on JSON, YAML and TOML text.

use std::borrow::Cow;

use jp_text::{Document, Parser};
use jp_value::JsonLike;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::to_python;
use crate::edit::{Change, Edit};
use crate::error::{Raised, Result};
use crate::object::{Purpose, Reader};
use crate::query::{Query, Selected};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Json,
    Jsonc,
}

impl FromPyObject<'_, '_> for Format {
    type Error = PyErr;

    fn extract(format: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match format.extract()? {
            "json" => Ok(Self::Json),
            "jsonc" => Ok(Self::Jsonc),
            other => Err(PyValueError::new_err(format!(
                "format must be 'json', 'jsonc', 'yaml' or 'toml', not {other:?}"
            ))),
        }
    }
}

impl Format {
    fn json(self, text: &str) -> Result<Document<'_>> {
        Ok(Parser::new().allow_comments(self == Self::Jsonc).into_document(text)?)
    }
}

/// How much of a query's result is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    First,
    All,
}

#[pyfunction]
pub(crate) fn text_values(
    py: Python<'_>,
    text: &str,
    format: Format,
    query: &Query,
    only_first: bool,
) -> Result<Vec<Py<PyAny>>> {
    let wanted = if only_first { Wanted::First } else { Wanted::All };
    let (query, mut values) = (&query.compiled, Vec::new());
    let document = py.detach(|| format.json(text))?;
    select(py, query, document.root(), wanted, &mut values)?;
    Ok(values)
}

fn select<'doc, J: JsonLike<'doc>>(
    py: Python<'_>,
    query: &jp_eval::Query,
    root: J,
    wanted: Wanted,
    values: &mut Vec<Py<PyAny>>,
) -> Result {
    let reader = Reader::new(py, Purpose::Export, query.max_depth());
    let push = |selected| {
        values.push(match selected {
            Selected::Value(value) => to_python(value, &reader)?,
            Selected::Name(name) => reader.restore_string(&name).unbind(),
        });
        Ok::<_, Raised>(())
    };
    match wanted {
        Wanted::First => Selected::first(query, root)?.into_iter().try_for_each(push),
        Wanted::All => Selected::each(query, root, push),
    }
}

#[pyfunction]
pub(crate) fn edit_text(changes: &Bound<'_, PyAny>, text: &str, format: Format) -> Result<String> {
    let edit = Edit::for_text(changes)?;
    changes.py().detach(|| match &edit.changes[..] {
        [] => format.json(text).map(|_| text.to_owned()),
        changes => Ok(change_all(changes, text.into(), format)?.into_owned()),
    })
}

/// The new text of a row of a column.
pub(crate) fn edit_row<'text>(edit: &Edit, row: &Document<'text>) -> Result<Cow<'text, str>> {
    let Some((first, rest)) = edit.changes.split_first() else { return Ok(row.text().into()) };
    let text = change_json(first, row)?.map_or(row.text().into(), Cow::Owned);
    change_all(rest, text, Format::Json)
}

fn change_all<'text>(
    changes: &[Change],
    mut text: Cow<'text, str>,
    format: Format,
) -> Result<Cow<'text, str>> {
    for change in changes {
        let new = change_json(change, &format.json(&text)?)?;
        text = new.map_or(text, Cow::Owned);
    }
    Ok(text)
}

/// The new text, unless there is nothing to do.
fn change_json(change: &Change, document: &Document<'_>) -> Result<Option<String>> {
    let patch = change.patch(document.root(), None)?;
    Ok((!patch.is_empty()).then(|| document.patched(&patch)).transpose()?)
}
