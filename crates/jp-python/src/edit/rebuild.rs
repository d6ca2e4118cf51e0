//! Patched Python objects. Nothing of the caller's is changed until every patch has applied.
//!
//! Each patch makes a revision: plain new containers along its paths, which share all else with the
//! revision before. Removing `/b/0` from `OrderedDict(a=[1], b=(2, 3))` gives:
//!
//! ```text
//! {"a": <the caller's list>, "b": [3]}    a proxy for the OrderedDict, and `[3]` for the tuple
//! ```
//!
//! At the end each proxy becomes a container of its original's type, or is poured into the original.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt, HashSet};
use jp_patch::draft::{Draft, DraftNode};
use jp_patch::{Operation, Patch, Payload};
use jp_value::JsonLike;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::convert::{Made, fold, plain};
use crate::error::Result;
use crate::object::{Name, Object, Purpose, Reader, twins};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// Every container is new.
    Copy,
    /// The caller's containers are changed, and those that no patch reached are not visited.
    InPlace,
}

pub(super) struct Revisions<'r> {
    reader: &'r Reader,
    latest: Object<'r>,
    /// By a proxy's address, the caller's container that it is for.
    originals: HashMap<usize, Object<'r>>,
}

impl<'r> Revisions<'r> {
    pub(super) fn of(root: Object<'r>, reader: &'r Reader) -> Self {
        Self { reader, latest: root, originals: HashMap::default() }
    }

    pub(super) fn latest(&self) -> Object<'r> {
        self.latest
    }

    pub(super) fn apply(&mut self, patch: &Patch) -> Result {
        let mut draft = Draft::of(self.latest);
        draft.apply(patch)?;
        let copies = patch.iter().any(|operation| matches!(operation, Operation::Copy { .. }));
        // Applying it again would lose the order of members, so then every container gets a proxy.
        let enters_all = copies && patch.has_layout();
        if copies && !enters_all {
            draft = with_true_copies(self.latest, patch)?;
        }
        let enters = |node: DraftNode<'_, 'r, _>| enters_all || node.unchanged().is_none();
        let root = fold(draft.root(), enters, |node, made| match (node.unchanged(), made) {
            (Some(object), Made::Nothing) => Ok(object.get()),
            (_, made) => self.proxy(node, made),
        })?;
        self.latest = self.reader.root(root.bind(self.reader.py()));
        Ok(())
    }

    fn proxy<'a>(
        &mut self,
        node: DraftNode<'a, 'r, Object<'r>>,
        made: Made<Cow<'a, str>, Py<PyAny>>,
    ) -> PyResult<Py<PyAny>> {
        let py = self.reader.py();
        let Some(before) = node.origin() else { return plain(node, made, self.reader) };
        let proxy = match made {
            Made::Members(members) => {
                with_keys_of(before, members, self.reader)?.into_any().unbind()
            }
            other => plain(node, other, self.reader)?,
        };
        let original = self.originals.get(&before.address()).copied().unwrap_or(before);
        // As the reader now holds the proxy, no other object can get its address.
        self.originals.insert(self.reader.root(proxy.bind(py)).address(), original);
        Ok(proxy)
    }

    pub(super) fn finish(self, outcome: Outcome) -> Result<Py<PyAny>> {
        let py = self.reader.py();
        // Keys are now copied as they are, so their names no longer matter. The `run` of the first
        // reader, which this is within, serves the second too.
        let reader = Reader::new(py, Purpose::Select, self.reader.reach());
        let is_proxy = |node: Object<'_>| self.originals.contains_key(&node.address());
        let enters = |node| outcome == Outcome::Copy || is_proxy(node);
        // Where the data holds one container twice, only one of its revisions can be poured into it.
        let (mut claimed, mut pours) = (HashSet::default(), Vec::new());
        let root = fold(reader.root(&self.latest.pinned()), enters, |node, made| {
            let Some(contents) = contents(py, made)? else { return Ok(node.get()) };
            let original = self.originals.get(&node.address()).copied().unwrap_or(node);
            let is_mutable = !original.pinned().is_instance_of::<PyTuple>();
            if outcome == Outcome::InPlace && is_mutable && claimed.insert(original.address()) {
                pours.push((original.get(), contents));
                Ok(original.get())
            } else if original.pinned().get_type().is(contents.get_type()) {
                Ok(contents.unbind())
            } else {
                static LIKE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
                let like = LIKE.import(py, "jp_query._containers", "like")?;
                Ok(like.call1((original.get(), contents))?.unbind())
            }
        })?;
        if !pours.is_empty() {
            py.import("jp_query._containers")?.call_method1("pour_all", (pours,))?;
        }
        Ok(root)
    }
}

/// Applies a patch that is known to apply, with each `copy` as an `add`. A draft's own copy is a
/// second reference to the same object, so a change to one would show in both.
fn with_true_copies<'r>(root: Object<'r>, patch: &Patch) -> Result<Draft<'r, Object<'r>>> {
    let mut draft = Draft::of(root);
    for operation in patch {
        let operation = match operation {
            Operation::Copy { from, path } => {
                let value = Payload::copy_of(from.resolve(draft.root())?);
                Operation::Add { path: path.clone(), value }
            }
            other => other.clone(),
        };
        Patch::from(vec![operation]).apply(&mut draft)?;
    }
    Ok(draft)
}

/// A `dict` of `members`, in which a name that `before` has keeps its key, such as an `int`.
fn with_keys_of<'r>(
    before: Object<'r>,
    members: Vec<(Cow<'_, str>, Py<PyAny>)>,
    reader: &Reader,
) -> PyResult<Bound<'r, PyDict>> {
    let mut keys = HashMap::with_capacity(members.len());
    for (name, _) in before.members().into_iter().flatten() {
        if keys.insert(Cow::from(name), name.key()).is_some() {
            return Err(twins(&Cow::from(name)));
        }
    }
    let dict = PyDict::new(before.pinned().py());
    for (name, value) in members {
        match keys.get(&*name) {
            Some(key) => dict.set_item(key, value)?,
            None => dict.set_item(reader.restore_name(&name)?, value)?,
        }
    }
    Ok(dict)
}

/// A `list` or `dict` of what was made, unless that is nothing.
fn contents<'py>(
    py: Python<'py>,
    made: Made<Name<'_>, Py<PyAny>>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    Ok(match made {
        Made::Nothing => None,
        Made::Elements(elements) => Some(PyList::new(py, elements)?.into_any()),
        Made::Members(members) => {
            let dict = PyDict::new(py);
            members.into_iter().try_for_each(|(name, value)| dict.set_item(name.key(), value))?;
            Some(dict.into_any())
        }
    })
}
