//! Comparing two values or texts: as a patch, or as a report for people.

use jp_edit::{Comparison, Difference, Differences, Payload, Position};
use jp_patch::Diff;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{fold, to_python};
use crate::edit::{Changes, operations};
use crate::error::Result;
use crate::function::nothing;
use crate::object::{Object, Purpose, Reach, Reader};
use crate::text::{Source, Wait};

/// The fields of a `Difference` of `_compare.py`.
#[derive(IntoPyObject)]
pub(crate) struct Entry {
    kind: &'static str,
    path: Py<PyAny>,
    old: Py<PyAny>,
    new: Py<PyAny>,
    old_line: Option<usize>,
    new_line: Option<usize>,
    old_document: Option<usize>,
    new_document: Option<usize>,
    resource: Option<String>,
    indices: Option<(usize, usize)>,
    #[pyo3(item("_shown"))]
    shown: Py<PyAny>,
}

/// The entries, and the report as it is printed.
type Listing = (Vec<Entry>, Py<PyAny>);

#[pyfunction]
pub(crate) fn diff(
    documents: [Bound<'_, PyAny>; 2],
    options: &Bound<'_, PyAny>,
) -> Result<Vec<Py<PyDict>>> {
    compare(documents, options, |[old, new], comparison, reader| {
        let diff = Diff::new(old, new).under(comparison)?;
        Ok(operations(&reader.comparing(|| diff.patch())?, reader)?)
    })
}

#[pyfunction]
pub(crate) fn merge_diff(
    documents: [Bound<'_, PyAny>; 2],
    options: &Bound<'_, PyAny>,
) -> Result<Py<PyAny>> {
    compare(documents, options, |[old, new], comparison, reader| {
        let diff = Diff::new(old, new).under(comparison)?;
        Ok(to_python(reader.comparing(|| diff.merge_patch())?.value().root(), reader)?)
    })
}

#[pyfunction]
pub(crate) fn differences(
    documents: [Bound<'_, PyAny>; 2],
    options: &Bound<'_, PyAny>,
) -> Result<Listing> {
    compare(documents, options, |[old, new], comparison, reader| {
        list(&reader.comparing(|| Differences::of_values(old, new, comparison))?, reader)
    })
}

#[pyfunction]
pub(crate) fn text_differences(
    old: Source,
    new: Source,
    options: &Bound<'_, PyAny>,
) -> Result<Listing> {
    let reader = Reader::new(options.py(), Purpose::Export, Reach::DEFAULT);
    let comparison = Changes::with(&reader).comparison(options)?;
    let wait = Wait::for_work(old.len() + new.len(), reader.reach());
    let differences = wait.run(options.py(), move || {
        Ok(Differences::of_texts(&old.parse()?, &new.parse()?, &comparison)?)
    })?;
    reader.run(|| list(&differences, &reader))
}

fn compare<T>(
    documents: [Bound<'_, PyAny>; 2],
    options: &Bound<'_, PyAny>,
    view: impl for<'r> FnOnce([Object<'r>; 2], &Comparison, &'r Reader) -> Result<T>,
) -> Result<T> {
    let reader = Reader::new(options.py(), Purpose::Edit, Reach::DEFAULT);
    reader.run(|| {
        let comparison = Changes::with(&reader).comparison(options)?;
        let roots = documents.each_ref().map(|document| reader.root(document));
        // A diff goes breadth first, and a cycle could fill the memory before it got deep.
        roots.into_iter().try_for_each(|root| fold(root, |_| true, |_, _| Ok(())))?;
        view(roots, &comparison, &reader)
    })
}

fn list(differences: &Differences, reader: &Reader) -> Result<Listing> {
    let value = |value: Option<&Payload>| match value {
        Some(value) => to_python(value.root(), reader),
        None => Ok(nothing(reader.py())?.clone().unbind()),
    };
    let entry = |difference: &Difference| {
        reader.py().check_signals()?;
        Ok(Entry {
            kind: difference.kind().name(),
            path: reader.restore_prose(difference.path())?,
            old: value(difference.old_value())?,
            new: value(difference.new_value())?,
            old_line: difference.old_position().map(Position::line),
            new_line: difference.new_position().map(Position::line),
            old_document: difference.old_document(),
            new_document: difference.new_document(),
            resource: difference.resource().map(str::to_owned),
            indices: difference.indices(),
            shown: reader.restore_prose(&difference.to_string())?,
        })
    };
    let entries = differences.iter().map(entry).collect::<PyResult<_>>()?;
    Ok((entries, reader.restore_prose(&differences.to_string())?))
}
