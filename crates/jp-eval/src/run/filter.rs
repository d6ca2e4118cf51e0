//! Tests (RFC 9535 section 2.3.5.2).

use std::cmp::Ordering;

use jp_functions::pattern::Pattern;
use jp_value::{JsonLike, Kind};

use super::children::look_up;
use super::term::{Term, with_term};
use super::{ChildKey, Memo, Result, Run, Stop};
use crate::EvalError;
use crate::error::Cause;
use crate::plan::{Call, Operand, Path, Relation, Scalar, Slot, Test};

/// The node that a filter is testing: its `@` and `#`.
pub(super) struct Candidate<'k, 'c, C: JsonLike<'c>> {
    pub(super) node: C,
    pub(super) key: &'k ChildKey<C::Name>,
    pub(super) depth: usize,
    /// Of the walk that found it.
    pub(super) stack_levels: usize,
}

impl Relation {
    /// Whether it holds between values in this order; `None` if they are unequal and unordered.
    #[inline]
    fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::NotEqual => !order.is_some_and(Ordering::is_eq),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }
}

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    /// The common tests are inline, and the rest are calls so that this stays small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn test<'c, C: JsonLike<'c>>(
        &self,
        test: &'q Test,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        match test {
            Test::Has(steps) => Ok(look_up(candidate.node, steps).is_some()),
            Test::CompareScalar(steps, relation, scalar) => {
                let value = look_up(candidate.node, steps);
                Ok(relation.holds(value.and_then(|value| order_against(value, scalar))))
            }
            _ => self.compound_test(test, candidate),
        }
    }

    #[inline(never)]
    fn compound_test<'c, C: JsonLike<'c>>(
        &self,
        test: &'q Test,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        match test {
            Test::Any(tests) | Test::All(tests) => {
                let decisive = matches!(test, Test::Any(_));
                for test in tests {
                    self.spend(1)?;
                    if self.test(test, candidate)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Test::Not(test) => self.compound_test(test, candidate).map(|passes| !passes),
            Test::Has(_) | Test::CompareScalar(..) => self.test(test, candidate),
            Test::Exists(path) => self.exists(path, candidate),
            Test::Compare(operands, relation) => self.compare(operands, *relation, candidate),
            Test::Within(within) => self.within(within, candidate),
            Test::Matches(subject, pattern) => self.matches(subject, pattern, candidate),
            Test::Call(call) => self.logical_call(call, candidate),
            Test::Once(slot, test) => self.test_once(*slot, test, candidate),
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
        match (left.kind(), relation) {
            (Kind::Number | Kind::String, _) => Ok(jp_value::order(left, right)),
            (_, Relation::Less | Relation::Greater) => Ok(None),
            _ => Ok(self.equal(left, right)?.then_some(Ordering::Equal)),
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
    fn test_once<'c, C: JsonLike<'c>>(
        &self,
        slot: Slot,
        test: &'q Test,
        candidate: &Candidate<'_, 'c, C>,
    ) -> Result<bool> {
        let memo = self.once(slot, || self.compound_test(test, candidate).map(Memo::Test))?;
        Ok(matches!(memo, Memo::Test(true)))
    }
}

#[inline]
fn order_against<'doc>(value: impl JsonLike<'doc>, scalar: &Scalar) -> Option<Ordering> {
    match scalar {
        Scalar::Number(number) => value.as_number()?.partial_cmp(&number.as_number()),
        Scalar::String(text) => Some((*value.as_string()?).cmp(text)),
        Scalar::Bool(wanted) => (value.as_bool()? == *wanted).then_some(Ordering::Equal),
        Scalar::Null => (value.kind() == Kind::Null).then_some(Ordering::Equal),
    }
}
