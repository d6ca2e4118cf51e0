//! The references that keep objects alive while handles to them are about.
#![expect(unsafe_code, reason = "handles borrow from the pins, which the GIL guards")]

use std::cell::{Cell, UnsafeCell};
use std::mem::{offset_of, take};

use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3::{PyTraverseError, PyVisit, ffi};

use super::Pinned;

/// How many references are held before those to the same object are first merged.
const FIRST_MERGE: usize = 1 << 22;
/// The most references for which room is kept from one call to the next.
const MOST_SPARE: usize = 1 << 17;
const CACHED_NAMES: usize = 256;
const LONGEST_CACHED_NAME: usize = 64;

pub(super) struct Pins {
    /// It is never borrowed while Python code can run.
    held: UnsafeCell<Held>,
    merge_at: Cell<usize>,
}

type Held = Vec<Bound<'static, PyAny>>;

/// What one call leaves for the next.
struct Kept {
    /// The `str` for each name that was lately looked up, with its text. A query looks up the same
    /// few names in many objects and in many runs.
    names: [Cell<Option<Name>>; CACHED_NAMES],
    /// It is empty.
    spare: Cell<Held>,
}

type Name = (&'static str, Bound<'static, PyString>);

// SAFETY: It is used only under the GIL, which is not let go of while anything is taken out.
unsafe impl Sync for Kept {}

static KEPT: Kept =
    Kept { names: [const { Cell::new(None) }; CACHED_NAMES], spare: Cell::new(Vec::new()) };

impl Pins {
    #[inline]
    pub(super) fn new(_: Python<'_>) -> Self {
        Self { held: KEPT.spare.take().into(), merge_at: Cell::new(FIRST_MERGE) }
    }

    /// Keeps `object` alive for as long as these pins. It runs no Python code.
    #[inline]
    pub(super) fn hold(&self, object: Borrowed<'_, '_, PyAny>) -> Pinned<'_> {
        // SAFETY: From here on `held` has at least one reference to the object, and the pins are
        // dropped under the GIL, as they are neither `Send` nor `Sync`.
        unsafe {
            let pinned = forever(object);
            (*self.held.get()).push(retain(pinned));
            pinned
        }
    }

    /// The `str` for a name.
    #[inline]
    pub(super) fn string(&self, py: Python<'_>, name: &str) -> Pinned<'_> {
        let slot = &KEPT.names[(name.as_ptr().addr() / 16 + name.len()) % CACHED_NAMES];
        match slot.take() {
            Some((text, string)) if text == name => {
                let pinned = self.hold(string.as_any().as_borrowed());
                slot.set(Some((text, string)));
                pinned
            }
            _ => {
                let pinned = self.hold(PyString::new(py, name).as_any().as_borrowed());
                // SAFETY: The text lies in the `str`, which the entry owns.
                let string = unsafe { forever(pinned) };
                let text = string.extract().ok().filter(|_| name.len() <= LONGEST_CACHED_NAME);
                slot.set(text.zip(string.to_owned().cast_into().ok()));
                pinned
            }
        }
    }

    /// Now and then, lets go of all but one reference to each object.
    pub(super) fn merge(&self) {
        // SAFETY: No object loses its last reference, so no Python code runs.
        let held = unsafe { &mut *self.held.get() };
        if held.len() >= self.merge_at.get() {
            held.sort_unstable_by_key(Bound::as_ptr);
            held.dedup_by_key(|object| object.as_ptr());
            self.merge_at.set(FIRST_MERGE.max(4 * held.len()));
        }
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        // SAFETY: The collector runs no Python code while it visits.
        unsafe { &*self.held.get() }.iter().try_for_each(|object| visit.call(object.as_unbound()))
    }
}

impl Drop for Pins {
    #[inline]
    fn drop(&mut self) {
        let mut held = take(self.held.get_mut());
        held.drain(..).for_each(release);
        if held.capacity() <= MOST_SPARE {
            KEPT.spare.set(held);
        }
    }
}

/// A new reference.
#[inline]
pub(super) fn retain<'py>(object: Borrowed<'_, 'py, PyAny>) -> Bound<'py, PyAny> {
    let Some(count) = plain_count(&object) else { return object.to_owned() };
    count.set(count.get() + 1);
    // SAFETY: That reference is now counted.
    unsafe { Bound::from_owned_ptr(object.py(), object.as_ptr()) }
}

#[inline]
fn release(object: Bound<'_, PyAny>) {
    if let Some(count) = plain_count(&object).filter(|count| count.get() > 1) {
        count.set(count.get() - 1);
        std::mem::forget(object);
    }
}

/// The count of references, which the stable ABI of Python 3.10 lets a module change without a call.
/// That of an immortal object, which is far higher, is left to the interpreter.
#[inline]
fn plain_count<'a>(object: &'a Bound<'_, PyAny>) -> Option<&'a Cell<usize>> {
    let comes_first = offset_of!(ffi::PyObject, ob_type) == size_of::<usize>();
    // SAFETY: The object is alive, and with this layout the GIL guards its count.
    let count = comes_first.then(|| unsafe { &*object.as_ptr().cast::<Cell<usize>>() });
    count.filter(|count| count.get() < 1 << 28)
}

/// # Safety
///
/// The result must be used only under the GIL, and while something keeps the object alive.
#[inline]
pub(super) unsafe fn forever(object: Borrowed<'_, '_, PyAny>) -> Pinned<'static> {
    // SAFETY: The caller's promise.
    unsafe { Borrowed::from_ptr(Python::assume_attached(), object.as_ptr()) }
}
