//! The children of a `list`, `tuple` or `dict`, which may change while they are read.

use jp_value::JsonLike;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{ffi, intern};

use super::abort::{abort, or_abort};
use super::{Class, Name, Object};

pub(crate) struct Elements<'r> {
    array: Object<'r>,
    next: usize,
    /// At the start, so that a function that appends cannot make the walk endless.
    len: usize,
}

impl<'r> Elements<'r> {
    #[inline]
    pub(super) fn of(array: Object<'r>) -> Self {
        array.reader.enter(array.depth);
        Self { array, next: 0, len: array.len() }
    }
}

impl<'r> Iterator for Elements<'r> {
    type Item = Object<'r>;

    #[inline]
    fn next(&mut self) -> Option<Object<'r>> {
        if self.next == self.len {
            return None;
        }
        self.next += 1;
        self.array.element(self.next - 1).or_else(|| changed())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len - self.next, Some(self.len - self.next))
    }
}

pub(crate) struct Members<'r> {
    /// An exact `dict`.
    object: Object<'r>,
    position: ffi::Py_ssize_t,
    /// As for [`Elements::len`].
    left: usize,
}

impl<'r> Members<'r> {
    #[inline]
    pub(super) fn of(object: Object<'r>) -> Self {
        object.reader.enter(object.depth);
        let object = if object.class == Class::Dict { object } else { plain_copy(object) };
        Self { object, position: 0, left: object.len() }
    }
}

impl<'r> Iterator for Members<'r> {
    type Item = (Name<'r>, Object<'r>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let Object { pinned: dict, reader, .. } = self.object;
        let mut key = dict;
        let Some(value) = reader.next_item(dict, &mut self.position, &mut key) else { changed() };
        Some((reader.name_of(dict, key), self.object.child(value)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

/// A `dict` with the `items()` of an instance of a subclass.
#[inline(never)]
fn plain_copy(object: Object<'_>) -> Object<'_> {
    let Object { pinned, reader, depth, .. } = object;
    let items = pinned.call_method0(intern!(reader.py(), "items"));
    let copy = or_abort(items.and_then(|items| PyDict::from_sequence(&items)));
    Object::new(reader.pin(&copy), reader, depth)
}

#[cold]
fn changed() -> ! {
    abort(PyRuntimeError::new_err("the data changed while it was being read"))
}
