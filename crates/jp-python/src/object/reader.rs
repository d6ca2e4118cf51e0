//! What makes it safe to read Python objects through `Copy` handles that cannot fail.
//!
//! Python code can run at any moment of a query: a function, a finalizer, another thread. So a
//! [`Reader`] holds a reference to every object that it hands out, until it is dropped.
#![expect(unsafe_code, reason = "handles borrow from the reader, which the GIL guards")]

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use jp_value::JsonLike;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use smallvec::SmallVec;

use super::abort::{abort, catching, or_abort};
use super::pins::{Pins, forever};
use super::stand_ins::StandIns;
use super::surrogates::Surrogates;
use super::{Object, Pinned, sharing};
use crate::error::{LimitError, Result};
use crate::stack;

/// How many objects are read between two looks for a signal, such as Ctrl-C.
const SIGNAL_INTERVAL: usize = 1 << 16;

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
    /// To write them as text, so what is not JSON is an error unless a speller takes it.
    Export,
}

/// How far reading may go.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) depth: usize,
    /// How many objects may be read of data that is large only by [`sharing`].
    pub(crate) reads: usize,
    /// Whether the work may need [`stack::ample`].
    pub(crate) recurses: bool,
    /// Whether it may call a function written in Python.
    pub(crate) calls_python: bool,
}

impl Reach {
    pub(crate) const DEFAULT: Self = Self {
        depth: jp_value::DEFAULT_MAX_DEPTH,
        reads: 10_000_000,
        recurses: true,
        calls_python: false,
    };

    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            reads: self.reads.max(other.reads),
            recurses: self.recurses || other.recurses,
            calls_python: self.calls_python || other.calls_python,
        }
    }
}

/// The state of one call that reads Python objects. It is used and dropped only under the GIL.
///
/// Its objects may be read only within [`run`](Self::run).
pub(crate) struct Reader {
    /// For its functions to find it by.
    this: Option<Weak<Self>>,
    pub(crate) purpose: Purpose,
    reach: Cell<Reach>,
    pins: Pins,
    /// The containers at which reading has begun.
    roots: RefCell<SmallVec<[Pinned<'static>; 2]>>,
    /// How many objects have been read.
    reads: Cell<usize>,
    audit_at: Cell<usize>,
    pub(super) is_comparing: Cell<bool>,
    counted: Cell<Option<Pinned<'static>>>,
    stand_ins: OnceCell<Box<StandIns>>,
    pub(super) surrogates: Surrogates,
    /// A `Speller` of `_scalars.py`, for the text that is being written.
    pub(crate) speller: OnceCell<Py<PyAny>>,
}

impl Reader {
    #[inline]
    pub(crate) fn new(py: Python<'_>, purpose: Purpose, reach: Reach) -> Rc<Self> {
        Rc::new_cyclic(|this| Self::known_as(Some(this.clone()), py, purpose, reach))
    }

    /// Does `work`, which selects from `data`. Only a query with functions needs its reader shared.
    #[inline]
    pub(crate) fn select<T>(
        data: &Bound<'_, PyAny>,
        reach: Reach,
        work: impl FnOnce(Object<'_>) -> Result<T>,
    ) -> Result<T> {
        let reader: &Self = if reach.calls_python {
            &Self::new(data.py(), Purpose::Select, reach)
        } else {
            &Self::known_as(None, data.py(), Purpose::Select, reach)
        };
        reader.run(|| work(reader.root(data)))
    }

    #[inline]
    fn known_as(this: Option<Weak<Self>>, py: Python<'_>, purpose: Purpose, reach: Reach) -> Self {
        Self {
            this,
            purpose,
            reach: Cell::new(reach),
            pins: Pins::new(py),
            roots: RefCell::default(),
            reads: Cell::new(0),
            audit_at: Cell::new(0),
            is_comparing: Cell::new(false),
            counted: Cell::new(None),
            stand_ins: OnceCell::new(),
            surrogates: Surrogates::default(),
            speller: OnceCell::new(),
        }
    }

    #[inline]
    pub(crate) fn reach(&self) -> Reach {
        self.reach.get()
    }

    pub(crate) fn extend(&self, reach: Reach) {
        self.reach.update(|own| own.max(reach));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn root(&self, data: &Bound<'_, PyAny>) -> Object<'_> {
        let root = Object::new(self.pin(data), self, 0);
        if root.kind().is_container() {
            // SAFETY: Nothing leaves `roots` with a longer lifetime than the reader's.
            self.roots.borrow_mut().push(unsafe { forever(root.pinned) });
        }
        root
    }

    /// Does `work`, which reads this reader's objects, and raises what reading them raises.
    #[inline]
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = self.this.clone().map(|this| RUNNING.replace(this));
        let outcome =
            if self.reach().recurses { stack::ample(|| catching(work)) } else { catching(work) };
        if let Some(outer) = outer {
            RUNNING.set(outer);
        }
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
        self.pins.traverse(visit)?;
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
        let own = || Self::new(py, Purpose::Export, Reach::DEFAULT);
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

    /// Keeps `object` alive for as long as this reader. It runs no Python code.
    #[inline]
    pub(super) fn pin(&self, object: &Bound<'_, PyAny>) -> Pinned<'_> {
        self.pins.hold(object.as_borrowed())
    }

    /// Counts an object that is read.
    #[inline]
    pub(super) fn count(&self) {
        self.reads.update(|reads| reads.wrapping_add(1));
        if self.reads.get().is_multiple_of(SIGNAL_INTERVAL) {
            self.tidy();
        }
    }

    #[cold]
    fn tidy(&self) {
        or_abort(self.py().check_signals());
        if self.reads.get() >= self.audit_at.get().max(self.reach().reads) {
            self.audit();
        }
        self.pins.merge();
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

    /// The `str` for a name.
    #[inline]
    pub(super) fn string(&self, name: &str) -> Pinned<'_> {
        self.pins.string(self.py(), name)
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
