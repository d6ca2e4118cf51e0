//! Running a plan on a document.

mod budget;
mod check;
mod children;
mod context;
mod direct;
mod evaluation;
mod filter;
mod membership;
mod operand;
mod sink;
mod size;
mod term;
mod trail;
mod walk;

use std::cell::OnceCell;

use budget::Budget;
pub(crate) use children::child;
pub(crate) use direct::Direct;
pub(crate) use evaluation::Evaluation;
pub(crate) use filter::Candidate;
use jp_functions::CallContext;
use jp_value::JsonLike;
pub(crate) use sink::{Found, Sink, Stop, Visitor};
use smallvec::SmallVec;
use term::Held;
pub(crate) use trail::{ChildKey, Link, Links, Tracked, Trail, Untracked, way_to};
pub(crate) use walk::{At, Walk};

use crate::plan::{MemoSlot, ValueIndex};
use crate::{EvalError, Query};

type Result<T = ()> = std::result::Result<T, EvalError>;

/// What all the walks and filters of one evaluation share.
pub(crate) struct Run<'q, J> {
    query: &'q Query,
    root: J,
    budget: Budget,
    memos: SmallVec<[OnceCell<Memo<J>>; 1]>,
    /// Where the slots of `query` begin. The queries of a set take turns in one run.
    first_slot: usize,
    shuffle_seed: Option<u64>,
}

/// The content of a [`MemoSlot`].
enum Memo<J> {
    Test(bool),
    Value(Option<Held<J>>),
    Nodes(Vec<Held<J>>),
    Index(ValueIndex),
    Set(Box<(ValueIndex, Vec<Held<J>>)>),
}

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    #[inline(always)]
    pub(crate) fn new(query: &'q Query, root: J) -> Self {
        Self::with_slots(query, root, query.plan().slots)
    }

    #[inline(always)]
    pub(crate) fn with_slots(query: &'q Query, root: J, slots: usize) -> Self {
        let settings = query.settings();
        let memos = match slots {
            0 | 1 => SmallVec::from_buf([OnceCell::new()]),
            slots => (0..slots).map(|_| OnceCell::new()).collect(),
        };
        Self {
            query,
            root,
            budget: Budget::new(&settings.limits),
            memos,
            first_slot: 0,
            shuffle_seed: settings.shuffle_seed,
        }
    }

    #[inline]
    pub(crate) fn turn_to(&mut self, query: &'q Query, first_slot: usize) {
        (self.query, self.first_slot) = (query, first_slot);
    }

    #[inline]
    fn memo(&self, slot: MemoSlot) -> &OnceCell<Memo<J>> {
        &self.memos[self.first_slot + slot.0]
    }

    #[inline]
    fn once(&self, slot: MemoSlot, compute: impl FnOnce() -> Result<Memo<J>>) -> Result<&Memo<J>> {
        let cell = self.memo(slot);
        match cell.get() {
            Some(memo) => Ok(memo),
            None => compute().map(|memo| cell.get_or_init(|| memo)),
        }
    }

    #[inline]
    fn call_context(&self) -> CallContext<'q> {
        CallContext::new(self.query.patterns())
    }
}
