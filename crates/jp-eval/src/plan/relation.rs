//! The comparison operators (RFC 9535 section 2.3.5.2.2).

use std::cmp::Ordering;

use jp_syntax::ast::Comparator;

/// The outcomes of a comparison for which an operator is true, as bits.
#[derive(Clone, Copy)]
pub(crate) struct Relation(u8);

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const UNORDERED: u8 = 8;

impl Relation {
    pub(super) fn of(comparator: Comparator) -> Option<Self> {
        Some(Self(match comparator {
            Comparator::Equal => EQUAL,
            Comparator::NotEqual => LESS | GREATER | UNORDERED,
            Comparator::Less => LESS,
            Comparator::LessOrEqual => LESS | EQUAL,
            Comparator::Greater => GREATER,
            Comparator::GreaterOrEqual => GREATER | EQUAL,
            _ => return None,
        }))
    }

    /// The relation that holds with the sides exchanged.
    pub(super) fn mirrored(self) -> Self {
        if self.is_one_sided() { Self(self.0 ^ (LESS | GREATER)) } else { self }
    }

    /// Whether it is neither `==` nor `!=`.
    pub(super) fn is_one_sided(self) -> bool {
        self.holds(Some(Ordering::Less)) != self.holds(Some(Ordering::Greater))
    }

    /// Whether it holds between values in this order; `None` if they are unequal and unordered.
    #[inline]
    pub(crate) fn holds(self, order: Option<Ordering>) -> bool {
        let outcome = match order {
            Some(Ordering::Less) => LESS,
            Some(Ordering::Equal) => EQUAL,
            Some(Ordering::Greater) => GREATER,
            None => UNORDERED,
        };
        self.0 & outcome != 0
    }

    /// Whether it matters if values without an order are equal.
    #[inline]
    pub(crate) fn needs_equality(self) -> bool {
        self.holds(Some(Ordering::Equal)) != self.holds(None)
    }
}
