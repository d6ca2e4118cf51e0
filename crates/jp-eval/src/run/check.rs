//! Whether a node meets a [`Demand`].

use std::cmp::Ordering;

use jp_value::{JsonLike, Kind, Number};

use super::{Result, Run};
use crate::plan::{Bound, Demand, Scalar};

impl<'doc, J: JsonLike<'doc>> Run<'_, J> {
    /// `None` is Nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn meets<'c>(
        &self,
        value: Option<impl JsonLike<'c>>,
        demand: &Demand,
    ) -> Result<bool> {
        let Some(value) = value else { return Ok(demand.is_met_by_nothing()) };
        Ok(match demand {
            Demand::Exists => true,
            Demand::IsText(relation, wanted) => {
                let is_equal = value.as_string().is_some_and(|text| is_same(&text, wanted));
                relation.holds(is_equal.then_some(Ordering::Equal))
            }
            Demand::Number(relation, bound) => {
                relation.holds(order_number(move || value.as_number(), bound))
            }
            Demand::Scalar(relation, scalar) => relation.holds(order(value, scalar)),
            Demand::Length(relation, bound) => {
                let length = self.length(value)?;
                relation.holds(order_number(move || length.map(Number::from), bound))
            }
            Demand::Matches(pattern) => self.is_match(value, pattern)?,
        })
    }
}

/// Strings of one length, such as ids, mostly differ at the end. That saves a call of `memcmp`.
#[inline(always)]
fn is_same(left: &str, right: &str) -> bool {
    left.len() == right.len() && left.as_bytes().last() == right.as_bytes().last() && left == right
}

#[inline]
fn order<'doc>(value: impl JsonLike<'doc>, scalar: &Scalar) -> Option<Ordering> {
    match scalar {
        Scalar::Bool(wanted) => (value.as_bool()? == *wanted).then_some(Ordering::Equal),
        Scalar::Null => (value.kind() == Kind::Null).then_some(Ordering::Equal),
        Scalar::Number(_) | Scalar::String(_) => order_slowly(value, scalar),
    }
}

#[inline(never)]
fn order_slowly<'doc>(value: impl JsonLike<'doc>, scalar: &Scalar) -> Option<Ordering> {
    jp_value::order(value, scalar.as_json())
}

/// The number is read again for a tie, so that the usual case need not keep more than a float.
#[inline(always)]
fn order_number<'n>(number: impl Fn() -> Option<Number<'n>>, bound: &Bound) -> Option<Ordering> {
    #[inline(never)]
    fn exactly<'n>(number: impl Fn() -> Option<Number<'n>>, bound: &Bound) -> Option<Ordering> {
        number()?.partial_cmp(&bound.exact.as_number())
    }
    match number()?.to_f64() {
        rounded if rounded < bound.nearest => Some(Ordering::Less),
        rounded if rounded > bound.nearest => Some(Ordering::Greater),
        _ => exactly(number, bound),
    }
}
