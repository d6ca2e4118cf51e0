//! From 64 bytes to masks, in which bit n stands for byte n.

use std::arch::x86_64::{
    __m256i, _mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_set1_epi8,
    _mm256_add_epi8, _mm256_cmpeq_epi8, _mm256_cmpgt_epi8, _mm256_min_epu8, _mm256_movemask_epi8,
    _mm256_or_si256, _mm256_set1_epi8, _mm256_shuffle_epi8,
};
use std::mem::transmute;

pub(super) const BLOCK: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Block([__m256i; 2]);

impl Block {
    #[inline]
    pub(super) const fn load(bytes: &[u8; BLOCK]) -> Self {
        // SAFETY: both types are 64 bytes of plain integers, for which any bits are valid. The
        // bytes are copied, so their alignment does not matter.
        Self(unsafe { transmute::<[u8; BLOCK], [__m256i; 2]>(*bytes) })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn equal(self, byte: u8) -> u64 {
        self.mask(|half| _mm256_cmpeq_epi8(half, splat(byte)))
    }

    /// The opening brackets and the closing ones. The square and the curly differ in one bit.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn brackets(self) -> [u64; 2] {
        let curl = |half| _mm256_or_si256(half, splat(b'[' ^ b'{'));
        let curled = Self([curl(self.0[0]), curl(self.0[1])]);
        [curled.equal(b'{'), curled.equal(b'}')]
    }

    /// The four blanks differ in their low four bits, so those pick the one to compare a byte with.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn blanks(self) -> u64 {
        const BY_LOW_BITS: __m256i = {
            let (mut table, mut lane) = ([0; BLOCK], 0);
            while lane < BLOCK {
                table[lane] = b' ';
                table[lane + b'\t' as usize] = b'\t';
                table[lane + b'\n' as usize] = b'\n';
                table[lane + b'\r' as usize] = b'\r';
                lane += 16;
            }
            Block::load(&table).0[0]
        };
        self.mask(|half| _mm256_cmpeq_epi8(half, _mm256_shuffle_epi8(BY_LOW_BITS, half)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn controls(self) -> u64 {
        self.mask(|half| _mm256_cmpeq_epi8(half, _mm256_min_epu8(half, splat(0x1F))))
    }

    /// The addition makes the digits the ten greatest signed bytes.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn digits(self) -> u64 {
        let raise = |half| _mm256_add_epi8(half, splat(0x7F - b'9'));
        self.mask(|half| _mm256_cmpgt_epi8(raise(half), splat(0x7F - 10)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn mask(self, test: impl Fn(__m256i) -> __m256i) -> u64 {
        let bits = |half| u64::from(_mm256_movemask_epi8(test(half)).cast_unsigned());
        bits(self.0[0]) | bits(self.0[1]) << 32
    }
}

/// Sets each bit to the parity of the bits up to it, by a carry-less product with all ones.
#[inline]
#[target_feature(enable = "pclmulqdq")]
pub(super) fn running_parity(bits: u64) -> u64 {
    let product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(bits.cast_signed()), _mm_set1_epi8(-1), 0);
    _mm_cvtsi128_si64(product).cast_unsigned()
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte.cast_signed())
}
