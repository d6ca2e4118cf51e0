//! From the bytes of a block to the masks of the characters that matter.

use std::arch::x86_64::{
    __m128i, __m256i, _mm256_and_si256, _mm256_set_m128i, _mm256_set1_epi8, _mm256_slli_epi16,
    _mm256_srli_epi16, _mm256_unpackhi_epi8, _mm256_unpacklo_epi8, _mm256_xor_si256,
};
use std::mem::transmute;

use super::mask::{Mask, avx2};
use super::{Avx2, BLOCK};

/// For each of the eight bits of a byte, the bytes that have it set.
pub(super) type Planes = [Mask; 8];

/// With the planes, any class of bytes takes a few operations for all the block.
#[inline(always)]
pub(super) fn planes(cpu: Avx2, block: &[u8; BLOCK]) -> Planes {
    // SAFETY: both types are 256 bytes of plain integers, for which any bits are valid. The bytes
    // are copied, so their alignment does not matter.
    let halves: [__m128i; 16] = unsafe { transmute(*block) };
    let mut rows = [avx2!(_mm256_set1_epi8(0)); 8];
    for row in 0..8 {
        rows[row] = avx2!(_mm256_set_m128i(halves[row + 8], halves[row]));
    }
    // After four perfect shuffles, row r holds the bytes r, 8 + r, 16 + r and so on.
    for _ in 0..4 {
        let old = rows;
        for row in 0..4 {
            rows[2 * row] = avx2!(_mm256_unpacklo_epi8(old[row], old[row + 4]));
            rows[2 * row + 1] = avx2!(_mm256_unpackhi_epi8(old[row], old[row + 4]));
        }
    }
    // Each column is now a matrix of 8 by 8 bits, which is transposed.
    exchange::<4>(cpu, &mut rows, [0, 1, 2, 3], 0x0F);
    exchange::<2>(cpu, &mut rows, [0, 1, 4, 5], 0x33);
    exchange::<1>(cpu, &mut rows, [0, 2, 4, 6], 0x55);
    rows.map(|row| cpu.mask(row))
}

/// Swaps the high bits of each of the `upper` rows with the `low` bits of the row `SPAN` below.
#[inline(always)]
fn exchange<const SPAN: i32>(_: Avx2, rows: &mut [__m256i; 8], upper: [usize; 4], low: i8) {
    for first in upper {
        let second = first + SPAN.cast_unsigned() as usize;
        let mixed = avx2!(_mm256_xor_si256(_mm256_srli_epi16::<SPAN>(rows[first]), rows[second]));
        let change = avx2!(_mm256_and_si256(mixed, _mm256_set1_epi8(low)));
        rows[first] = avx2!(_mm256_xor_si256(rows[first], _mm256_slli_epi16::<SPAN>(change)));
        rows[second] = avx2!(_mm256_xor_si256(rows[second], change));
    }
}

/// The bytes of each class, inside strings or not.
pub(super) struct Classes {
    pub(super) blanks: Mask,
    pub(super) printable: Mask,
    pub(super) quotes: Mask,
    pub(super) backslashes: Mask,
    pub(super) commas: Mask,
    pub(super) colons: Mask,
    pub(super) openers: Mask,
    pub(super) closers: Mask,
    pub(super) digits: Mask,
    pub(super) zeros: Mask,
    pub(super) minuses: Mask,
    pub(super) points: Mask,
    #[cfg(feature = "query")]
    pub(super) slashes: Mask,
    pub(super) odd: Mask,
}

impl Classes {
    /// The names in here are hexadecimal patterns: `x2_` is 0x20 to 0x2F.
    #[inline(always)]
    pub(super) fn of([b0, b1, b2, b3, b4, b5, b6, b7]: Planes) -> Self {
        let printable = b7 | b6 | b5;
        let (x2_, x3_) = (b5 - (b7 | b6) - b4, (b5 - (b7 | b6)) & b4);
        let x5_x7_ = (b6 - b7) & b4;
        let (x_8_to_b, x_c_to_f) = (b3 - b2, b3 & b2);
        let not_x_0 = (b3 | b2) | (b1 | b0);
        let (x_9, x_a, x_b) = (x_8_to_b & (b0 - b1), x_8_to_b & (b1 - b0), x_8_to_b & b1 & b0);
        let (x_c, x_d, x_e) = (x_c_to_f - (b1 | b0), x_c_to_f & (b0 - b1), x_c_to_f & (b1 - b0));
        Self {
            blanks: (x2_ - not_x_0) | ((x_9 | x_a | x_d) - (printable | b4)),
            printable,
            quotes: x2_ & ((b1 - b0) - (b3 | b2)),
            backslashes: (x5_x7_ & x_c) - b5,
            commas: x2_ & x_c,
            colons: x3_ & x_a,
            openers: x5_x7_ & x_b,
            closers: x5_x7_ & x_d,
            digits: x3_ - (b3 & (b2 | b1)),
            zeros: x3_ - not_x_0,
            minuses: x2_ & x_d,
            points: x2_ & x_e,
            #[cfg(feature = "query")]
            slashes: x2_ & x_c_to_f & b1 & b0,
            odd: b0,
        }
    }
}
