//! Reading an object whose [`Class`] is known, without asking for its type again.
//!
//! In the stable ABI each such question is a call into the interpreter, as is each change of a count
//! of references. What a container lends is pinned before any Python code can run.
#![expect(unsafe_code, reason = "these are the interpreter's own functions")]

use std::ptr;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::abort::{abort, or_abort};
use super::{Class, Object, Pinned};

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

    /// The element of a `list` or a `tuple`.
    #[inline]
    pub(super) fn item_at(self, index: usize) -> Option<Pinned<'r>> {
        let get = match self.class {
            Class::List => ffi::PyList_GetItem,
            Class::Tuple => ffi::PyTuple_GetItem,
            _ => return None,
        };
        let index = (index < self.len()).then_some(index.cast_signed())?;
        // SAFETY: The object is of its class, and with an index in range the call cannot fail.
        unsafe { self.hold(get(self.pinned.as_ptr(), index)) }
    }

    /// The value for a key of a `dict`.
    #[inline]
    pub(super) fn item(self, key: Pinned<'r>) -> Option<Pinned<'r>> {
        if self.class != Class::Dict {
            // Asking first keeps a `defaultdict` from growing.
            let value = or_abort(self.pinned.contains(key)).then(|| self.pinned.get_item(key))?;
            return Some(self.reader.pin(&or_abort(value)));
        }
        // SAFETY: Both are alive. Null is no such key, or else an exception.
        let value =
            unsafe { self.hold(ffi::PyDict_GetItemWithError(self.pinned.as_ptr(), key.as_ptr())) };
        if value.is_none() && PyErr::occurred(key.py()) {
            abort(PyErr::fetch(key.py()));
        }
        value
    }

    /// The next key and value of an exact `dict`. Unlike its iterator, this does not panic if the
    /// `dict` changes.
    #[inline]
    pub(super) fn next_item(
        self,
        position: &mut ffi::Py_ssize_t,
    ) -> Option<(Pinned<'r>, Pinned<'r>)> {
        let (mut key, mut value) = (ptr::null_mut(), ptr::null_mut());
        // SAFETY: It checks the type, and the position against the `dict` as it is now. At the end
        // it leaves both null.
        unsafe {
            ffi::PyDict_Next(self.pinned.as_ptr(), position, &raw mut key, &raw mut value);
            self.hold(key).zip(self.hold(value))
        }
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

    /// # Safety
    ///
    /// `pointer` must be null, or that of a live object.
    #[inline]
    unsafe fn hold(self, pointer: *mut ffi::PyObject) -> Option<Pinned<'r>> {
        // SAFETY: The caller's promise.
        unsafe { Borrowed::from_ptr_or_opt(self.reader.py(), pointer) }
            .map(|it| self.reader.pin(&it))
    }
}
