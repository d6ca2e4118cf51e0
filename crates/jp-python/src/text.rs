//! Queries and edits on text in any format.

mod found;
mod waiting;

use std::sync::Arc;

use jp_edit::{Aliases, Format, Text};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::edit::{Findings, ForText, operations, refuse_findings};
use crate::error::Result;
use crate::object::{Purpose, Reach, Reader};

pub(crate) use found::text_find;
pub(crate) use waiting::Wait;

/// A text and its format, as a pair from Python.
#[derive(Clone)]
pub(crate) struct Source {
    text: Arc<PyBackedStr>,
    format: Format,
}

impl FromPyObject<'_, '_> for Source {
    type Error = PyErr;

    fn extract(pair: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (text, format): (PyBackedStr, PyBackedStr) = pair.extract()?;
        let unknown = |_| {
            PyValueError::new_err(format!(
                "format must be 'json', 'jsonc', 'jsonl', 'any-json', 'yaml', 'yaml-1.1', 'toml' or \
                 'front-matter', not {:?}",
                &*format
            ))
        };
        Ok(Self { text: Arc::new(text), format: format.parse().map_err(unknown)? })
    }
}

impl Source {
    pub(crate) fn parse(&self) -> Result<Text<'_>> {
        Ok(Text::parse(&self.text, self.format)?)
    }

    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    /// The edit, and how to wait for it.
    fn prepare(
        &self,
        changes: &Bound<'_, PyAny>,
        follow_aliases: bool,
        speller: Py<PyAny>,
    ) -> Result<(jp_edit::Edit, Wait)> {
        let ForText { edit, reach } = ForText::read(changes, Some(speller))?;
        let edit = if follow_aliases { edit } else { edit.aliases(Aliases::Keep) };
        Ok((edit, Wait::for_work(self.text.len(), reach)))
    }
}

#[pyfunction]
pub(crate) fn format_of(path: std::path::PathBuf) -> PyResult<String> {
    let format = Format::of_path(path).map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok(format.to_string())
}

#[pyfunction]
pub(crate) fn edit_text(
    source: Source,
    changes: &Bound<'_, PyAny>,
    follow_aliases: bool,
    speller: Py<PyAny>,
) -> Result<String> {
    let (edit, wait) = source.prepare(changes, follow_aliases, speller)?;
    wait.run(changes.py(), move || {
        let outcome = source.parse()?.edited_without_patches(&edit)?;
        refuse_findings(outcome.report())?;
        Ok(outcome.into_text())
    })
}

type Patches = Vec<Vec<Py<PyDict>>>;

/// The new text, the patch of each document, and the report.
#[pyfunction]
pub(crate) fn edit_text_fully(
    source: Source,
    changes: &Bound<'_, PyAny>,
    follow_aliases: bool,
    speller: Py<PyAny>,
) -> Result<(String, Patches, Findings)> {
    let (py, (edit, wait)) = (changes.py(), source.prepare(changes, follow_aliases, speller)?);
    let (patches, findings, text) = wait.run(py, move || {
        let (outcome, mut findings) = (source.parse()?.edited(&edit)?, Findings::default());
        findings.add(outcome.report(), 0);
        Ok((outcome.patches().to_vec(), findings, outcome.into_text()))
    })?;
    let reader = Reader::new(py, Purpose::Export, Reach::DEFAULT);
    let patches =
        patches.iter().map(|patch| operations(patch, &reader)).collect::<PyResult<_>>()?;
    Ok((text, patches, findings))
}
