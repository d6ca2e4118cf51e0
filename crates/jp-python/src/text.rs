//! Queries and edits on JSON, YAML and TOML text.

mod editor;

use jp_value::JsonLike;
use jp_yaml::Schema;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::to_python;
use crate::error::{Raised, Result};
use crate::object::{Purpose, Reach, Reader};
use crate::query::{Query, Selected};
use editor::Aliases;

pub(crate) use editor::Editor;

pub(crate) enum Format {
    Json(jp_text::Parser),
    Yaml(Schema),
    Toml,
}

impl FromPyObject<'_, '_> for Format {
    type Error = PyErr;

    fn extract(format: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match format.extract()? {
            "json" => Ok(Self::Json(jp_text::Parser::new())),
            "jsonc" => Ok(Self::Json(jp_text::Parser::new().allow_comments(true))),
            "yaml" => Ok(Self::Yaml(Schema::Core)),
            "yaml-1.1" => Ok(Self::Yaml(Schema::Yaml1_1)),
            "toml" => Ok(Self::Toml),
            other => Err(PyValueError::new_err(format!(
                "format must be 'json', 'jsonc', 'yaml', 'yaml-1.1' or 'toml', not {other:?}"
            ))),
        }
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
    crate::stack::ample(|| {
        match format {
            Format::Json(parser) => {
                let document = py.detach(|| parser.into_document(text))?;
                select(py, query, document.root(), wanted, &mut values)?;
            }
            Format::Yaml(schema) => {
                let stream =
                    py.detach(|| jp_yaml::Parser::new().schema(schema).parse_stream(text))?;
                for document in stream.documents() {
                    if wanted == Wanted::All || values.is_empty() {
                        select(py, query, document.root(), wanted, &mut values)?;
                    }
                }
            }
            Format::Toml => {
                let document = py.detach(|| jp_toml::Document::parse(text))?;
                select(py, query, document.root(), wanted, &mut values)?;
            }
        }
        Ok(values)
    })
}

fn select<'doc, J: JsonLike<'doc>>(
    py: Python<'_>,
    query: &jp_eval::Query,
    root: J,
    wanted: Wanted,
    values: &mut Vec<Py<PyAny>>,
) -> Result {
    let reader = Reader::new(py, Purpose::Export, Reach::DEFAULT);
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
pub(crate) fn edit_text(
    changes: &Bound<'_, PyAny>,
    text: &str,
    format: Format,
    follow_aliases: bool,
) -> Result<String> {
    let editor = Editor::new(changes)?;
    let aliases = if follow_aliases { Aliases::Follow } else { Aliases::Keep };
    changes.py().detach(|| {
        crate::stack::ample(|| match format {
            Format::Json(mut parser) => {
                let (document, mut output) = (parser.clone().into_document(text)?, Vec::new());
                editor.json(&document, &mut parser, &mut output)?;
                Ok(String::from_utf8(output).expect("an edit of a text gives a text"))
            }
            Format::Yaml(schema) => editor.yaml(text, schema, aliases),
            Format::Toml => editor.toml(text),
        })
    })
}
