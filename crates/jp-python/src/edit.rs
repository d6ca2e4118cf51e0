//! The changes of an `Edit`. Each becomes an RFC 6902 patch for the document that it meets.

mod objects;
mod rebuild;
mod update;

use jp_eval::Query;
use jp_patch::{Append, Creation, MergePatch, Overlay, Patch, Payload, Substitution};
use jp_value::JsonLike;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::compiler::Compiler;
use crate::error::{PatchError, QueryError, Result};
use crate::object::{Purpose, Reach, Reader};

pub(crate) use objects::{diff, edit_objects, edit_to_patch, merge_diff};

pub(crate) enum Change {
    Delete(Query),
    Set(Query, Payload),
    Create(Creation, Payload),
    Update(Query, Py<PyAny>),
    Substitute(Query, Box<Substitution>),
    Rename(Query, String),
    Append(Query, Append),
    Merge(Query, MergePatch),
    Patch(Patch),
    Overlay(Overlay),
}

impl Change {
    /// Reads the changes of an `Edit` of `_edit.py`: each is a method's name and its arguments.
    pub(crate) fn read_all(changes: &Bound<'_, PyAny>, reader: &Reader) -> Result<Vec<Self>> {
        changes.try_iter()?.map(|change| Self::read(&change?, reader)).collect()
    }

    /// How far the data is read for them.
    pub(crate) fn reach(changes: &Bound<'_, PyAny>) -> PyResult<Reach> {
        changes.try_iter()?.try_fold(Reach::DEFAULT, |reach, change| {
            let query = change?.get_item(1)?.cast_into::<crate::query::Query>();
            Ok(query.map_or(reach, |query| reach.max(query.get().reach)))
        })
    }

    fn read(change: &Bound<'_, PyAny>, reader: &Reader) -> Result<Self> {
        let item = |index| change.get_item(index);
        let query =
            || Ok::<_, PyErr>(item(1)?.cast::<crate::query::Query>()?.get().compiled.clone());
        let value = || item(2).map(|value| Payload::copy_of(reader.root(&value)));
        Ok(match item(0)?.extract()? {
            "delete" => Self::Delete(query()?),
            "set" => Self::Set(query()?, value()?),
            "create" => Self::Create(Creation::new(&query()?).fill_nulls(true), value()?),
            "update" => Self::Update(query()?, item(2)?.unbind()),
            "substitute" => {
                let substitution = Substitution::new(item(2)?.extract()?, item(3)?.extract()?);
                let refused = |error| QueryError::new_err(format!("{error}"));
                Self::Substitute(query()?, Box::new(substitution.map_err(refused)?))
            }
            "rename" => Self::Rename(query()?, item(2)?.extract()?),
            "append" => Self::Append(query()?, Append::new(value()?).unique(item(3)?.is_truthy()?)),
            "merge" => {
                let keys: Vec<String> = item(3)?.extract()?;
                Self::Merge(query()?, MergePatch::new(value()?).with_keys(keys))
            }
            "patch" => Self::Patch(Patch::from_json(reader.root(&item(1)?))?),
            "overlay" => {
                let compiler: Py<Compiler> = item(1)?.extract().map_err(PyErr::from)?;
                let overlay = Overlay::from_json(value()?.root(), &compiler.get().environment)?;
                let heed = |query: &Query| compiler.get().heed(reader.py(), &query.warnings());
                overlay.queries().try_for_each(heed)?;
                Self::Overlay(overlay)
            }
            other => return Err(PyValueError::new_err(format!("{other:?} is not an edit")).into()),
        })
    }

    /// The query that says where, if there is just one.
    pub(crate) fn query(&self) -> Option<&Query> {
        match self {
            Self::Delete(query)
            | Self::Set(query, _)
            | Self::Update(query, _)
            | Self::Substitute(query, _)
            | Self::Rename(query, _)
            | Self::Append(query, _)
            | Self::Merge(query, _) => Some(query),
            Self::Create(creation, _) => Some(creation.query()),
            Self::Patch(_) | Self::Overlay(_) => None,
        }
    }

    /// Those that do, if there are several.
    pub(crate) fn queries(&self) -> Vec<&Query> {
        if let Self::Overlay(overlay) = self { overlay.queries().collect() } else { Vec::new() }
    }

    /// The patch for a document. `reader` is the document's, if it consists of Python objects.
    pub(crate) fn patch<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        reader: Option<&Reader>,
    ) -> Result<Patch> {
        Ok(match self {
            Self::Delete(query) => Patch::remove_all(query, root)?,
            Self::Set(query, value) => Patch::set_all(query, root, value.clone())?,
            Self::Create(creation, value) => {
                let mut blocked = None;
                let patch = creation.set(root, value.clone(), |obstacle| {
                    blocked.get_or_insert_with(|| (obstacle.path(), obstacle.value().kind()));
                })?;
                if let Some((path, kind)) = blocked {
                    let message = format!("cannot create a member in the {kind} at {path}");
                    let pointer = jp_pointer::Pointer::from(path).to_string();
                    return Err(PatchError::new_err((message, None::<usize>, pointer)).into());
                }
                patch
            }
            Self::Update(query, function) => Patch::try_update(query, root, |value, _| {
                Python::attach(|py| {
                    let own = Reader::new(
                        py,
                        Purpose::Export,
                        Reach { depth: query.max_depth(), ..Reach::DEFAULT },
                    );
                    let reader = reader.unwrap_or(&own);
                    reader.run(|| update::decide(function.bind(py), value, reader))
                })
            })?,
            Self::Substitute(query, text) => Patch::substitute_all(query, root, text)?,
            Self::Rename(query, name) => Patch::rename_all(query, root, name)?,
            Self::Append(query, append) => append.to_all(query, root)?,
            Self::Merge(query, merge) => Patch::merge_all(query, root, merge)?,
            Self::Patch(patch) => patch.clone(),
            Self::Overlay(overlay) => overlay.expand(root)?.patch,
        })
    }
}
