//! Edits and diffs of Python objects.

use jp_patch::{Diff, Operation, Patch};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Change;
use super::rebuild::{Outcome, Revisions};
use crate::convert::{fold, to_python};
use crate::error::Result;
use crate::object::{Object, Purpose, Reach, Reader};
use crate::query::Query;

#[pyfunction]
pub(crate) fn edit_objects(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
    in_place: bool,
) -> Result<Py<PyAny>> {
    let outcome = if in_place { Outcome::InPlace } else { Outcome::Copy };
    revise(changes, data, |_, _| Ok(()), |revisions| revisions.finish(outcome))
}

#[pyfunction]
pub(crate) fn edit_to_patch(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
) -> Result<Vec<Py<PyDict>>> {
    let mut all = Vec::new();
    let record = |patch: &Patch, reader: &Reader| {
        all.extend(operations(patch, reader)?);
        Ok(())
    };
    revise(changes, data, record, |_| Ok(()))?;
    Ok(all)
}

/// Makes each change in turn, and leaves `data` as it is.
fn revise<T>(
    changes: &Bound<'_, PyAny>,
    data: &Bound<'_, PyAny>,
    mut record: impl FnMut(&Patch, &Reader) -> Result,
    finish: impl FnOnce(Revisions<'_>) -> Result<T>,
) -> Result<T> {
    let reader = Reader::new(data.py(), Purpose::Edit, Change::reach(changes)?);
    reader.run(|| {
        let changes = Change::read_all(changes, &reader)?;
        let mut revisions = Revisions::of(reader.root(data), &reader);
        for change in &changes {
            let patch = change.patch(revisions.latest(), Some(&reader))?;
            reader.comparing(|| revisions.apply(&patch))?;
            record(&patch, &reader)?;
        }
        finish(revisions)
    })
}

#[pyfunction]
pub(crate) fn diff(
    old: &Bound<'_, PyAny>,
    new: &Bound<'_, PyAny>,
    ignore: Vec<Py<Query>>,
) -> Result<Vec<Py<PyDict>>> {
    compare([old, new], &ignore, |diff, reader| Ok(operations(&diff.patch()?, reader)?))
}

#[pyfunction]
pub(crate) fn merge_diff(
    old: &Bound<'_, PyAny>,
    new: &Bound<'_, PyAny>,
    ignore: Vec<Py<Query>>,
) -> Result<Py<PyAny>> {
    compare([old, new], &ignore, |diff, reader| {
        Ok(to_python(diff.merge_patch()?.value().root(), reader)?)
    })
}

fn compare<T>(
    documents: [&Bound<'_, PyAny>; 2],
    ignore: &[Py<Query>],
    report: impl FnOnce(Diff<Object<'_>, Object<'_>>, &Reader) -> Result<T>,
) -> Result<T> {
    let reader = Reader::new(documents[0].py(), Purpose::Edit, Reach::DEFAULT);
    reader.run(|| {
        let [old, new] = documents.map(|document| reader.root(document));
        // A diff goes breadth first, and a cycle could fill the memory before it got deep.
        [old, new].into_iter().try_for_each(|root| fold(root, |_| true, |_, _| Ok(())))?;
        let mut queries = ignore.iter().map(|query| &query.get().compiled);
        let diff = queries.try_fold(Diff::new(old, new), Diff::ignore_all)?;
        reader.comparing(|| report(diff, &reader))
    })
}

fn operations(patch: &Patch, reader: &Reader) -> PyResult<Vec<Py<PyDict>>> {
    let as_dict = |operation: &Operation| {
        let dict = PyDict::new(reader.py());
        dict.set_item("op", operation.name())?;
        if let Some(source) = operation.source() {
            dict.set_item("from", source.as_str())?;
        }
        dict.set_item("path", operation.path().as_str())?;
        if let Some(value) = operation.value() {
            dict.set_item("value", to_python(value.root(), reader)?)?;
        }
        Ok(dict.unbind())
    };
    patch.iter().map(as_dict).collect()
}
