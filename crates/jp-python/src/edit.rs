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
use pyo3::types::PyTuple;

use crate::compiler::Compiler;
use crate::error::{QueryError, Result};
use crate::object::{Purpose, Reach, Reader};
use crate::query::Query;

pub(crate) use objects::{edit_objects, edit_report, edit_to_patch, operations};
pub(crate) use report::{Findings, refuse_findings};

/// A method's name and its arguments. It is pickled, so an argument may only be added at the end, and
/// may be missing.
#[derive(Clone, Copy)]
struct Change<'a, 'py>(&'a Bound<'py, PyTuple>, &'a Reader);

impl<'py> Change<'_, 'py> {
    fn get(self, index: usize) -> PyResult<Bound<'py, PyAny>> {
        self.0.get_item(index)
    }

    fn optional(self, index: usize) -> Option<Bound<'py, PyAny>> {
        self.get(index).ok().filter(|argument| !argument.is_none())
    }

    fn flag(self, index: usize) -> PyResult<bool> {
        self.optional(index).map_or(Ok(false), |flag| flag.is_truthy())
    }

    fn text(self, index: usize) -> PyResult<String> {
        self.get(index)?.extract()
    }

    fn value(self, index: usize) -> PyResult<Payload> {
        Ok(Payload::copy_of(self.1.root(&self.get(index)?)))
    }
}

/// Reads changes, and extends the reach of its reader to what they need.
pub(crate) struct Changes<'r> {
    reader: &'r Reader,
}

/// An edit whose values are to be written as text.
pub(crate) struct ForText {
    pub(crate) edit: Edit,
    pub(crate) reach: Reach,
}

impl ForText {
    pub(crate) fn read(changes: &Bound<'_, PyAny>, speller: Option<Py<PyAny>>) -> Result<Self> {
        let reader = Reader::new(changes.py(), Purpose::Export, Reach::DEFAULT);
        if let Some(speller) = speller {
            reader.speller.get_or_init(|| speller);
        }
        let edit = reader.run(|| Changes::with(&reader).all(changes))?;
        Ok(Self { edit, reach: reader.reach() })
    }
}

impl<'r> Changes<'r> {
    pub(crate) fn with(reader: &'r Reader) -> Self {
        Self { reader }
    }

    fn all(&self, changes: &Bound<'_, PyAny>) -> Result<Edit> {
        Ok(self.each(changes)?.into_iter().fold(Edit::new(), Edit::then))
    }

    fn each(&self, changes: &Bound<'_, PyAny>) -> Result<Vec<Edit>> {
        changes.try_iter()?.map(|change| self.one(&change?)).collect()
    }

    fn one(&self, change: &Bound<'_, PyAny>) -> Result<Edit> {
        let (change, new) = (Change(change.cast().map_err(PyErr::from)?, self.reader), Edit::new());
        let edit = match &*change.text(0)? {
            "patch" => new.patch(self.patch(&change.get(1)?)?),
            "patches" => {
                let patches = change.get(1)?.try_iter()?.map(|patch| self.patch(&patch?));
                new.patches(patches.collect::<Result<Vec<_>>>()?)
            }
            "sync" => return Ok(new.sync(self.wanted(change)?)),
            "extended_patch" => {
                let (compiler, patch) = (self.compiler(&change.get(1)?)?, change.value(2)?);
                let patch = ExtendedPatch::from_json(patch.root(), &compiler.get().environment)?;
                compiler.get().review(self.reader.py(), patch.queries())?;
                new.extended_patch(patch)
            }
            "overlay" => {
                let (compiler, overlay) = (self.compiler(&change.get(1)?)?, change.value(2)?);
                let overlay = Overlay::from_json(overlay.root(), &compiler.get().environment)?;
                compiler.get().review(self.reader.py(), overlay.queries())?;
                new.overlay(overlay)
            }
            verb => self.with_query(verb, change)?,
        };
        Ok(edit.starting_blank())
    }

