//! What a query or a set of queries finds in a text.

use std::borrow::Cow;

use jp_edit::{JsonLike, Node, Text, Tree};
use jp_eval::NormalizedPath;
use jp_pointer::Pointer;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use self_cell::self_cell;

use super::Source;
use super::waiting::Wait;
use crate::convert::to_python;
use crate::error::{Raised, Result};
use crate::object::{Purpose, Reach, Reader};
use crate::query::{Query, QuerySet, Selected};

#[derive(FromPyObject)]
pub(crate) enum Queries {
    One(Py<Query>),
    Set(Py<QuerySet>),
}

/// What is wanted for each query.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// `None` if it has a match.
    Existence,
    First,
    Values,
    /// Each value with its [`Place`].
    Nodes,
}

impl FromPyObject<'_, '_> for Wanted {
    type Error = PyErr;

    fn extract(wanted: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match wanted.extract()? {
            "existence" => Ok(Self::Existence),
            "first" => Ok(Self::First),
            "values" => Ok(Self::Values),
            "nodes" => Ok(Self::Nodes),
            other => Err(PyValueError::new_err(format!("{other:?} cannot be found"))),
        }
    }
}

struct Hit<'doc> {
    value: Selected<'doc, Tree<'doc>>,
    place: Option<Box<Place>>,
}

/// The fields of a `Node` of `text.py`, but for its value.
#[derive(IntoPyObjectRef)]
struct Place {
    path: String,
    #[pyo3(item("_pointer"))]
    pointer: String,
    document: usize,
    line: usize,
    column: usize,
    span: (usize, usize),
    comment: Option<String>,
}

/// The hits of each query.
type Hits<'doc> = Vec<Vec<Hit<'doc>>>;

self_cell!(
    struct Parsed {
        owner: Source,
        #[covariant]
        dependent: Text,
    }
);

self_cell!(
    struct Found {
        owner: Parsed,
        #[covariant]
        dependent: Hits,
    }
);

/// A list for each query.
#[pyfunction]
pub(crate) fn text_find(
    py: Python<'_>,
    source: Source,
    queries: Queries,
    wanted: Wanted,
) -> Result<Vec<Vec<Py<PyAny>>>> {
    let reach = match &queries {
        Queries::One(query) => query.get().reach,
        Queries::Set(set) => set.get().reach,
    };
    let found = Wait::for_work(source.text.len(), reach).run(py, move || {
        let parsed = Parsed::try_new(source.clone(), Source::parse)?;
        Found::try_new(parsed, |parsed| {
            let find = || queries.find(parsed.borrow_dependent(), wanted);
            // To take the GIL for each call would be to queue for it each time.
            if reach.calls_python { Python::attach(|_| find()) } else { find() }
        })
    })?;
    let reader = Reader::new(py, Purpose::Export, Reach::DEFAULT);
    let convert = |hit: &Hit<'_>| {
        py.check_signals()?;
        let value = match &hit.value {
            _ if wanted == Wanted::Existence => py.None(),
            Selected::Value(Tree::Json(value)) => to_python(*value, &reader)?,
            Selected::Value(value) => to_python(*value, &reader)?,
            Selected::Name(name) => name.into_py_any(py)?,
        };
        match &hit.place {
            Some(place) => (value, &**place).into_py_any(py),
            None => Ok(value),
        }
    };
    let lists = found.borrow_dependent().iter().map(|hits| hits.iter().map(convert).collect());
    Ok(lists.collect::<PyResult<_>>()?)
}

impl Queries {
    fn find<'doc>(&self, text: &'doc Text<'doc>, wanted: Wanted) -> Result<Hits<'doc>> {
        let count = if let Self::Set(set) = self { set.get().compiled.len() } else { 1 };
        let mut hits: Hits<'_> = std::iter::repeat_with(Vec::new).take(count).collect();
        if wanted == Wanted::Nodes {
            self.locate(text, &mut hits)?;
            count_characters(text.as_str(), &mut hits);
            return Ok(hits);
        }
        for root in text.documents() {
            match root.tree().0 {
                // Only JSON's own nodes show a wildcard every copy of a repeated name.
                Tree::Json(root) => self.select(root, Tree::Json, wanted, &mut hits)?,
                root => self.select(root, |tree| tree, wanted, &mut hits)?,
            }
            if wanted != Wanted::Values && hits.iter().all(|it| !it.is_empty()) {
                break;
            }
        }
        Ok(hits)
    }

