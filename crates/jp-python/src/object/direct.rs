//! Reading an object whose [`Class`] is known, without asking for its type again.
//!
//! In the stable ABI each such question is a call into the interpreter, as is each change of a count
//! of references. What a container lends is pinned before any Python code can run.
#![expect(unsafe_code, reason = "these are the interpreter's own functions")]

use std::ptr;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use super::abort::{abort, or_abort};
use super::{Child, Class, Object, Pinned, Reader};

impl<'r> Object<'r> {
    #[inline]
    pub(super) fn len(self) -> usize {
        let pointer = self.pinned.as_ptr();
        let len = match self.class {
            // SAFETY: Both start with the header of an object of variable size.
            Class::List | Class::Tuple => unsafe { ffi::Py_SIZE(pointer) },
            // SAFETY: It is a live `dict`.
            Class::Dict => unsafe { ffi::PyDict_Size(pointer) },
            Class::DictSubclass => return or_abort(self.pinned.len()),
            _ => 0,
        };
        len.cast_unsigned()
    }

    /// The value of an `int`, if it fits.
    #[inline]
    pub(super) fn small_int(self) -> Option<i64> {
        let mut overflow = 0;
        // SAFETY: The object is alive, and for an `int` the call cannot raise.
        let value = (self.class == Class::Int).then(|| unsafe {
            ffi::PyLong_AsLongLongAndOverflow(self.pinned.as_ptr(), &raw mut overflow)
        });
        value.filter(|_| overflow == 0)
    }

    /// The characters of a `str`, unless it has half of a surrogate pair.
    #[inline]
    pub(super) fn utf8(self) -> Option<&'r str> {
        // SAFETY: It is a `str`, as the class says.
        let string = (self.class == Class::Str)
            .then(|| unsafe { self.pinned.cast_unchecked::<PyString>() })?;
        // SAFETY: The text lies in the object, which the reader keeps alive.
        string.to_str().ok().map(|text| unsafe { &*ptr::from_ref(text) })
    }
}

impl Reader {
    /// The element of a `list` or a `tuple`.
    #[inline(never)]
    pub(super) fn element(
        &self,
        array: Pinned<'_>,
        class: Class,
        index: usize,
    ) -> Option<Child<'_>> {
        let get = match class {
            Class::List => ffi::PyList_GetItem,
            Class::Tuple => ffi::PyTuple_GetItem,
            _ => return None,
        };
        // SAFETY: The object is of its class, and with an index in range the call cannot fail.
        let element = unsafe {
            let is_in_range = index < ffi::Py_SIZE(array.as_ptr()).cast_unsigned();
            self.hold(is_in_range.then(|| get(array.as_ptr(), index.cast_signed()))?)
        };
        Some(self.read(element?))
    }

    /// The value for a key of a `dict`.
    #[inline]
    pub(super) fn item(&self, dict: Pinned<'_>, key: Pinned<'_>) -> Option<Pinned<'_>> {
        if !dict.is_exact_instance_of::<PyDict>() {
            return self.item_of_subclass(dict, key);
        }
        // SAFETY: Both are alive. Null is no such key, or else an exception.
        let value = unsafe { self.hold(ffi::PyDict_GetItemWithError(dict.as_ptr(), key.as_ptr())) };
        if value.is_none() && PyErr::occurred(key.py()) {
            abort(PyErr::fetch(key.py()));
        }
        value
    }

    #[inline(never)]
    fn item_of_subclass(&self, dict: Pinned<'_>, key: Pinned<'_>) -> Option<Pinned<'_>> {
        // Asking first keeps a `defaultdict` from growing.
        or_abort(dict.contains(key)).then(|| self.pin(&or_abort(dict.get_item(key))))
    }

    /// The next value of an exact `dict`, whose key goes to `key`. Unlike its iterator, this does not
    /// panic if the `dict` changes.
    #[inline(never)]
    pub(super) fn next_item<'r>(
        &'r self,
        dict: Pinned<'_>,
        position: &mut ffi::Py_ssize_t,
        key: &mut Pinned<'r>,
    ) -> Option<Child<'r>> {
        let (mut next_key, mut value) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: It checks the type, and the position against the `dict` as it is now. At the end
        // it leaves both null.
        let value = unsafe {
            ffi::PyDict_Next(dict.as_ptr(), position, &raw mut next_key, &raw mut value);
            *key = self.hold(next_key)?;
            self.hold(value)?
        };
        Some(self.read(value))
    }

    /// # Safety
    ///
    /// `pointer` must be null, or that of a live object.
    #[inline]
    unsafe fn hold(&self, pointer: *mut ffi::PyObject) -> Option<Pinned<'_>> {
        // SAFETY: The caller's promise.
        unsafe { Borrowed::from_ptr_or_opt(self.py(), pointer) }.map(|it| self.pin(&it))
    }
}