    /// A change whose first argument is a query.
    fn with_query(&self, verb: &str, change: Change<'_, '_>) -> Result<Edit> {
        let (query, new) = (self.query(&change.get(1)?)?, Edit::new());
        let target =
            |query, creates| if creates { Target::creating(query) } else { Target::from(query) };
        Ok(match verb {
            "delete" => new.delete(query),
            "set" | "create" => {
                let (target, value) = (target(query, verb == "create"), change.value(2)?);
                match change.optional(3) {
                    Some(comment) => {
                        new.set_with_comment(target, value, comment.extract::<String>()?)
                    }
                    None => new.set(target, value),
                }
            }
            "copy" => new.copy(query, self.query(&change.get(2)?)?),
            "move" => new.move_value(query, self.query(&change.get(2)?)?),
            "sort" => match change.optional(2) {
                Some(key) => new.sort_by(query, self.query(&key)?),
                None => new.sort(query),
            },
            "update" => {
                self.reader.extend(Reach { calls_python: true, ..Reach::DEFAULT });
                new.update(query, update::deciding(change.get(2)?.unbind(), self.reader))
            }
            "substitute" if change.flag(4)? => {
                new.replace(query, Substitution::literal(&change.text(2)?, &change.text(3)?))
            }
            "substitute" => {
                let substitution = Substitution::new(&change.text(2)?, &change.text(3)?);
                new.replace(query, substitution.map_err(|it| QueryError::new_err(it.to_string()))?)
            }
            // In Python these two have always redacted, like all the others.
            "rename" => new.rename(query, change.text(2)?).shadowed(Shadowed::Remove),
            "append" => {
                let append = if change.flag(3)? { Edit::append_unique } else { Edit::append };
                append(new, target(query, change.flag(4)?), change.value(2)?)
                    .shadowed(Shadowed::Remove)
            }
            "merge" => {
                let keys: Vec<String> = change.get(3)?.extract()?;
                let merge = MergePatch::new(change.value(2)?).with_keys(keys);
                let merge = if change.flag(4)? { merge.only_missing() } else { merge };
                new.at(query, Edit::new().merge(merge))
            }
            "at" => new.at(query, self.all(&change.get(2)?)?),
            "inside" => {
                // What goes into a string is text, even where the data is objects.
                let inner = ForText::read(&change.get(2)?, None)?;
                self.reader.extend(inner.reach);
                new.inside(query, inner.edit)
            }
            other => return Err(PyValueError::new_err(format!("{other:?} is not an edit")).into()),
        })
    }

    fn patch(&self, operations: &Bound<'_, PyAny>) -> Result<Patch> {
        Ok(Patch::from_json(self.reader.root(operations))?)
    }

    /// The arguments are the documents, those of the base, a comparison, and whether to force it.
    fn wanted(&self, change: Change<'_, '_>) -> Result<Wanted> {
        let stream = |documents: Bound<'_, PyAny>| {
            let documents: Vec<_> = documents.extract()?;
            let copies = documents.iter().map(|it| Payload::copy_of(change.1.root(it)));
            Ok::<_, PyErr>(Wanted::documents(copies))
        };
        let mut wanted = stream(change.get(1)?)?.under(self.comparison(&change.get(3)?)?);
        if let Some(base) = change.optional(2) {
            wanted = wanted.since(stream(base)?);
        }
        Ok(if change.flag(4)? { wanted.forced() } else { wanted })
    }

    /// Reads the `Options` of `_compare.py`.
    pub(crate) fn comparison(&self, options: &Bound<'_, PyAny>) -> Result<Comparison> {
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

    fn query(&self, query: &Bound<'_, PyAny>) -> PyResult<jp_eval::Query> {
        let query = query.cast::<Query>()?;
        self.compiler(query.get().compiler.bind(query.py()))?;
        Ok(query.get().compiled.clone())
    }

    fn compiler(&self, compiler: &Bound<'_, PyAny>) -> PyResult<Py<Compiler>> {
        let compiler = compiler.cast::<Compiler>()?;
        self.reader.extend(compiler.get().reach);
        Ok(compiler.clone().unbind())
    }
}
