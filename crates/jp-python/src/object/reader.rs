//! What makes it safe to read Python objects through `Copy` handles that cannot fail.
//!
//! Python code can run at any moment of a query: a function, a finalizer, another thread. So a
//! [`Reader`] holds a reference to every object that it hands out, until it is dropped.
#![expect(unsafe_code, reason = "handles borrow from the reader, which the GIL guards")]

use std::cell::{Cell, OnceCell, RefCell};
use std::ptr;
use std::rc::{Rc, Weak};

use jp_value::{JsonLike, Notation};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use pyo3::{PyTraverseError, PyVisit, ffi};
use smallvec::SmallVec;

use super::abort::{abort, catching, or_abort};
use super::stand_ins::StandIns;
use super::surrogates::Surrogates;
use super::{Object, Pinned, sharing};
use crate::error::{LimitError, Result};
use crate::stack;

/// How many objects are read between two looks for a signal, such as Ctrl-C.
const SIGNAL_INTERVAL: usize = 1 << 16;
/// How many references are held before those to the same object are first merged.
const FIRST_MERGE: usize = 1 << 22;
const CACHED_NAMES: usize = 16;

thread_local! {
    /// The reader of the query that is running on this thread, for its functions to find.
    static RUNNING: Cell<Weak<Reader>> = const { Cell::new(Weak::new()) };
}

/// Why objects are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To select some of them.
    Select,
    /// To make other objects from them, so the types of keys must be remembered.
    Edit,
    /// To write them as text, so what is neither JSON nor in this notation is an error.
    Export(Option<Notation>),
}

impl Purpose {
    pub(crate) const JSON: Self = Self::Export(None);
}

/// How far reading may go.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) depth: usize,
    /// How many objects may be read of data that is large only by [`sharing`].
    pub(crate) reads: usize,
    /// Whether the work may need [`stack::ample`].
    pub(crate) recurses: bool,
}

impl Reach {
    pub(crate) const DEFAULT: Self =
        Self { depth: jp_value::DEFAULT_MAX_DEPTH, reads: 10_000_000, recurses: true };

    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            reads: self.reads.max(other.reads),
            recurses: self.recurses || other.recurses,
        }
    }
}

/// The state of one call that reads Python objects. It is used and dropped only under the GIL.
///
/// Its objects may be read only within [`run`](Self::run).
pub(crate) struct Reader {
    this: Weak<Self>,
    pub(super) purpose: Purpose,
    reach: Cell<Reach>,
    pins: RefCell<Vec<Bound<'static, PyAny>>>,
    merge_at: Cell<usize>,
    /// The containers at which reading has begun.
    roots: RefCell<SmallVec<[Pinned<'static>; 2]>>,
    /// How many objects have been read, roughly.
    reads: Cell<usize>,
    audit_at: Cell<usize>,
    pub(super) is_comparing: Cell<bool>,
    /// The `str` for each name that was lately looked up.
    names: [Cell<Option<(&'static str, Pinned<'static>)>>; CACHED_NAMES],
    counted: Cell<Option<Pinned<'static>>>,
    stand_ins: OnceCell<Box<StandIns>>,
    pub(super) surrogates: Surrogates,
}

impl Reader {
    #[inline]
    pub(crate) fn new(_: Python<'_>, purpose: Purpose, reach: Reach) -> Rc<Self> {
        Rc::new_cyclic(|this| Self {
            this: this.clone(),
            purpose,
            reach: Cell::new(reach),
            pins: RefCell::new(Vec::with_capacity(32)),
            merge_at: Cell::new(FIRST_MERGE),
            roots: RefCell::default(),
            reads: Cell::new(0),
            audit_at: Cell::new(0),
            is_comparing: Cell::new(false),
            names: Default::default(),
            counted: Cell::new(None),
            stand_ins: OnceCell::new(),
            surrogates: Surrogates::default(),
        })
    }

    #[inline]
    pub(crate) fn reach(&self) -> Reach {
        self.reach.get()
    }

    pub(crate) fn extend(&self, reach: Reach) {
        self.reach.update(|own| own.max(reach));
    }

    #[inline]
    pub(crate) fn root(&self, data: &Bound<'_, PyAny>) -> Object<'_> {
        let root = Object::new(data.clone(), self, 0);
        if root.kind().is_container() {
            // SAFETY: Nothing leaves `roots` with a longer lifetime than the reader's.
            self.roots.borrow_mut().push(unsafe { forever(root.pinned) });
        }
        root
    }

    /// Does `work`, which reads this reader's objects, and raises what reading them raises.
    #[inline]
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = RUNNING.replace(self.this.clone());
        let outcome =
            if self.reach().recurses { stack::ample(|| catching(work)) } else { catching(work) };
        RUNNING.set(outer);
        outcome
    }

    /// Does `work`, which runs no query, with opaque objects equal where their tokens are.
    pub(crate) fn comparing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_comparing.set(true);
        let outcome = work();
        self.is_comparing.set(false);
        outcome
    }

    /// Shows Python's collector every reference that this holds.
    pub(crate) fn traverse(&self, visit: &PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        self.pins.borrow().iter().try_for_each(|object| visit.call(object.as_unbound()))?;
        self.stand_ins_if_any().map_or(Ok(()), |stand_ins| stand_ins.traverse(visit))
    }

    /// Gives `work` the reader of the query that has called a function. A query on text has none,
    /// and gets one that takes only JSON.
    pub(crate) fn with_running<T>(
        py: Python<'_>,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        // Taken away meanwhile, since the function may run a query or switch to another greenlet.
        let running = RUNNING.take();
        let own = || Self::new(py, Purpose::JSON, Reach::DEFAULT);
        let reader = running.upgrade().unwrap_or_else(own);
        let outcome = catching(|| work(&reader));
        RUNNING.set(running);
        outcome
    }

