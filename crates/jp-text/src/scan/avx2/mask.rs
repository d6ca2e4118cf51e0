//! One bit for each byte of a block, in a vector register.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi64, _mm256_and_si256, _mm256_andnot_si256, _mm256_blend_epi32,
    _mm256_castsi256_pd, _mm256_cmpeq_epi64, _mm256_movemask_pd, _mm256_or_si256,
    _mm256_permute4x64_epi64, _mm256_set1_epi8, _mm256_slli_epi64, _mm256_srli_epi64,
    _mm256_srlv_epi64, _mm256_sub_epi64, _mm256_subs_epu16, _mm256_testz_si256, _mm256_xor_si256,
};
use std::mem::transmute;
use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use super::{Avx2, BLOCK, WORDS};

/// A set of the bytes of a block: bit n of word w stands for byte 64 w + n. `a - b` is the
/// difference of two sets.
///
/// Only an [`Avx2`] can make one, so whoever has a mask may use those instructions.
#[derive(Clone, Copy)]
pub(super) struct Mask(__m256i);

/// Runs AVX2 intrinsics that take no pointer. For functions that have a `Mask` or an `Avx2`.
macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: all they ask is that the CPU has AVX2, and either of those values proves it.
        unsafe { $intrinsics }
    };
}
pub(super) use avx2;

/// For each four bits, the vector whose words are all ones where those bits are set.
static SPREAD: [__m256i; 1 << WORDS] = {
    let mut table = [vector([0; WORDS]); 1 << WORDS];
    let mut bits = 0;
    while bits < table.len() {
        let all = bits as u64;
        let [a, b, c, d] = [all & 1, all >> 1 & 1, all >> 2 & 1, all >> 3];
        table[bits] = vector([a * u64::MAX, b * u64::MAX, c * u64::MAX, d * u64::MAX]);
        bits += 1;
    }
    table
};

#[inline]
const fn vector(words: [u64; WORDS]) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers, for which any bits are valid.
    unsafe { transmute(words) }
}

impl Avx2 {
    #[inline(always)]
    #[expect(clippy::unused_self, reason = "it vouches for the CPU")]
    pub(super) fn mask(self, bits: __m256i) -> Mask {
        Mask(bits)
    }

    #[inline(always)]
    pub(super) fn mask_of(self, words: [u64; WORDS]) -> Mask {
        self.mask(vector(words))
    }

    /// The first `count` bytes of a block, or all of them.
    #[inline(always)]
    pub(super) fn first_bytes(self, count: usize) -> Mask {
        let (ends, count) = (vector([64, 128, 192, 256]), count.min(BLOCK) as u64);
        let excess = avx2!(_mm256_subs_epu16(ends, vector([count; WORDS])));
        self.mask(avx2!(_mm256_srlv_epi64(_mm256_set1_epi8(-1), excess)))
    }
}

impl Mask {
    #[inline(always)]
    pub(super) fn words(self) -> [u64; WORDS] {
        // SAFETY: as in `vector`.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        avx2!(_mm256_testz_si256(self.0, self.0)) != 0
    }

    /// A bit for each word that is not zero.
    #[inline(always)]
    pub(super) fn occupied_words(self) -> u64 {
        Self(avx2!(_mm256_cmpeq_epi64(self.0, vector([0; WORDS])))).tops() as u64 ^ 0b1111
    }

    /// The highest bit of each word.
    #[inline(always)]
    fn tops(self) -> usize {
        avx2!(_mm256_movemask_pd(_mm256_castsi256_pd(self.0))).cast_unsigned() as usize
    }

    #[inline(always)]
    fn xor_shifted<const BITS: i32>(self) -> Self {
        self ^ Self(avx2!(_mm256_slli_epi64::<BITS>(self.0)))
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $intrinsic:ident) => {
        impl $Trait for Mask {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(avx2!($intrinsic(other.0, self.0)))
            }
        }
    };
}
operator!(BitAnd, bitand, _mm256_and_si256);
operator!(BitOr, bitor, _mm256_or_si256);
operator!(BitXor, bitxor, _mm256_xor_si256);
operator!(Sub, sub, _mm256_andnot_si256);

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self(avx2!(_mm256_set1_epi8(-1)))
    }
}

/// Moves marks on by one byte, from one block into the next too.
#[derive(Clone, Copy)]
pub(super) struct Step(Mask);

impl Step {
    #[inline(always)]
    pub(super) fn new(cpu: Avx2) -> Self {
        Self(cpu.mask_of([0; WORDS]))
    }

    #[inline(always)]
    pub(super) fn after(&mut self, marks: Mask) -> Mask {
        let rotated =
            avx2!(_mm256_permute4x64_epi64::<0b10_01_00_11>(_mm256_srli_epi64::<63>(marks.0)));
        let entering = avx2!(_mm256_blend_epi32::<0b11>(rotated, self.0.0));
        self.0 = Mask(rotated);
        Mask(avx2!(_mm256_add_epi64(marks.0, marks.0))) | Mask(entering)
    }
}

/// Moves marks through runs of bytes, from one block into the next too.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry(pub(super) bool);

impl Carry {
    /// As if a mark had just left the previous block.
    pub(super) const SET: Self = Self(true);

    /// Moves each mark, which is in no gap, through the `gaps` after it. The result has the bytes
    /// that are reached, and the gaps that no mark has passed.
    ///
    /// It is an addition of 256-bit numbers, which carries a bit through a run of ones.
    #[inline(always)]
    pub(super) fn across(&mut self, marks: Mask, gaps: Mask) -> Mask {
        let runs = marks | gaps;
        let sums = Mask(avx2!(_mm256_add_epi64(marks.0, runs.0)));
        let overflowed = (marks | (runs - sums)).tops();
        let full = Mask(avx2!(_mm256_cmpeq_epi64(sums.0, _mm256_set1_epi8(-1)))).tops();
        // The same addition, with a bit for each word, tells which words a carry enters.
        let rippled = 2 * overflowed + usize::from(self.0) + full;
        self.0 = rippled >= 1 << WORDS;
        Mask(avx2!(_mm256_sub_epi64(sums.0, SPREAD[(rippled ^ full) % SPREAD.len()])))
    }

    /// The bytes that have an odd number of marks up to and including them.
    #[inline(always)]
    pub(super) fn parity(&mut self, marks: Mask) -> Mask {
        let in_bytes = marks.xor_shifted::<1>().xor_shifted::<2>().xor_shifted::<4>();
        let in_words = in_bytes.xor_shifted::<8>().xor_shifted::<16>().xor_shifted::<32>();
        let mut before_words = 2 * in_words.tops() + usize::from(self.0);
        for bits in [1, 2, 4] {
            before_words ^= before_words << bits;
        }
        self.0 = before_words & 1 << WORDS != 0;
        in_words ^ Mask(SPREAD[before_words % SPREAD.len()])
    }
}
