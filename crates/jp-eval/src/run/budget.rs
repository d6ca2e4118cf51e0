//! Holding a run to its limits on work, results and depth.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use jp_functions::{CallContext, Json};
use jp_value::JsonLike;

use super::size::{Size, steps_to_read, steps_to_visit};
use super::term::Term;
use super::{Result, Run};
use crate::error::Cause;
use crate::limits::Allowance;
use crate::{EvalError, Limits};

/// Matching a pattern counts steps for each byte, so for the work limit, this much of a document's
/// strings counts as one more node.
const STRING_BYTES_PER_NODE: usize = 8;

#[derive(Clone)]
pub(super) struct Budget {
    pub(super) max_depth: usize,
    steps_left: Cell<usize>,
    steps_granted: Cell<usize>,
    document_size: OnceCell<Size>,
}

impl Budget {
    #[inline]
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            max_depth: limits.depth,
            steps_left: Cell::new(limits.steps.floor),
            steps_granted: Cell::new(limits.steps.floor),
            document_size: OnceCell::new(),
        }
    }

    /// Goes on from where a copy of this has got to.
    pub(super) fn catch_up_with(&self, copy: &Self) {
        self.steps_left.set(copy.steps_left.get());
        self.steps_granted.set(copy.steps_granted.get());
        _ = copy.document_size.get().map(|size| self.document_size.set(*size));
    }
}

impl<'doc, J: JsonLike<'doc>> Run<'_, J> {
    #[inline]
    pub(crate) fn spend(&self, steps: usize) -> Result {
        match self.budget.steps_left.get().checked_sub(steps) {
            Some(left) => self.budget.steps_left.set(left),
            None => self.overdraw(steps)?,
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn overdraw(&self, steps: usize) -> Result {
        let Budget { steps_left, steps_granted, .. } = &self.budget;
        let limit = self.scaled(self.query.settings().limits.steps, |size| {
            size.nodes + size.string_bytes / STRING_BYTES_PER_NODE
        });
        let available = steps_left.get() + (limit - steps_granted.replace(limit));
        steps_left.set(available.saturating_sub(steps));
        if steps > available { Err(EvalError::new(Cause::Work(limit))) } else { Ok(()) }
    }

    /// Adds to a list of results, unless it is full.
    #[inline]
    pub(crate) fn hold<T>(&self, results: &mut Vec<T>, result: T) -> Result {
        if !self.make_room(results, 1) {
            return Err(EvalError::new(Cause::Results(self.result_limit(results.len() + 1))));
        }
        results.push(result);
        Ok(())
    }

    /// Whether a list may take `count` more. It never outgrows the limit, so only a full one needs a
    /// check.
    #[inline(always)]
    pub(super) fn make_room<T>(&self, results: &mut Vec<T>, count: usize) -> bool {
        results.capacity() - results.len() >= count || self.grow(results, count)
    }

    #[cold]
    #[inline(never)]
    fn grow<T>(&self, results: &mut Vec<T>, count: usize) -> bool {
        /// A list grows fourfold from the first of these capacities to the second, and then twofold.
        const SHORT: Range<usize> = 16..1024;
        let (held, needed) = (results.len(), results.len().saturating_add(count));
        let limit = self.result_limit(needed);
        let ample = (held * 4).clamp(SHORT.start, SHORT.end).max(held * 2).max(needed);
        if needed <= limit && held == 0 {
            *results = Vec::with_capacity(ample.min(limit));
        } else if needed <= limit {
            results.reserve_exact(ample.min(limit) - held);
        }
        needed <= limit
    }

    /// The limit on a list that needs this length.
    #[inline]
    fn result_limit(&self, needed: usize) -> usize {
        let allowance = self.query.settings().limits.results;
        if needed <= allowance.floor {
            allowance.floor
        } else {
            self.scaled(allowance, |size| size.nodes)
        }
    }

    fn scaled(&self, Allowance { floor, per_node }: Allowance, nodes: fn(Size) -> usize) -> usize {
        if per_node == 0 {
            return floor;
        }
        let size = *self.budget.document_size.get_or_init(|| Size::of(self.root));
        nodes(size).saturating_mul(per_node).max(floor)
    }

    #[cold]
    pub(super) fn too_deep(&self) -> EvalError {
        EvalError::new(Cause::Depth(self.budget.max_depth))
    }

    /// Compares two values, counting the work and minding the depth.
    #[inline]
    pub(super) fn equal<'a>(
        &self,
        left: Term<'a, J>,
        right: Term<'a, J>,
        call: &'a CallContext<'a>,
    ) -> Result<bool>
    where
        'doc: 'a,
    {
        match (left, right) {
            (Term::Node(left), Term::Node(right)) => self.equal_nodes(left, right),
            _ => self.equal_erased(left.erase(call), right.erase(call)),
        }
    }

    pub(super) fn equal_nodes(&self, left: J, right: J) -> Result<bool> {
        jp_value::try_equal(left, right, |depth| self.spend_at(depth))
    }

    #[inline]
    pub(super) fn equal_erased(&self, left: Json<'_>, right: Json<'_>) -> Result<bool> {
        /// Not generic, so that all types of document share it.
        fn equal(left: Json<'_>, right: Json<'_>, meter: &dyn Fn(usize) -> Result) -> Result<bool> {
            jp_value::try_equal(left, right, meter)
        }
        match (left, right) {
            (Json::Number(left), Json::Number(right)) => Ok(left == right),
            (Json::String(left), Json::String(right)) if steps_to_read(left) == 0 => {
                Ok(left == right)
            }
            _ => equal(left, right, &|depth| self.spend_at(depth)),
        }
    }

    #[inline]
    fn spend_at(&self, depth: usize) -> Result {
        if depth > self.budget.max_depth { Err(self.too_deep()) } else { self.spend(1) }
    }

    /// Counts the work of something that reads all of a value.
    pub(super) fn spend_on(&self, value: Json<'_>) -> Result {
        self.spend(steps_to_visit(value))
    }

    /// Counts the work of something that reads all of a string.
    #[inline]
    pub(super) fn spend_on_text(&self, text: &str) -> Result {
        self.spend(steps_to_read(text))
    }
}
