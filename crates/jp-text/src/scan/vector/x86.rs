//! AVX2, and the same with what AVX-512 adds.

use std::arch::x86_64::{
    __m128i, __m256i, _MM_HINT_T0, _mm_prefetch, _mm256_add_epi64, _mm256_alignr_epi8,
    _mm256_and_si256, _mm256_andnot_si256, _mm256_castsi256_pd, _mm256_cmpeq_epi64,
    _mm256_movemask_pd, _mm256_or_si256, _mm256_permute2x128_si256, _mm256_set_m128i,
    _mm256_slli_epi64, _mm256_srli_epi64, _mm256_sub_epi64, _mm256_testz_si256,
    _mm256_unpackhi_epi8, _mm256_unpacklo_epi8, _mm256_xor_si256,
};
#[cfg(compiler_has_avx512)]
use std::arch::x86_64::{
    __m512i, _mm256_gf2p8affine_epi64_epi8, _mm256_shuffle_epi8, _mm512_add_epi64,
    _mm512_alignr_epi64, _mm512_castsi512_si128, _mm512_cvtepu8_epi64, _mm512_maskz_compress_epi8,
    _mm512_set1_epi64,
};
use std::mem::transmute;

use super::cpu::Cpu;
use super::{WORD, WORDS};
#[cfg(compiler_has_avx512)]
use crate::index::Entry;

/// Proof of AVX2, and if `WIDE` of AVX-512 as of Ice Lake and Zen 4. With that the compiler has twice the
/// registers and logic of three inputs, even for the same operations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::scan) struct X86<const WIDE: bool>(());

impl<const WIDE: bool> X86<WIDE> {
    pub(super) fn detect() -> Option<Self> {
        let has_avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        let has_avx512 = cfg!(compiler_has_avx512)
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("gfni");
        (has_avx2 && (has_avx512 || !WIDE)).then_some(Self(()))
    }
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(compiler_has_avx512, target_feature(enable = "avx512vl,avx512vbmi2,gfni"))]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Runs intrinsics that go through no pointer, or changes one type of plain integers into another.
macro_rules! x86 {
    ($code:expr) => {
        // SAFETY: only `detect` makes an `X86`, and it has found the features. Those of AVX-512 are used
        // only where `WIDE` is set. Any bits are valid for integers.
        unsafe { $code }
    };
}

macro_rules! binary {
    ($($method:ident: $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, left: __m256i, right: __m256i) -> __m256i {
            x86!($intrinsic(left, right))
        }
    )*};
}

impl<const WIDE: bool> Cpu for X86<WIDE> {
    type Bits = __m256i;

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        if WIDE { x86!(with_avx512(work)) } else { x86!(with_avx2(work)) }
    }

    #[inline(always)]
    fn load(self, words: [u64; WORDS]) -> __m256i {
        x86!(transmute::<[u64; WORDS], __m256i>(words))
    }

    #[inline(always)]
    fn load_halves(self, low: [u8; 16], high: [u8; 16]) -> __m256i {
        let [low, high] = x86!(transmute::<[[u8; 16]; 2], [__m128i; 2]>([low, high]));
        x86!(_mm256_set_m128i(high, low))
    }

    #[inline(always)]
    fn store(self, bits: __m256i) -> [u64; WORDS] {
        x86!(transmute::<__m256i, [u64; WORDS]>(bits))
    }

    binary! {
        and: _mm256_and_si256,
        or: _mm256_or_si256,
        xor: _mm256_xor_si256,
        add: _mm256_add_epi64,
        subtract: _mm256_sub_epi64,
        equal: _mm256_cmpeq_epi64,
    }

    #[inline(always)]
    fn and_not(self, left: __m256i, right: __m256i) -> __m256i {
        x86!(_mm256_andnot_si256(right, left))
    }

    #[inline(always)]
    fn is_zero(self, bits: __m256i) -> bool {
        x86!(_mm256_testz_si256(bits, bits)) != 0
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self, bits: __m256i) -> __m256i {
        x86!(_mm256_slli_epi64::<BITS>(bits))
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self, bits: __m256i) -> __m256i {
        x86!(_mm256_srli_epi64::<BITS>(bits))
    }

    #[inline(always)]
    fn tops(self, bits: __m256i) -> usize {
        x86!(_mm256_movemask_pd(_mm256_castsi256_pd(bits))).cast_unsigned() as usize
    }

    #[inline(always)]
    fn straddle(self, earlier: __m256i, later: __m256i) -> __m256i {
        x86!(_mm256_alignr_epi8::<8>(later, _mm256_permute2x128_si256::<0x21>(earlier, later)))
    }

    #[inline(always)]
    fn interleave(self, left: __m256i, right: __m256i) -> [__m256i; 2] {
        x86!([_mm256_unpacklo_epi8(left, right), _mm256_unpackhi_epi8(left, right)])
    }

    #[inline(always)]
    fn prefetch(self, address: *const u8) {
        for line in 0..WORDS {
            x86!(_mm_prefetch::<_MM_HINT_T0>(address.wrapping_add(line * WORD).cast()));
        }
    }

    #[cfg(compiler_has_avx512)]
    #[clippy::msrv = "1.89"]
    #[inline(always)]
    fn transpose(self, bits: __m256i) -> Option<__m256i> {
        if !WIDE {
            return None;
        }
        // Taking each word as a matrix, and multiplying the unit vectors by it, transposes its bits. The
        // instruction counts a matrix's rows from the last.
        let units = self.load([0x8040_2010_0804_0201; WORDS]);
        let [low, high] = [0x0001_0203_0405_0607, 0x0809_0A0B_0C0D_0E0F];
        let matrices = x86!(_mm256_shuffle_epi8(bits, self.load([low, high, low, high])));
        Some(x86!(_mm256_gf2p8affine_epi64_epi8::<0>(units, matrices)))
    }

    #[cfg(compiler_has_avx512)]
    #[clippy::msrv = "1.89"]
    #[inline(always)]
    fn write_entries(self, indexed: &[u64], offset: usize, entries: &mut [Entry]) -> Option<()> {
        const GROUP: usize = 8;
        if !WIDE {
            return None;
        }
        #[expect(clippy::cast_possible_truncation, reason = "a word has 64 bytes")]
        let places = x86!(transmute::<[u8; WORD], __m512i>(std::array::from_fn(|it| it as u8)));
        // An entry as one word: its start, and an extent of one.
        let mut first = x86!(_mm512_set1_epi64((offset as u64 + (1 << 32)).cast_signed()));
        let mut written = 0;
        for &tokens in indexed {
            let (mut starts, count) =
                (x86!(_mm512_maskz_compress_epi8(tokens, places)), tokens.count_ones() as usize);
            let groups = entries[written..][..WORD].as_chunks_mut::<GROUP>().0;
            // Two groups at a time are enough for most words, so the loop's end is predicted.
            for (number, pair) in groups.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                for group in pair {
                    let words = x86!(_mm512_add_epi64(
                        first,
                        _mm512_cvtepu8_epi64(_mm512_castsi512_si128(starts))
                    ));
                    *group = x86!(transmute::<__m512i, [Entry; GROUP]>(words));
                    starts = x86!(_mm512_alignr_epi64::<1>(starts, starts));
                }
                if count <= (number + 1) * 2 * GROUP {
                    break;
                }
            }
            written += count;
            first = x86!(_mm512_add_epi64(first, _mm512_set1_epi64(64)));
        }
        Some(())
    }
}
