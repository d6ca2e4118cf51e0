//! Tests of one node near `@` against something fixed, which are the commonest by far.

use jp_functions::pattern::Pattern;
use jp_value::NumberBuf;

use super::{Lookup, Relation, Scalar};

pub(crate) struct Check {
    /// A few names and indices after `@`.
    pub(crate) chain: Box<[Lookup]>,
    /// Neighbours in a filter that have the same chain have the same number, and share the look-up.
    pub(crate) subject: usize,
    pub(crate) demand: Demand,
}

/// What is asked of the node at the end of a chain.
#[repr(u8)]
pub(crate) enum Demand {
    /// `@.a`
    Exists,
    /// `@.a == 'b'`, `@.a != 'b'`
    IsText(Relation, Box<str>),
    /// `@.a < 1`
    Number(Relation, Bound),
    /// Any other comparison with a literal.
    Scalar(Relation, Scalar),
    /// `length(@.a) < 1`
    Length(Relation, Bound),
    /// `match(@.a, 'b')`
    Matches(Pattern),
}

/// A number to compare with. Rounding never reverses an order, so only a tie with the nearest float
/// needs the exact value.
pub(crate) struct Bound {
    pub(crate) nearest: f64,
    pub(crate) exact: NumberBuf,
}

impl Demand {
    #[inline]
    pub(crate) fn is_met_by_nothing(&self) -> bool {
        match self {
            Self::Exists | Self::Matches(_) => false,
            Self::IsText(relation, _)
            | Self::Number(relation, _)
            | Self::Scalar(relation, _)
            | Self::Length(relation, _) => relation.holds(None),
        }
    }

    pub(super) fn comparing(relation: Relation, scalar: Scalar) -> Self {
        match scalar {
            Scalar::Number(number) => Self::Number(relation, number.into()),
            Scalar::String(text) if !relation.is_one_sided() => Self::IsText(relation, text),
            other => Self::Scalar(relation, other),
        }
    }
}

impl From<NumberBuf> for Bound {
    fn from(exact: NumberBuf) -> Self {
        Self { nearest: exact.as_number().to_f64(), exact }
    }
}
