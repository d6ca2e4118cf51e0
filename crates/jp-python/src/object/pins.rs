//! The references that keep objects alive while handles to them are about.
#![expect(unsafe_code, reason = "handles borrow from the pins, which the GIL guards")]

use std::cell::{Cell, RefCell};

use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3::{PyTraverseError, PyVisit};

use super::Pinned;

/// How many references are held before those to the same object are first merged.
const FIRST_MERGE: usize = 1 << 22;
const RECENT: usize = 64;
const CACHED_NAMES: usize = 256;
const LONGEST_CACHED_NAME: usize = 64;

pub(super) struct Pins {
    held: RefCell<Vec<Bound<'static, PyAny>>>,
    /// The addresses of some of them. Keys, small numbers and constants come again and again.
    recent: [Cell<usize>; RECENT],
    merge_at: Cell<usize>,
}

/// The `str` for each name that was lately looked up, with its text. A query looks up the same few
/// names in many objects and in many runs.
struct Names([Cell<Option<Name>>; CACHED_NAMES]);

type Name = (&'static str, Bound<'static, PyString>);

// SAFETY: It is used only under the GIL, which is not let go of while an entry is taken out.
unsafe impl Sync for Names {}

static NAMES: Names = Names([const { Cell::new(None) }; CACHED_NAMES]);

impl Pins {
    #[inline]
    pub(super) fn new(_: Python<'_>) -> Self {
        Self {
            held: RefCell::new(Vec::with_capacity(32)),
            recent: [const { Cell::new(0) }; RECENT],
            merge_at: Cell::new(FIRST_MERGE),
        }
    }

    /// Keeps `object` alive for as long as these pins. It runs no Python code.
    #[inline]
    pub(super) fn hold(&self, object: Borrowed<'_, '_, PyAny>) -> Pinned<'_> {
        // SAFETY: From here on `held` has at least one reference to the object, and the pins are
        // dropped under the GIL, as they are neither `Send` nor `Sync`.
        let pinned = unsafe { forever(object) };
        let address = object.as_ptr().addr();
        if self.recent[address / 16 % RECENT].replace(address) != address {
            self.held.borrow_mut().push(pinned.to_owned());
        }
        pinned
    }

    /// The `str` for a name.
    #[inline]
    pub(super) fn string(&self, py: Python<'_>, name: &str) -> Pinned<'_> {
        let slot = &NAMES.0[(name.as_ptr().addr() / 16 + name.len()) % CACHED_NAMES];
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
        let mut held = self.held.borrow_mut();
        if held.len() >= self.merge_at.get() {
            held.sort_unstable_by_key(Bound::as_ptr);
            held.dedup_by_key(|object| object.as_ptr());
            self.merge_at.set(FIRST_MERGE.max(4 * held.len()));
        }
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.held.borrow().iter().try_for_each(|object| visit.call(object.as_unbound()))
    }
}

/// # Safety
///
/// The result must be used only under the GIL, and while something keeps the object alive.
#[inline]
pub(super) unsafe fn forever(object: Borrowed<'_, '_, PyAny>) -> Pinned<'static> {
    // SAFETY: The caller's promise.
    unsafe { Borrowed::from_ptr(Python::assume_attached(), object.as_ptr()) }
}
