//! Checking the numbers and literals of a block (RFC 8259 sections 3 and 6).

use super::classes::Classes;
use super::cpu::Cpu;
use super::mask::{Carry, Mask, Nudge};
use crate::bytes::word;
use crate::token::{digits_end, is_blank};

/// How far a number has come at the end of the previous block.
pub(super) struct Scalars<C: Cpu> {
    bare: Nudge<C>,
    digit: Nudge<C>,
    sign: Nudge<C>,
    leading_zero: Nudge<C>,
    point: Nudge<C>,
    fraction: Carry,
}

pub(super) struct Bare<C: Cpu> {
    pub(super) starts: Mask<C>,
    /// Where a literal or an exponent must begin. [`is_suffix`] checks those.
    pub(super) letters: Mask<C>,
    pub(super) faults: Mask<C>,
}

impl<C: Cpu> Scalars<C> {
    #[inline(always)]
    pub(super) fn new(cpu: C) -> Self {
        let nudge = Nudge::new(cpu);
        let fraction = Carry::default();
        Self { bare: nudge, digit: nudge, sign: nudge, leading_zero: nudge, point: nudge, fraction }
    }

    /// Each run of `bare` bytes must be one scalar. So as not to wait until the strings are known,
    /// this checks the runs inside them too, and the caller drops what it says of those.
    #[inline(always)]
    pub(super) fn check(&mut self, block: &Classes<C>, bare: Mask<C>) -> Bare<C> {
        let Classes { digits, points, .. } = *block;
        let starts = bare - self.bare.after(bare);
        let signs = starts & block.minuses;
        let after_signs = self.sign.after(signs);
        let after_zeros = self.leading_zero.after((starts | after_signs) & block.zeros);
        let missing_digits = (after_signs | self.point.after(points)) - digits;
        let second_points = self.fraction.across(points, digits) & points;

        let literals = starts - (digits | signs);
        let exponents = (self.digit.after(digits) & bare) - (digits | points);
        // `e` and `E` are odd, and `t`, `f` and `n` even, so neither can pass for the other.
        let misplaced = (literals & block.odd) | (exponents - block.odd);
        let faults = missing_digits | second_points | (after_zeros & digits) | misplaced;
        Bare { starts, letters: literals | exponents, faults }
    }
}

/// Whether `text` has a literal or an exponent at `at`, and the scalar ends with it.
#[inline(always)]
pub(super) fn is_suffix(text: &[u8], at: usize) -> bool {
    // Which literal comes next is hard to predict, so they are told apart without a branch.
    let is_literal = word(text, at).is_some_and(|word| {
        let [first, ..] = word.to_le_bytes();
        let length = 4 + usize::from(first == b'f');
        let letters = word & ((1 << (8 * length)) - 1);
        let is = |literal: &[u8; 8]| letters == u64::from_le_bytes(*literal);
        (is(b"null\0\0\0\0") | is(b"true\0\0\0\0") | is(b"false\0\0\0"))
            & ends_scalar((word >> (8 * length)).to_le_bytes()[0])
    });
    is_literal || is_rare_suffix(&text[at..])
}

/// An exponent, or a literal near the end of the text.
#[inline(never)]
fn is_rare_suffix(text: &[u8]) -> bool {
    let rest = match text {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => &text[digits_end(text, 2)..],
        [b'e' | b'E', b'0'..=b'9', ..] => &text[digits_end(text, 1)..],
        [b'n', b'u', b'l', b'l', rest @ ..]
        | [b't', b'r', b'u', b'e', rest @ ..]
        | [b'f', b'a', b'l', b's', b'e', rest @ ..] => rest,
        _ => return false,
    };
    rest.first().copied().is_some_and(ends_scalar)
}

#[inline(always)]
fn ends_scalar(byte: u8) -> bool {
    const ENDS: [bool; 256] = {
        let (mut ends, mut byte) = ([false; 256], 0);
        while byte <= b'}' {
            ends[byte as usize] = is_blank(byte) || matches!(byte, b',' | b']' | b'}');
            byte += 1;
        }
        ends
    };
    ENDS[usize::from(byte)]
}