    #[inline]
    #[expect(clippy::unused_self, reason = "the reader is the proof")]
    pub(crate) fn py(&self) -> Python<'_> {
        // SAFETY: A reader is made under the GIL and is neither `Send` nor `Sync`, so it cannot
        // enter `Python::detach`.
        unsafe { Python::assume_attached() }
    }

    /// Keeps `object` alive for as long as this reader.
    #[inline]
    pub(super) fn pin(&self, object: Bound<'_, PyAny>) -> Pinned<'_> {
        let pointer = object.into_ptr();
        let count = {
            let mut pins = self.pins.borrow_mut();
            // SAFETY: The reference is owned, and is dropped with the reader, under the GIL.
            pins.push(unsafe { Bound::from_owned_ptr(Python::assume_attached(), pointer) });
            pins.len()
        };
        if count % SIGNAL_INTERVAL == 0 {
            self.tidy();
        }
        // SAFETY: From now on `pins` holds at least one reference to the object.
        unsafe { Borrowed::from_ptr(self.py(), pointer) }
    }

    #[cold]
    fn tidy(&self) {
        or_abort(self.py().check_signals());
        self.reads.update(|reads| reads + SIGNAL_INTERVAL);
        if self.reads.get() >= self.audit_at.get().max(self.reach().reads) {
            self.audit();
        }
        let mut pins = self.pins.borrow_mut();
        if pins.len() >= self.merge_at.get() {
            pins.sort_unstable_by_key(Bound::as_ptr);
            pins.dedup_by_key(|object| object.as_ptr());
            self.merge_at.set(FIRST_MERGE.max(4 * pins.len()));
        }
    }

    fn audit(&self) {
        let (reads, limit) = (self.reads.get(), self.reach().reads);
        self.audit_at.set(reads.saturating_mul(2));
        let roots = self.roots.borrow().iter().map(|root| Bound::clone(root)).collect();
        if sharing::is_bomb(roots, reads, limit) {
            abort(LimitError::new_err(format!(
                "the data holds the same containers so many times that it needs more than the work \
                 limit of {limit} steps"
            )));
        }
    }

    /// Called before the children of a container that lies `depth` levels down are read.
    ///
    /// The libraries apply the depth limit to a walk, and again to a comparison at its end. But
    /// they take a document to be finite when they measure, hash or copy it, and this stops those.
    #[inline]
    pub(super) fn enter(&self, depth: u32) {
        #[cold]
        fn too_deep(limit: usize) -> ! {
            let message = format!("the document is nested deeper than the depth limit of {limit}");
            abort(LimitError::new_err(message))
        }
        if depth as usize / 2 > self.reach().depth {
            too_deep(self.reach().depth);
        }
    }

    /// The `str` for a name. A query looks up the same few names in many objects.
    #[inline]
    pub(super) fn string(&self, name: &str) -> Pinned<'_> {
        let slot = &self.names[(name.as_ptr().addr() / 16 + name.len()) % CACHED_NAMES];
        if let Some((text, string)) = slot.get()
            && text == name
        {
            return string;
        }
        let string = self.pin(PyString::new(self.py(), name).into_any());
        // SAFETY: Nothing leaves `names` with a longer lifetime than the reader's.
        let string = unsafe { forever(string) };
        slot.set(string.extract().ok().map(|text| (text, string)));
        string
    }

    #[inline]
    pub(super) fn note_counted<'r>(&'r self, container: Pinned<'r>) {
        // SAFETY: Nothing leaves `counted` with a longer lifetime than the reader's.
        self.counted.set(Some(unsafe { forever(container) }));
    }

    /// The object whose children `count` counts, if it is one of this reader's. That is how a
    /// function gets the very `list` or `dict` behind an argument whose type has been erased.
    pub(crate) fn counted_by(&self, count: impl FnOnce() -> usize) -> Option<Pinned<'_>> {
        self.counted.set(None);
        count();
        self.counted.take()
    }

    pub(super) fn stand_ins(&self) -> &StandIns {
        self.stand_ins.get_or_init(Box::default)
    }

    #[inline]
    pub(super) fn stand_ins_if_any(&self) -> Option<&StandIns> {
        self.stand_ins.get().map(|stand_ins| &**stand_ins)
    }
}

/// # Safety
///
/// The result must not be used once the reader that pinned the object is gone.
#[inline]
unsafe fn forever(object: Pinned<'_>) -> Pinned<'static> {
    // SAFETY: The caller's promise.
    unsafe { Borrowed::from_ptr(Python::assume_attached(), object.as_ptr()) }
}

/// The value of an `int`, if it fits.
#[inline]
pub(super) fn small_int(int: Pinned<'_>) -> Option<i64> {
    let mut overflow = 0;
    // SAFETY: The object is alive, and for an `int` the call cannot raise.
    let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(int.as_ptr(), &raw mut overflow) };
    (overflow == 0).then_some(value)
}

/// The next item of a `dict`. Unlike its iterator, this does not panic if the `dict` changes.
#[inline]
pub(super) fn next_item<'py>(
    dict: &Bound<'py, PyDict>,
    position: &mut ffi::Py_ssize_t,
) -> Option<[Bound<'py, PyAny>; 2]> {
    let (mut key, mut value) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: `PyDict_Next` checks the position against the `dict` as it is now, and its borrowed
    // references are made owned before any Python code can run.
    unsafe {
        let found = ffi::PyDict_Next(dict.as_ptr(), position, &raw mut key, &raw mut value) != 0;
        found.then(|| [key, value].map(|object| Bound::from_borrowed_ptr(dict.py(), object)))
    }
}