    /// Adds the hits in one document.
    fn select<'doc, J: JsonLike<'doc>>(
        &self,
        root: J,
        wrap: impl Fn(J) -> Tree<'doc>,
        wanted: Wanted,
        hits: &mut Hits<'doc>,
    ) -> Result {
        let mut add = |number: usize, selected| {
            let value = match selected {
                Selected::Value(value) => Selected::Value(wrap(value)),
                Selected::Name(name) => Selected::Name(name),
            };
            if wanted == Wanted::Values || hits[number].is_empty() {
                hits[number].push(Hit { value, place: None });
            }
        };
        match self {
            Self::One(query) if wanted == Wanted::Values => {
                return Selected::each(&query.get().compiled, root, |selected| {
                    add(0, selected);
                    Ok::<_, Raised>(())
                });
            }
            Self::One(query) => {
                if let Some(first) = Selected::first(&query.get().compiled, root)? {
                    add(0, first);
                }
            }
            Self::Set(set) if wanted == Wanted::Values => {
                let answers = set.get().blame(set.get().compiled.values(root))?;
                for (number, values) in answers.iter().enumerate() {
                    for value in values {
                        add(number, Selected::Value(*value));
                    }
                }
            }
            Self::Set(set) => {
                let answers = set.get().blame(set.get().compiled.first(root))?;
                for (number, first) in answers.into_iter().enumerate() {
                    if let Some(first) = first {
                        add(number, Selected::Value(first));
                    }
                }
            }
        }
        Ok(())
    }

    fn locate<'doc>(&self, text: &'doc Text<'doc>, hits: &mut Hits<'doc>) -> Result {
        match self {
            Self::One(query) => {
                let matches = text.nodes(&query.get().compiled)?;
                let hit = |it: &jp_edit::Match<'doc>| {
                    Hit::at(text, it.node(), it.path(), it.selected_name())
                };
                hits[0].extend(matches.iter().map(hit));
            }
            Self::Set(set) => {
                for root in text.documents() {
                    let answers = set.get().blame(set.get().compiled.nodes(root))?;
                    for (hits, nodes) in hits.iter_mut().zip(answers.iter()) {
                        hits.extend(
                            nodes.into_iter().map(|it| Hit::at(text, it.value(), &it.path(), None)),
                        );
                    }
                }
            }
        }
        Ok(())
    }
}

impl<'doc> Hit<'doc> {
    /// That for a node, or for its name if that is what the query selects.
    fn at(
        text: &Text<'_>,
        node: Node<'doc>,
        path: &NormalizedPath<'_>,
        name: Option<&str>,
    ) -> Self {
        let span = name.and_then(|_| node.name_span()).unwrap_or_else(|| node.span());
        let position = text.position(span.start);
        let place = Place {
            path: path.to_string(),
            pointer: Pointer::from(path).to_string(),
            document: node.document(),
            line: position.line(),
            column: position.column(),
            span: (span.start, span.end),
            comment: node.comment().map(str::to_owned),
        };
        let value = name.map_or(Selected::Value(node.tree().0), |name| {
            Selected::Name(Cow::Owned(name.to_owned()))
        });
        Self { value, place: Some(Box::new(place)) }
    }
}

/// Turns spans of bytes into indices of a `str`, in one pass over the text.
fn count_characters(text: &str, hits: &mut Hits<'_>) {
    let places = hits.iter_mut().flatten().filter_map(|hit| hit.place.as_deref_mut());
    let mut offsets: Vec<_> =
        places.flat_map(|Place { span: (start, end), .. }| [start, end]).collect();
    offsets.sort_unstable();
    let (mut bytes, mut characters) = (0, 0);
    for offset in offsets {
        characters += text[bytes..*offset].chars().count();
        bytes = std::mem::replace(offset, characters);
    }
}
