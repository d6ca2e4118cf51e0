//! A selected object with its location, which outlives the query that found it.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;
use jp_eval::{JsonLike, Key, NormalizedPath, Selection};
use jp_pointer::Pointer;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple, PyType};

use crate::object::{Object, Purpose, Reader};

/// A value and where it is in its document.
///
/// For a name selected with the extended `~`, `value` is the name and the rest is the member's.
///
/// Nodes are equal if their paths and values are. A pickled one takes its whole document along.
#[pyclass(frozen, module = "jp_query")]
pub(crate) struct Node {
    link: Arc<Link>,
    is_name: bool,
}

struct Link {
    value: Py<PyAny>,
    above: Option<(Arc<Self>, Key<'static>)>,
}

/// A [`Key`] in a pickle.
#[derive(FromPyObject, IntoPyObject)]
enum PickledKey {
    Index(usize),
    Name(String),
}

impl Drop for Link {
    /// Without recursion, since depth is limited only by the user.
    fn drop(&mut self) {
        while let Some(mut parent) = self.above.take().and_then(|above| Arc::into_inner(above.0)) {
            self.above = parent.above.take();
        }
    }
}

impl Link {
    fn key(&self) -> Option<&Key<'static>> {
        self.above.as_ref().map(|(_, key)| key)
    }

    fn way_up(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |link| Some(&link.above.as_ref()?.0))
    }

    fn path(&self) -> NormalizedPath<'static> {
        let mut keys: Vec<_> = self.way_up().filter_map(Self::key).cloned().collect();
        keys.reverse();
        keys.into()
    }
}

#[pymethods]
impl Node {
    /// The very object in the data.
    #[getter]
    fn value(&self, py: Python<'_>) -> Py<PyAny> {
        match self.link.key().and_then(Key::as_name) {
            Some(name) if self.is_name => PyString::new(py, name).into_any().unbind(),
            _ => self.link.value.clone_ref(py),
        }
    }

    /// Its normalized path, such as `$['users'][0]`.
    #[getter]
    fn path(&self) -> String {
        let mut path = self.link.path();
        match self.is_name.then(|| path.pop()).flatten() {
            Some(name) => format!("{path}[~{name}]"),
            None => path.to_string(),
        }
    }

    /// Its JSON Pointer, such as `/users/0`.
    #[getter]
    fn pointer<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static POINTER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let pointer = Pointer::from(self.link.path());
        POINTER.import(py, "jp_query", "Pointer")?.call1((pointer.as_str(),))
    }

    /// The node of the container that holds it; `None` for the root.
    #[getter]
    fn parent(&self) -> Option<Self> {
        self.link.above.as_ref().map(|(link, _)| Self { link: link.clone(), is_name: false })
    }

    /// Its key or index in `parent.value`; `None` for the root.
    #[getter]
    fn key(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match &self.link.above {
            None => Ok(py.None()),
            Some((_, Key::Index(index))) => index.into_py_any(py),
            Some((parent, Key::Name(name))) => {
                let reader = Reader::new(py, Purpose::Select, 0);
                let members = reader.root(parent.value.bind(py));
                let found = members.member(name).map(|(key, _)| key).or_else(|| {
                    let mut keys = members.members()?.map(|(key, _)| key);
                    keys.find(|key| std::borrow::Cow::from(*key) == *name)
                });
                found.map_or_else(|| name.into_py_any(py), |key| key.key().into_py_any(py))
            }
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Node {}: {}>", self.path(), self.value(py).bind(py).repr()?))
    }

    fn __eq__(&self, other: &Self, py: Python<'_>) -> PyResult<bool> {
        let (value, others) = (self.value(py), other.value(py));
        Ok(self.is_name == other.is_name
            && self.link.way_up().map(Link::key).eq(other.link.way_up().map(Link::key))
            && (value.is(&others) || value.bind(py).eq(others)?))
    }

    /// Of the path alone, since the value may have no hash.
    fn __hash__(&self) -> u64 {
        FixedState::default().hash_one(self.link.path())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let pickled = |key: &Key<'_>| match key {
            Key::Index(index) => PickledKey::Index(*index),
            Key::Name(name) => PickledKey::Name(name.to_string()),
        };
        let way_up: Vec<_> =
            self.link.way_up().map(|link| (&link.value, link.key().map(pickled))).collect();
        (py.get_type::<Self>().getattr("_unpickle")?, (way_up, self.is_name)).into_pyobject(py)
    }

    #[classmethod]
    #[pyo3(name = "_unpickle")]
    fn unpickle(
        _class: &Bound<'_, PyType>,
        way_up: Vec<(Py<PyAny>, Option<PickledKey>)>,
        is_name: bool,
    ) -> Option<Self> {
        let link = way_up.into_iter().rfold(None, |parent: Option<_>, (value, key)| {
            let key = key.map(|key| match key {
                PickledKey::Index(index) => Key::Index(index),
                PickledKey::Name(name) => Key::Name(name.into()),
            });
            Some(Arc::new(Link { value, above: parent.zip(key) }))
        });
        link.map(|link| Self { link, is_name })
    }
}

/// The links from the root to the latest node, which the next one shares as far as it can.
#[derive(Default)]
pub(crate) struct Lineage(Vec<Arc<Link>>);

impl Lineage {
    pub(crate) fn selection<'r>(&mut self, selection: &Selection<'r, Object<'r>>) -> Node {
        match selection {
            Selection::Node(node) => self.node(node),
            Selection::Name(member) => Node { is_name: true, ..self.node(member) },
        }
    }

    pub(crate) fn node<'r>(&mut self, node: &jp_eval::Node<'r, Object<'r>>) -> Node {
        let way_up: Vec<_> = std::iter::once(node.clone()).chain(node.ancestors()).collect();
        for (depth, node) in way_up.iter().rev().enumerate() {
            let (value, key) = (node.value(), node.key());
            let is_same =
                |link: &Arc<Link>| link.value.is(&*value.pinned()) && link.key() == key.as_ref();
            if !self.0.get(depth).is_some_and(is_same) {
                self.0.truncate(depth);
                let above = self.0.last().cloned().zip(key.map(Key::into_owned));
                self.0.push(Arc::new(Link { value: value.get(), above }));
            }
        }
        let link = self.0[way_up.len() - 1].clone();
        Node { link, is_name: false }
    }
}
