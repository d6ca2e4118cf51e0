//! Tests (RFC 9535 section 2.3.5.2).

use std::borrow::Cow;
use std::cmp::Ordering;

use jp_functions::pattern::Pattern;
use jp_value::{JsonLike, Kind};

use super::children::look_up;
use super::term::{Term, with_term};
use super::{ChildKey, Memo, Result, Run, Stop};
use crate::EvalError;
use crate::error::Cause;
use crate::plan::{Call, Check, Filter, Jump, MemoSlot, Operand, Path, Relation, Test};

/// The node that a filter is testing: its `@` and `#`.
pub(crate) struct Candidate<'k, 'doc, J: JsonLike<'doc>> {
    pub(crate) node: J,
    pub(crate) key: &'k ChildKey<J::Name>,
    pub(crate) depth: usize,
    /// Of the walk that found it.
    pub(crate) stack_levels: usize,
}

/// The last few jumps of a filter count as part of the visit to its candidate.
const FREE_JUMPS: usize = 8;

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    /// Whether the candidate passes.
    #[inline(never)]
    pub(crate) fn passes(
        &self,
        filter: &'q Filter,
        candidate: &Candidate<'_, 'doc, J>,
    ) -> Result<bool> {
        self.passes_inline(filter, candidate.node, || Candidate { ..*candidate })
    }

    /// [`passes`](Self::passes) for the body of a loop. A [`Check`] needs only the node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn passes_inline<'k>(
        &self,
        filter: &'q Filter,
        node: J,
        candidate: impl Fn() -> Candidate<'k, 'doc, J>,
    ) -> Result<bool>
    where
        'doc: 'k,
    {
        let mut next = filter.start();
        let (mut last_subject, mut value) = (usize::MAX, None);
        while let Some(Jump { test, exits }) = filter.0.get(next) {
            if next >= FREE_JUMPS {
                self.spend(1)?;
            }
            let outcome = if let Test::Check(Check { chain, subject, demand }) = test {
                if *subject != last_subject {
                    (last_subject, value) = (*subject, look_up(node, chain));
                }
                self.meets(value, demand)?
            } else {
                self.test(test, &candidate())?
            };
            next = if outcome { exits.if_true } else { exits.if_false };
        }
        Ok(next == Filter::ACCEPT)
    }

    #[inline(never)]
    fn test(&self, test: &'q Test, candidate: &Candidate<'_, 'doc, J>) -> Result<bool> {
        match test {
            Test::Exists(path) => self.exists(path, candidate),
            Test::Within(within) => self.within(within, candidate),
            Test::Matches(subject, pattern) => self.matches(subject, pattern, candidate),
            Test::Call(call) => self.logical_call(call, candidate),
            Test::Once(slot, filter) => self.passes_once(*slot, filter, candidate),
            Test::Compare(operands, relation) => self.compare(operands, *relation, candidate),
            Test::Check(_) => unreachable!("a check is made inline"),
        }
    }

    #[inline(never)]
    fn exists(&self, path: &'q Path, candidate: &Candidate<'_, 'doc, J>) -> Result<bool> {
        let mut exists = false;
        self.for_each(path, candidate, &self.call_context(), |_| {
            exists = true;
            Err(Stop::Enough)
        })?;
        Ok(exists)
    }

    #[inline(never)]
    fn compare(
        &self,
        [left, right]: &'q [Operand; 2],
        relation: Relation,
        candidate: &Candidate<'_, 'doc, J>,
    ) -> Result<bool> {
        let call = self.call_context();
        let order =
            match (self.operand(left, candidate, &call)?, self.operand(right, candidate, &call)?) {
                (Some(Term::Node(left)), Some(Term::Node(right))) => {
                    self.order(left, right, relation, || self.equal_nodes(left, right))?
                }
                // A string of the document may have no text, as a date in Python, until it is erased.
                (Some(left), Some(right)) if left.is_string() || right.is_string() => {
                    self.order_strings(left.as_string().zip(right.as_string()))?
                }
                (Some(left), Some(right)) => {
                    let (left, right) = (left.erase(&call), right.erase(&call));
                    self.order(left, right, relation, || self.equal_erased(left, right))?
                }
                (None, None) => Some(Ordering::Equal),
                _ => None,
            };
        Ok(relation.holds(order))
    }

    /// Numbers and strings are ordered. Other values are at most equal.
    #[inline]
    fn order<'v, V: JsonLike<'v>>(
        &self,
        left: V,
        right: V,
        relation: Relation,
        equal: impl FnOnce() -> Result<bool>,
    ) -> Result<Option<Ordering>> {
        match left.kind() {
            Kind::Number => Ok(jp_value::order(left, right)),
            Kind::String => self.order_strings(left.as_string().zip(right.as_string())),
            _ => Ok((relation.needs_equality() && equal()?).then_some(Ordering::Equal)),
        }
    }

    #[inline]
    fn order_strings(
        &self,
        both: Option<(Cow<'_, str>, Cow<'_, str>)>,
    ) -> Result<Option<Ordering>> {
        both.map(|(left, right)| self.spend_on_text(&left).map(|()| left.cmp(&right))).transpose()
    }

    #[inline(never)]
    fn matches(
        &self,
        subject: &'q Operand,
        pattern: &Pattern,
        candidate: &Candidate<'_, 'doc, J>,
    ) -> Result<bool> {
        let call = self.call_context();
        let subject = self.operand(subject, candidate, &call)?;
        subject
            .map_or(Ok(false), |subject| with_term!(subject, |value| self.is_match(value, pattern)))
    }

    /// Whether a value is a string that matches.
    #[inline(never)]
    pub(super) fn is_match<'v>(&self, value: impl JsonLike<'v>, pattern: &Pattern) -> Result<bool> {
        let Some(text) = value.as_string() else { return Ok(false) };
        self.spend(pattern.cost(&text).map_err(|error| EvalError::new(Cause::Pattern(error)))?)?;
        Ok(pattern.is_match(&text))
    }

    #[inline(never)]
    fn logical_call(&self, call: &'q Call, candidate: &Candidate<'_, 'doc, J>) -> Result<bool> {
        let context = self.call_context();
        self.call(call, candidate, &context).map(jp_functions::Instance::logical)
    }

    #[inline(never)]
    fn passes_once(
        &self,
        slot: MemoSlot,
        filter: &'q Filter,
        candidate: &Candidate<'_, 'doc, J>,
    ) -> Result<bool> {
        let memo = self.once(slot, || self.passes(filter, candidate).map(Memo::Test))?;
        Ok(matches!(memo, Memo::Test(true)))
    }
}
