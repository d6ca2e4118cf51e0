//! The few operations that the vector scanner asks of a CPU.

use super::WORDS;
use crate::index::Entry;

/// Proof that the CPU has some vector instructions. They work on 256 bits, as four words of 64.
pub(super) trait Cpu: Copy {
    type Bits: Copy;

    /// Calls `work` in a function of its own that may use the instructions. They are quick only in code
    /// that is inlined into it.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn load(self, words: [u64; WORDS]) -> Self::Bits;
    fn load_halves(self, low: [u8; 16], high: [u8; 16]) -> Self::Bits;
    fn store(self, bits: Self::Bits) -> [u64; WORDS];

    fn and(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    fn or(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    fn xor(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    /// `left & !right`
    fn and_not(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    fn is_zero(self, bits: Self::Bits) -> bool;

    // These treat each word by itself.
    fn add(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    fn subtract(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    fn shift_up<const BITS: i32>(self, bits: Self::Bits) -> Self::Bits;
    fn shift_down<const BITS: i32>(self, bits: Self::Bits) -> Self::Bits;
    /// All ones in each word that is the same in both.
    fn equal(self, left: Self::Bits, right: Self::Bits) -> Self::Bits;
    /// The highest bit of each word, as the four lowest of a number.
    fn tops(self, bits: Self::Bits) -> usize;

    /// The last word of `earlier`, and the first three of `later`.
    fn straddle(self, earlier: Self::Bits, later: Self::Bits) -> Self::Bits;
    /// In each half of 16 bytes, takes bytes from both in turns: the first eight, and the last eight.
    fn interleave(self, left: Self::Bits, right: Self::Bits) -> [Self::Bits; 2];

    /// Asks for the block at `address`, which need not exist, to be brought into the cache.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {}

    /// Each word as a matrix of 8 by 8 bits, transposed, if the CPU has an instruction for that.
    #[inline(always)]
    fn transpose(self, _bits: Self::Bits) -> Option<Self::Bits> {
        None
    }

    /// Writes an entry for each bit of `indexed`, whose first stands for the byte at `offset`, if the CPU
    /// can do several at once. `entries` has room for one for every byte.
    #[inline(always)]
    fn write_entries(self, _indexed: &[u64], _offset: usize, _entries: &mut [Entry]) -> Option<()> {
        None
    }
}
