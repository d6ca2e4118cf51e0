//! The tests that need only the node and cannot fail, which are the commonest by far.

use std::cmp::Ordering;

use jp_value::{JsonLike, Kind, NumberBuf};

use super::children::look_up;
use super::term::Held;
use super::{Memo, Run};
use crate::plan::{Lookup, Operand, Relation, Scalar, Test};

/// A test of the node at the end of a short chain.
#[derive(Clone, Copy)]
pub(super) struct Simple<'a> {
    chain: &'a [Lookup],
    comparison: Option<(Relation, &'a Scalar)>,
}

impl<'q, J> Run<'q, J> {
    /// A comparison with something constant becomes simple once that is known to be a scalar.
    #[inline(always)]
    pub(super) fn as_simple<'a>(&'a self, test: &'q Test) -> Option<Simple<'a>> {
        match test {
            Test::Has(chain) => Some(Simple { chain, comparison: None }),
            Test::CompareScalar(chain, relation, scalar) => {
                Some(Simple { chain, comparison: Some((*relation, scalar)) })
            }
            Test::Compare(operands, relation)
                if let [Operand::Chain(chain), Operand::Once(slot, _)] = &**operands
                    && let Some(Memo::Value(Some(Held::Scalar(scalar)))) =
                        self.memos[self.first_slot + slot.0].get()
                    && scalar.is_short() =>
            {
                Some(Simple { chain, comparison: Some((*relation, scalar)) })
            }
            _ => None,
        }
    }
}

impl<'a> Simple<'a> {
    #[inline(always)]
    pub(super) fn holds<'doc>(self, node: impl JsonLike<'doc>) -> bool {
        let value = look_up(node, self.chain);
        match self.comparison {
            None => value.is_some(),
            Some((relation, scalar)) => {
                relation.holds(value.and_then(|value| order(value, scalar)))
            }
        }
    }

    /// The one name or index, and a test of the child that it selects, if this compares such a child
    /// with a number.
    #[inline(always)]
    pub(super) fn on_one_number<'doc, C: JsonLike<'doc>>(
        self,
    ) -> Option<(&'a Lookup, impl Fn(Option<C>) -> bool)> {
        let ([lookup], Some((relation, Scalar::Number(number)))) = (self.chain, self.comparison)
        else {
            return None;
        };
        let nearest = number.as_number().to_f64();
        Some((lookup, move |value: Option<C>| {
            relation.holds(value.and_then(|value| order_number(value, nearest, number)))
        }))
    }
}

#[inline(always)]
fn order<'doc>(value: impl JsonLike<'doc>, scalar: &Scalar) -> Option<Ordering> {
    match scalar {
        Scalar::Number(number) => order_number(value, number.as_number().to_f64(), number),
        Scalar::String(text) => Some((*value.as_string()?).cmp(text)),
        Scalar::Bool(wanted) => (value.as_bool()? == *wanted).then_some(Ordering::Equal),
        Scalar::Null => (value.kind() == Kind::Null).then_some(Ordering::Equal),
    }
}

/// Rounding never reverses an order, so only a tie with the `nearest` float needs the exact values.
#[inline(always)]
fn order_number<'doc>(
    value: impl JsonLike<'doc>,
    nearest: f64,
    exact: &NumberBuf,
) -> Option<Ordering> {
    match value.as_number()?.to_f64() {
        rounded if rounded < nearest => Some(Ordering::Less),
        rounded if rounded > nearest => Some(Ordering::Greater),
        _ => order_exactly(value, exact),
    }
}

#[inline(never)]
fn order_exactly<'doc>(value: impl JsonLike<'doc>, number: &NumberBuf) -> Option<Ordering> {
    value.as_number()?.partial_cmp(&number.as_number())
}
