//! Edits of Python objects.

use jp_edit::Report;
use jp_patch::{Operation, Patch};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::rebuild::{Outcome, Revisions};
use super::{Changes, Findings, refuse_findings};
use crate::convert::to_python;
use crate::error::{Raised, Result};
use crate::object::{Purpose, Reach, Reader};

#[pyfunction]
pub(crate) fn edit_objects(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
    in_place: bool,
) -> Result<Py<PyAny>> {
    let outcome = if in_place { Outcome::InPlace } else { Outcome::Copy };
    revise(
        changes,
        data,
        |step| refuse_findings(step.report),
        |revisions| revisions.finish(outcome),
    )
}

#[pyfunction]
pub(crate) fn edit_to_patch(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
) -> Result<Vec<Py<PyDict>>> {
    let mut all = Vec::new();
    let record = |step: Step<'_>| {
        all.extend(operations(step.patch, step.reader)?);
        refuse_findings(step.report)
    };
    revise(changes, data, record, |_| Ok(()))?;
    Ok(all)
}

#[pyfunction]
pub(crate) fn edit_report(changes: &Bound<'_, PyAny>, data: &Bound<'_, PyAny>) -> Result<Findings> {
    let mut findings = Findings::default();
    let record = |step: Step<'_>| {
        findings.add(step.report, step.index);
        Ok(())
    };
    revise(changes, data, record, |_| Ok(()))?;
    Ok(findings)
}

/// One change that has been made.
struct Step<'a> {
    index: usize,
    patch: &'a Patch,
    report: &'a Report,
    reader: &'a Reader,
}

/// Makes each change in turn, and leaves `data` as it is.
fn revise<T>(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
    mut record: impl FnMut(Step<'_>) -> Result,
    finish: impl FnOnce(Revisions<'_>) -> Result<T>,
) -> Result<T> {
    let reader = &*Reader::new(data.py(), Purpose::Edit, Reach::DEFAULT);
    reader.run(|| {
        let edits = Changes::with(reader).each(changes)?;
        let mut revisions = Revisions::of(reader.root(data), reader);
        for (index, edit) in edits.iter().enumerate() {
            let derived = edit.to_patch(revisions.latest());
            let lead =
                || if edits.len() > 1 { format!("step {}: ", index + 1) } else { String::new() };
            let (patch, report) = &derived.map_err(|error| Raised::in_edit(&error, &lead()))?;
            revisions.apply(patch)?;
            record(Step { index, patch, report, reader })?;
        }
        finish(revisions)
    })
}

pub(crate) fn operations(patch: &Patch, reader: &Reader) -> PyResult<Vec<Py<PyDict>>> {
    let as_dict = |operation: &Operation| {
        let dict = PyDict::new(reader.py());
        dict.set_item("op", operation.name())?;
        if let Some(source) = operation.source() {
            dict.set_item("from", reader.restore_string(source.as_str()))?;
        }
        dict.set_item("path", reader.restore_string(operation.path().as_str()))?;
        if let Some(value) = operation.value() {
            dict.set_item("value", to_python(value.root(), reader)?)?;
        }
        Ok(dict.unbind())
    };
    patch.iter().map(as_dict).collect()
}
