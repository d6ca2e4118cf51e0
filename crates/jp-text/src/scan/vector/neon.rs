//! NEON, where a mask takes two registers.

use std::arch::aarch64::{
    uint64x2_t, vaddq_u64, vaddvq_u32, vandq_u32, vandq_u64, vbicq_u64, vceqq_u64, vcltzq_s32,
    vdupq_n_s64, veorq_u64, vextq_u64, vmaxvq_u32, vorrq_u64, vreinterpretq_s32_u64,
    vreinterpretq_u8_u64, vreinterpretq_u32_u64, vreinterpretq_u64_u8, vshlq_u64, vsubq_u64,
    vuzp2q_s32, vzip1q_u8, vzip2q_u8,
};
use std::mem::transmute;

use super::WORDS;
use super::cpu::Cpu;

/// There is nothing to detect: this is compiled only for targets that always have it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::scan) struct Neon;

type Pair = [uint64x2_t; 2];

/// Runs intrinsics that take no pointer, or changes one type of plain integers into another.
macro_rules! neon {
    ($code:expr) => {
        // SAFETY: the target has NEON, and any bits are valid for integers.
        unsafe { $code }
    };
}

macro_rules! binary {
    ($($method:ident: $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $method(self, left: Pair, right: Pair) -> Pair {
            neon!([$intrinsic(left[0], right[0]), $intrinsic(left[1], right[1])])
        }
    )*};
}

/// Shifts down by a negative count.
#[inline(always)]
fn shift([low, high]: Pair, count: i32) -> Pair {
    neon!([vshlq_u64(low, vdupq_n_s64(count.into())), vshlq_u64(high, vdupq_n_s64(count.into()))])
}

#[inline(always)]
fn zip(left: uint64x2_t, right: uint64x2_t) -> Pair {
    let (left, right) = neon!((vreinterpretq_u8_u64(left), vreinterpretq_u8_u64(right)));
    neon!([
        vreinterpretq_u64_u8(vzip1q_u8(left, right)),
        vreinterpretq_u64_u8(vzip2q_u8(left, right))
    ])
}

impl Cpu for Neon {
    type Bits = Pair;

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, words: [u64; WORDS]) -> Pair {
        neon!(transmute::<[u64; WORDS], Pair>(words))
    }

    #[inline(always)]
    fn load_halves(self, low: [u8; 16], high: [u8; 16]) -> Pair {
        neon!(transmute::<[[u8; 16]; 2], Pair>([low, high]))
    }

    #[inline(always)]
    fn store(self, bits: Pair) -> [u64; WORDS] {
        neon!(transmute::<Pair, [u64; WORDS]>(bits))
    }

    binary! {
        and: vandq_u64,
        or: vorrq_u64,
        xor: veorq_u64,
        and_not: vbicq_u64,
        add: vaddq_u64,
        subtract: vsubq_u64,
        equal: vceqq_u64,
    }

    #[inline(always)]
    fn is_zero(self, [low, high]: Pair) -> bool {
        neon!(vmaxvq_u32(vreinterpretq_u32_u64(vorrq_u64(low, high)))) == 0
    }

    #[inline(always)]
    fn shift_up<const BITS: i32>(self, bits: Pair) -> Pair {
        shift(bits, BITS)
    }

    #[inline(always)]
    fn shift_down<const BITS: i32>(self, bits: Pair) -> Pair {
        shift(bits, -BITS)
    }

    #[inline(always)]
    fn tops(self, [low, high]: Pair) -> usize {
        let upper_halves =
            neon!(vuzp2q_s32(vreinterpretq_s32_u64(low), vreinterpretq_s32_u64(high)));
        let weights = neon!(vreinterpretq_u32_u64(self.load([2 << 32 | 1, 8 << 32 | 4, 0, 0])[0]));
        neon!(vaddvq_u32(vandq_u32(vcltzq_s32(upper_halves), weights))) as usize
    }

    #[inline(always)]
    fn straddle(self, earlier: Pair, later: Pair) -> Pair {
        neon!([vextq_u64::<1>(earlier[1], later[0]), vextq_u64::<1>(later[0], later[1])])
    }

    #[inline(always)]
    fn interleave(self, left: Pair, right: Pair) -> [Pair; 2] {
        let (low, high) = (zip(left[0], right[0]), zip(left[1], right[1]));
        [[low[0], high[0]], [low[1], high[1]]]
    }
}
