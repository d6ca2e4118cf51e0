//! An `Edit` of `_edit.py` as one of `jp_edit`, which has all its rules.

mod objects;
mod rebuild;
mod report;
mod update;

use jp_edit::{
    Comparison, Edit, ExtendedPatch, MergePatch, Overlay, Patch, Payload, Shadowed, Substitution,
    Target, Wanted,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::compiler::Compiler;
use crate::error::{QueryError, Result};
use crate::object::{Purpose, Reach, Reader};
use crate::query::Query;

pub(crate) use objects::{edit_objects, edit_report, edit_to_patch, operations};
pub(crate) use report::{Findings, refuse_findings};

/// Reads changes: each is a tuple of a method's name and its arguments. They are pickled, so an
/// argument may only be added at the end, and may be missing.
pub(crate) struct Changes<'r> {
    reader: &'r Reader,
    /// Whether those so far may call a function written in Python.
    pub(crate) calls_python: bool,
}

/// An edit whose values are to be written as text.
pub(crate) struct ForText {
    pub(crate) edit: Edit,
    pub(crate) calls_python: bool,
    pub(crate) reach: Reach,
}

impl ForText {
    pub(crate) fn read(changes: &Bound<'_, PyAny>, speller: Option<Py<PyAny>>) -> Result<Self> {
        let reader = Reader::new(changes.py(), Purpose::Export, Reach::DEFAULT);
        if let Some(speller) = speller {
            reader.speller.get_or_init(|| speller);
        }
        let mut reading = Changes::with(&reader);
        let edit = reader.run(|| reading.all(changes))?;
        Ok(Self { edit, calls_python: reading.calls_python, reach: reader.reach() })
    }
}

impl<'r> Changes<'r> {
    pub(crate) fn with(reader: &'r Reader) -> Self {
        Self { reader, calls_python: false }
    }

    fn all(&mut self, changes: &Bound<'_, PyAny>) -> Result<Edit> {
        changes.try_iter()?.try_fold(Edit::new(), |edit, change| Ok(edit.then(self.one(&change?)?)))
    }

    fn one(&mut self, change: &Bound<'_, PyAny>) -> Result<Edit> {
        let (reader, new) = (self.reader, Edit::new());
        let item = |index| change.get_item(index);
        let value = |index| item(index).map(|value| Payload::copy_of(reader.root(&value)));
        let flag = |index| Ok::<_, PyErr>(index < change.len()? && item(index)?.is_truthy()?);
        let name = item(0)?;
        let edit = match name.extract()? {
            "patch" => new.patch(Patch::from_json(reader.root(&item(1)?))?),
            "patches" => {
                let read = |patch: PyResult<_>| Ok(Patch::from_json(reader.root(&patch?))?);
                new.patches(item(1)?.try_iter()?.map(read).collect::<Result<Vec<_>>>()?)
            }
            "sync" => {
                let wanted = |documents: Vec<Bound<'_, PyAny>>| {
                    Wanted::documents(documents.iter().map(|it| Payload::copy_of(reader.root(it))))
                };
                let base: Option<_> = item(2)?.extract()?;
                let wanted =
                    base.map(wanted).into_iter().fold(wanted(item(1)?.extract()?), Wanted::since);
                let wanted = wanted.under(self.comparison(&item(3)?)?);
                return Ok(new.sync(if flag(4)? { wanted.forced() } else { wanted }));
            }
            "extended_patch" => {
                let compiler = self.compiler(&item(1)?)?;
                let patch =
                    ExtendedPatch::from_json(value(2)?.root(), &compiler.get().environment)?;
                compiler.get().review(reader.py(), patch.queries())?;
                new.extended_patch(patch)
            }
            "overlay" => {
                let compiler = self.compiler(&item(1)?)?;
                let overlay = Overlay::from_json(value(2)?.root(), &compiler.get().environment)?;
                compiler.get().review(reader.py(), overlay.queries())?;
                new.overlay(overlay)
            }
            verb => {
                let query = self.query(&item(1)?)?;
                match verb {
                    "delete" => new.delete(query),
                    "set" => new.set(query, value(2)?),
                    "create" => new.set(Target::creating(query), value(2)?),
                    "update" => {
                        self.calls_python = true;
                        new.update(query, update::deciding(item(2)?.unbind(), reader.reach()))
                    }
                    "substitute" => {
                        let text = Substitution::new(item(2)?.extract()?, item(3)?.extract()?);
                        new.replace(query, text.map_err(|it| QueryError::new_err(it.to_string()))?)
                    }
                    "rename" => new.rename(query, item(2)?.extract::<String>()?),
                    "append" => {
                        let target = if flag(4)? { Target::creating(query) } else { query.into() };
                        let append = if flag(3)? { Edit::append_unique } else { Edit::append };
                        append(new, target, value(2)?)
                    }
                    "merge" => {
                        let keys: Vec<String> = item(3)?.extract()?;
                        new.at(query, Edit::new().merge(MergePatch::new(value(2)?).with_keys(keys)))
                    }
                    "at" => new.at(query, self.all(&item(2)?)?),
                    "inside" => {
                        // What goes into a string is text, even where the data is objects.
                        let inner = ForText::read(&item(2)?, None)?;
                        self.calls_python |= inner.calls_python;
                        new.inside(query, inner.edit)
                    }
                    other => {
                        return Err(
                            PyValueError::new_err(format!("{other:?} is not an edit")).into()
                        );
                    }
                }
            }
        };
        Ok(edit.shadowed(Shadowed::Remove).starting_blank())
    }

    /// Reads the `Options` of `_compare.py`.
    pub(crate) fn comparison(&mut self, options: &Bound<'_, PyAny>) -> Result<Comparison> {
        let (keys, unordered, ignore, tolerance): (Vec<Bound<'_, PyAny>>, Vec<_>, Vec<_>, _) =
            options.extract()?;
        let mut comparison = Comparison::new().tolerance(tolerance)?;
        for key in keys {
            comparison = match key.extract::<String>() {
                Ok(name) => comparison.key(name),
                Err(_) => comparison.key_at(&self.query(&key)?)?,
            };
        }
        for query in unordered {
            comparison = comparison.unordered(self.query(&query)?);
        }
        for query in ignore {
            comparison = comparison.ignore(self.query(&query)?);
        }
        Ok(comparison)
    }

    fn query(&mut self, query: &Bound<'_, PyAny>) -> PyResult<jp_eval::Query> {
        let query = query.cast::<Query>()?;
        self.compiler(query.get().compiler.bind(query.py()))?;
        Ok(query.get().compiled.clone())
    }

    fn compiler(&mut self, compiler: &Bound<'_, PyAny>) -> PyResult<Py<Compiler>> {
        let compiler = compiler.cast::<Compiler>()?;
        self.reader.extend(compiler.get().reach);
        self.calls_python |= compiler.get().calls_python();
        Ok(compiler.clone().unbind())
    }
}
