//! Tests (RFC 9535 section 2.3.5.2).

use std::cmp::Ordering;

use jp_functions::pattern::Pattern;
use jp_value::{JsonLike, Kind, NumberBuf};

use super::children::look_up;
use super::term::{Held, Term, with_term};
use super::{ChildKey, Memo, Result, Run, Stop};
use crate::EvalError;
use crate::error::Cause;
use crate::plan::{Call, Filter, Jump, Lookup, Operand, Path, Relation, Scalar, Slot, Test};

/// The node that a filter is testing: its `@` and `#`.
#[derive(Clone)]
pub(super) struct Candidate<'k, 'c, C: JsonLike<'c>> {
    pub(super) node: C,
    pub(super) key: &'k ChildKey<C::Name>,
    pub(super) depth: usize,
    /// Of the walk that found it.
    pub(super) stack_levels: usize,
}

/// The last few jumps of a filter count as part of the visit to its candidate.
const FREE_JUMPS: usize = 8;

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    /// Whether `node` passes. The common tests are inline, and only the others need the `candidate`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn passes<'k, 'c: 'k, C: JsonLike<'c>>(
        &self,
        Filter(jumps): &'q Filter,
        node: C,
        candidate: impl Fn() -> Candidate<'k, 'c, C>,
    ) -> Result<bool> {
        let mut next = jumps.len() - 1;
        while let Some(Jump { test, targets }) = jumps.get(next) {
            if next >= FREE_JUMPS {
                self.spend(1)?;
            }
            let outcome = match test {
                Test::CompareNumber(chain, relation, nearest, exact) => relation.holds(
                    look_up(node, chain)
                        .and_then(|value| order_against_number(value, *nearest, exact)),
                ),
                _ => self.test(test, &candidate())?,
            };
            next = if outcome { targets.if_true } else { targets.if_false };
        }
        Ok(next == Filter::ACCEPT)
    }

    #[inline(never)]
    pub(super) fn passes_nested<'c, C: JsonLike<'c>>(
        &self,
        filter: &'q Filter,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        self.passes(filter, candidate.node, || candidate.clone())
    }

    #[inline(never)]
    fn test<'c, C: JsonLike<'c>>(
        &self,
        test: &'q Test,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        match test {
            Test::Has(chain) => Ok(look_up(candidate.node, chain).is_some()),
            Test::CompareNumber(chain, relation, _, exact) => {
                let value = look_up(candidate.node, chain);
                Ok(relation.holds(value.and_then(|value| exact_order(value, exact))))
            }
            Test::CompareScalar(chain, relation, scalar) => {
                Ok(compare_scalar(candidate.node, chain, *relation, scalar))
            }
            Test::Exists(path) => self.exists(path, candidate),
            Test::Compare(operands, relation) => match &**operands {
                [Operand::Chain(chain), Operand::Once(slot, _)]
                    if let Some(Memo::Value(Some(Held::Scalar(scalar)))) =
                        self.memos[slot.0].get() =>
                {
                    Ok(compare_scalar(candidate.node, chain, *relation, scalar))
                }
                _ => self.compare(operands, *relation, candidate),
            },
            Test::Within(within) => self.within(within, candidate),
            Test::Matches(subject, pattern) => self.matches(subject, pattern, candidate),
            Test::Call(call) => self.logical_call(call, candidate),
            Test::Once(slot, filter) => self.passes_once(*slot, filter, candidate),
        }
    }

    #[inline(never)]
    fn exists<'c, C: JsonLike<'c>>(
        &self,
        path: &'q Path,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let mut exists = false;
        self.for_each(path, candidate, &self.call_context(), |_| {
            exists = true;
            Err(Stop::Enough)
        })?;
        Ok(exists)
    }

    #[inline(never)]
    fn compare<'c, C: JsonLike<'c>>(
        &self,
        [left, right]: &'q [Operand; 2],
        relation: Relation,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let call = self.call_context();
        let order =
            match (self.operand(left, candidate, &call)?, self.operand(right, candidate, &call)?) {
                (Some(left), Some(right)) => {
                    with_term!(left, |left| with_term!(right, |right| self
                        .order(left, right, relation)))?
                }
                (None, None) => Some(Ordering::Equal),
                _ => None,
            };
        Ok(relation.holds(order))
    }

    /// Numbers and strings are ordered. Other values are at most equal.
    #[inline]
    fn order<'a, 'b>(
        &self,
        left: impl JsonLike<'a>,
        right: impl JsonLike<'b>,
        relation: Relation,
    ) -> Result<Option<Ordering>> {
        match left.kind() {
            Kind::Number | Kind::String => Ok(jp_value::order(left, right)),
            _ => {
                Ok((relation.needs_equality() && self.equal(left, right)?)
                    .then_some(Ordering::Equal))
            }
        }
    }

    #[inline(never)]
    fn matches<'c, C: JsonLike<'c>>(
        &self,
        subject: &'q Operand,
        pattern: &Pattern,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let call = self.call_context();
        let subject = self.operand(subject, candidate, &call)?;
        let Some(text) = subject.and_then(|subject| with_term!(subject, |value| value.as_string()))
        else {
            return Ok(false);
        };
        self.spend(pattern.cost(&text).map_err(|error| EvalError::new(Cause::Pattern(error)))?)?;
        Ok(pattern.is_match(&text))
    }

    #[inline(never)]
    fn logical_call<'c, C: JsonLike<'c>>(
        &self,
        call: &'q Call,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let context = self.call_context();
        self.call(call, candidate, &context).map(jp_functions::Instance::logical)
    }

    #[inline(never)]
    fn passes_once<'c, C: JsonLike<'c>>(
        &self,
        slot: Slot,
        filter: &'q Filter,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let memo = self.once(slot, || self.passes_nested(filter, candidate).map(Memo::Test))?;
        Ok(matches!(memo, Memo::Test(true)))
    }
}

/// Rounding never reverses an order, so only a tie needs the exact values.
#[inline(always)]
fn order_against_number<'doc>(
    value: impl JsonLike<'doc>,
    nearest: f64,
    exact: &NumberBuf,
) -> Option<Ordering> {
    match value.as_number()?.to_f64() {
        rounded if rounded < nearest => Some(Ordering::Less),
        rounded if rounded > nearest => Some(Ordering::Greater),
        _ => exact_order(value, exact),
    }
}

#[inline(never)]
fn exact_order<'doc>(value: impl JsonLike<'doc>, number: &NumberBuf) -> Option<Ordering> {
    value.as_number()?.partial_cmp(&number.as_number())
}

#[inline]
fn compare_scalar<'doc>(
    node: impl JsonLike<'doc>,
    chain: &[Lookup],
    relation: Relation,
    scalar: &Scalar,
) -> bool {
    relation.holds(look_up(node, chain).and_then(|value| match scalar {
        Scalar::Number(number) => value.as_number()?.partial_cmp(&number.as_number()),
        Scalar::String(text) => Some((*value.as_string()?).cmp(text)),
        Scalar::Bool(wanted) => (value.as_bool()? == *wanted).then_some(Ordering::Equal),
        Scalar::Null => (value.kind() == Kind::Null).then_some(Ordering::Equal),
    }))
}
