//! Checking the numbers and literals of a block (RFC 8259 sections 3 and 6).

use super::block::Block;
use super::carry::Carry;
use crate::token::{digits_end, is_blank};

/// How far a number has come at the end of the previous block.
#[derive(Default)]
pub(super) struct Scalars {
    bare: Carry,
    sign: Carry,
    leading_zero: Carry,
    integer: Carry,
    point: Carry,
    fraction: Carry,
}

impl Scalars {
    /// Gives the first bytes of the scalars, and the faults. `bare` has the bytes that are neither
    /// in a string, nor blank, nor punctuation: each run of them must be one scalar.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub(super) fn check(&mut self, block: Block, bare: u64, text: &[u8], at: usize) -> (u64, u64) {
        if bare == 0 && !self.bare.is_set() {
            return (0, 0);
        }
        let starts = bare & !self.bare.step(bare);
        let digits = block.digits();
        let signs = starts & block.equal(b'-');
        let integers = starts & digits | self.sign.step(signs);
        let after_zeros = self.leading_zero.step(integers & block.equal(b'0'));
        let after_integers = self.integer.past(integers, digits);
        let points = after_integers & block.equal(b'.');
        let fractions = self.point.step(points);
        let after_fractions = self.fraction.past(fractions, digits);
        let mut faults = (integers | fractions) & !digits | after_zeros & digits;

        let literals = starts & !(digits | signs);
        let exponents = (after_integers & !points | after_fractions) & bare;
        faults |= refused(literals, |bit| is_literal(&text[at + bit..]));
        faults |= refused(exponents, |bit| is_exponent(&text[at + bit..]));
        (starts, faults)
    }
}

/// The marks from the first one on that fails `check`.
#[inline(always)]
fn refused(mut marks: u64, check: impl Fn(usize) -> bool) -> u64 {
    while marks != 0 && check(marks.trailing_zeros() as usize) {
        marks &= marks - 1;
    }
    marks
}

#[inline(always)]
fn is_literal(text: &[u8]) -> bool {
    let Some((head, rest)) = text.split_first_chunk() else { return false };
    if head == b"fals" {
        matches!(rest, [b'e', next, ..] if ends_scalar(*next))
    } else {
        (head == b"null" || head == b"true") && rest.first().is_some_and(|next| ends_scalar(*next))
    }
}

#[inline(never)]
fn is_exponent(text: &[u8]) -> bool {
    let digits = 1 + usize::from(matches!(text.get(1), Some(b'+' | b'-')));
    let end = digits_end(text, digits);
    matches!(text[0], b'e' | b'E') && end > digits && text.get(end).is_some_and(|b| ends_scalar(*b))
}

#[inline(always)]
fn ends_scalar(byte: u8) -> bool {
    byte == b',' || is_blank(byte) || matches!(byte, b']' | b'}')
}
