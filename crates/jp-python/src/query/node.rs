//! A selected object with its location, which outlives the query that found it.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use jp_eval::{JsonLike, Key, NormalizedPath, Selection};
use jp_pointer::Pointer;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit, ffi};
use smallvec::SmallVec;

use crate::error::Result;
use crate::object::{Object, Reach, Reader};

/// A value and where it is in its document.
///
/// For a name selected with the extended `~`, `value` is the name and the rest is the member's.
///
/// Nodes are equal if their paths and values are. A pickled one takes its whole document along.
#[pyclass(frozen, module = "jp_query")]
pub(crate) struct Node {
    value: Py<PyAny>,
    /// The parent is an object of Python's, so that its collector can tell who shares it.
    above: Option<(Py<Self>, Key<'static>)>,
    is_name: bool,
}

/// A [`Key`] in a pickle.
#[derive(FromPyObject, IntoPyObject)]
enum PickledKey {
    Index(usize),
    Name(String),
}

impl Drop for Node {
    /// Without recursion, since depth is limited only by the user: an ancestor that goes too is let
    /// go of only once its own parent is held.
    #[expect(unsafe_code, reason = "the count of references has no safe accessor")]
    fn drop(&mut self) {
        let Some((mut ancestor, _)) = self.above.take() else { return };
        // SAFETY: The object is alive, as `ancestor` refers to it.
        while unsafe { ffi::Py_REFCNT(ancestor.as_ptr()) } == 1
            && let Some(next) = Python::try_attach(|py| ancestor.get().parent(py)).flatten()
        {
            ancestor = next;
        }
    }
}

impl Node {
    fn step(&self) -> Option<&Key<'static>> {
        self.above.as_ref().map(|(_, key)| key)
    }

    fn way_up(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |node| Some(node.above.as_ref()?.0.get()))
    }

    fn location(&self) -> NormalizedPath<'static> {
        let mut keys: Vec<_> = self.way_up().filter_map(Self::step).cloned().collect();
        keys.reverse();
        keys.into()
    }
}

#[pymethods]
impl Node {
    /// The very object in the data.
    #[getter]
    fn value(&self, py: Python<'_>) -> Py<PyAny> {
        match self.step().and_then(Key::as_name) {
            Some(name) if self.is_name => PyString::new(py, name).into_any().unbind(),
            _ => self.value.clone_ref(py),
        }
    }

    /// Its normalized path, such as `$['users'][0]`.
    #[getter]
    fn path(&self) -> String {
        let mut path = self.location();
        match self.is_name.then(|| path.pop()).flatten() {
            Some(name) => format!("{path}[~{name}]"),
            None => path.to_string(),
        }
    }

    /// Its JSON Pointer, such as `/users/0`.
    #[getter]
    fn pointer<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static POINTER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let pointer = Pointer::from(self.location());
        POINTER.import(py, "jp_query", "Pointer")?.call1((pointer.as_str(),))
    }

    /// The node of the container that holds it; `None` for the root.
    #[getter]
    fn parent(&self, py: Python<'_>) -> Option<Py<Self>> {
        self.above.as_ref().map(|(parent, _)| parent.clone_ref(py))
    }

    /// Its key or index in `parent.value`; `None` for the root.
    #[getter]
    fn key(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        match &self.above {
            None => Ok(py.None()),
            Some((_, Key::Index(index))) => index.into_py_any(py),
            Some((parent, Key::Name(name))) => {
                let reach = Reach { recurses: false, ..Reach::DEFAULT };
                let found = Reader::select(parent.get().value.bind(py), reach, |members| {
                    let found = members.member(name).map(|(key, _)| key).or_else(|| {
                        let mut keys = members.members()?.map(|(key, _)| key);
                        keys.find(|key| std::borrow::Cow::from(*key) == *name)
                    });
                    Ok(found.map(|name| name.key().to_owned().unbind()))
                })?;
                found.map_or_else(|| name.into_py_any(py), Ok)
            }
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Node {}: {}>", self.path(), self.value(py).bind(py).repr()?))
    }

    fn __eq__(&self, other: &Self, py: Python<'_>) -> PyResult<bool> {
        let (value, others) = (self.value(py), other.value(py));
        Ok(self.is_name == other.is_name
            && self.way_up().map(Self::step).eq(other.way_up().map(Self::step))
            && (value.is(&others) || value.bind(py).eq(others)?))
    }

    /// Of the path alone, since the value may have no hash.
    fn __hash__(&self) -> u64 {
        FixedState::default().hash_one(self.location())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let pickled = |key: &Key<'_>| match key {
            Key::Index(index) => PickledKey::Index(*index),
            Key::Name(name) => PickledKey::Name(name.to_string()),
        };
        let way_up: Vec<_> =
            self.way_up().map(|node| (&node.value, node.step().map(pickled))).collect();
        (py.get_type::<Self>().getattr("_unpickle")?, (way_up, self.is_name)).into_pyobject(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.value)?;
        visit.call(self.above.as_ref().map(|(parent, _)| parent))
    }

    #[classmethod]
    #[pyo3(name = "_unpickle")]
    fn unpickle(
        class: &Bound<'_, PyType>,
        way_up: Vec<(Py<PyAny>, Option<PickledKey>)>,
        is_name: bool,
    ) -> PyResult<Option<Py<Self>>> {
        way_up.into_iter().enumerate().try_rfold(
            None,
            |parent: Option<_>, (height, (value, key))| {
                let key = key.map(|key| match key {
                    PickledKey::Index(index) => Key::Index(index),
                    PickledKey::Name(name) => Key::Name(name.into()),
                });
                let node = Self { value, above: parent.zip(key), is_name: is_name && height == 0 };
                Py::new(class.py(), node).map(Some)
            },
        )
    }
}

/// The nodes from the root to the latest one, which the next one shares as far as it can.
#[derive(Default)]
pub(crate) struct Lineage(pub(super) Vec<Py<Node>>);

impl Lineage {
    pub(crate) fn selection<'r>(
        &mut self,
        selection: &Selection<'r, Object<'r>>,
    ) -> Result<Py<Node>> {
        match selection {
            Selection::Node(node) => self.node(node),
            Selection::Name(member) => {
                let py = member.value().pinned().py();
                let above =
                    self.node(member)?.get().parent(py).zip(member.key().map(Key::into_owned));
                Ok(Py::new(py, Node { value: member.value().get(), above, is_name: true })?)
            }
        }
    }

    pub(crate) fn node<'r>(&mut self, node: &jp_eval::Node<'r, Object<'r>>) -> Result<Py<Node>> {
        let py = node.value().pinned().py();
        py.check_signals()?;
        let way_up: SmallVec<[_; 8]> =
            std::iter::once(node.clone()).chain(node.ancestors()).collect();
        for (depth, node) in way_up.iter().rev().enumerate() {
            let (value, key) = (node.value(), node.key());
            let is_same =
                |held: &Node| held.value.is(&*value.pinned()) && held.step() == key.as_ref();
            if !self.0.get(depth).map(Py::get).is_some_and(is_same) {
                self.0.truncate(depth);
                let above = self.0.last().map(|it| it.clone_ref(py)).zip(key.map(Key::into_owned));
                self.0.push(Py::new(py, Node { value: value.get(), above, is_name: false })?);
            }
        }
        Ok(self.0[way_up.len() - 1].clone_ref(py))
    }
}
