//! One bit for each byte of a block, in vector registers.

use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use super::cpu::Cpu;
use super::{WORD, WORDS};

/// A set of the bytes of a block: bit n of word w stands for byte 64 w + n. `a - b` is the
/// difference of two sets.
#[derive(Clone, Copy)]
pub(super) struct Mask<C: Cpu> {
    pub(super) cpu: C,
    pub(super) bits: C::Bits,
}

#[repr(align(32))]
struct Aligned([[u64; WORDS]; 1 << WORDS]);

impl Aligned {
    /// For each four bits, the words that are all ones where an odd number of those that they watch is set.
    const fn watching(watched: [usize; WORDS]) -> Self {
        let (mut table, mut place) = ([[0; WORDS]; 1 << WORDS], 0);
        while place < table.len() * WORDS {
            let (bits, word) = (place / WORDS, place % WORDS);
            table[bits][word] = ((bits & watched[word]).count_ones() % 2) as u64 * u64::MAX;
            place += 1;
        }
        Self(table)
    }
}

static SPREAD: Aligned = Aligned::watching([0b0001, 0b0010, 0b0100, 0b1000]);
static ODD_BEFORE: Aligned = Aligned::watching([0b0000, 0b0001, 0b0011, 0b0111]);

impl<C: Cpu> Mask<C> {
    #[inline(always)]
    pub(super) fn of(cpu: C, words: [u64; WORDS]) -> Self {
        Self { cpu, bits: cpu.load(words) }
    }

    #[inline(always)]
    pub(super) fn empty(cpu: C) -> Self {
        Self::of(cpu, [0; WORDS])
    }

    /// The first `count` bytes of a block, of which there are some.
    #[inline(always)]
    pub(super) fn first_bytes(cpu: C, count: usize) -> Self {
        let (whole, last) = ((count - 1) / WORD, u64::MAX >> (count.wrapping_neg() % WORD));
        Self::spread(cpu, (1 << whole) - 1)
            | Self::spread(cpu, 1 << whole) & Self::of(cpu, [last; WORDS])
    }

    /// The words for which the four lowest of `bits` are set.
    #[inline(always)]
    fn spread(cpu: C, bits: usize) -> Self {
        Self::of(cpu, SPREAD.0[bits % SPREAD.0.len()])
    }

    #[inline(always)]
    pub(super) fn with(self, bits: C::Bits) -> Self {
        Self { bits, ..self }
    }

    #[inline(always)]
    pub(super) fn words(self) -> [u64; WORDS] {
        self.cpu.store(self.bits)
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.cpu.is_zero(self.bits)
    }

    /// A bit for each word that is not zero.
    #[inline(always)]
    pub(super) fn occupied_words(self) -> u64 {
        self.words_equal_to(0) as u64 ^ 0b1111
    }

    #[inline(always)]
    fn words_equal_to(self, word: u64) -> usize {
        self.cpu.tops(self.cpu.equal(self.bits, self.cpu.load([word; WORDS])))
    }

    #[inline(always)]
    fn tops(self) -> usize {
        self.cpu.tops(self.bits)
    }

    /// Within each word.
    #[inline(always)]
    pub(super) fn up<const BITS: i32>(self) -> Self {
        self.with(self.cpu.shift_up::<BITS>(self.bits))
    }

    #[inline(always)]
    pub(super) fn down<const BITS: i32>(self) -> Self {
        self.with(self.cpu.shift_down::<BITS>(self.bits))
    }

    #[inline(always)]
    fn xor_shifted<const BITS: i32>(self) -> Self {
        self ^ self.up::<BITS>()
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $operation:ident) => {
        impl<C: Cpu> $Trait for Mask<C> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.cpu.$operation(self.bits, other.bits))
            }
        }
    };
}
operator!(BitAnd, bitand, and);
operator!(BitOr, bitor, or);
operator!(BitXor, bitxor, xor);
operator!(Sub, sub, and_not);

impl<C: Cpu> Not for Mask<C> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::of(self.cpu, [u64::MAX; WORDS])
    }
}

/// Moves marks on by one byte, from one block into the next too. It holds the previous block's marks.
#[derive(Clone, Copy)]
pub(super) struct Nudge<C: Cpu>(Mask<C>);

impl<C: Cpu> Nudge<C> {
    #[inline(always)]
    pub(super) fn new(cpu: C) -> Self {
        Self(Mask::empty(cpu))
    }

    #[inline(always)]
    pub(super) fn after(&mut self, marks: Mask<C>) -> Mask<C> {
        let earlier = std::mem::replace(&mut self.0, marks);
        marks.up::<1>() | marks.with(marks.cpu.straddle(earlier.bits, marks.bits)).down::<63>()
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
    pub(super) fn across<C: Cpu>(&mut self, marks: Mask<C>, gaps: Mask<C>) -> Mask<C> {
        let (cpu, runs) = (marks.cpu, marks | gaps);
        let sums = marks.with(cpu.add(marks.bits, runs.bits));
        let overflowed = (marks | (runs - sums)).tops();
        let full = sums.words_equal_to(u64::MAX);
        // The same addition, with a bit for each word, tells which words a carry enters.
        let rippled = 2 * overflowed + usize::from(self.0) + full;
        self.0 = rippled >= 1 << WORDS;
        sums.with(cpu.subtract(sums.bits, Mask::spread(cpu, rippled ^ full).bits))
    }

    /// The bytes that have an odd number of marks up to and including them.
    #[inline(always)]
    pub(super) fn parity<C: Cpu>(&mut self, marks: Mask<C>) -> Mask<C> {
        let in_bytes = marks.xor_shifted::<1>().xor_shifted::<2>().xor_shifted::<4>();
        let in_words = in_bytes.xor_shifted::<8>().xor_shifted::<16>().xor_shifted::<32>();
        let (cpu, tops) = (marks.cpu, in_words.tops() % (1 << WORDS));
        let carried = Mask::of(cpu, [u64::from(self.0).wrapping_neg(); WORDS]);
        self.0 ^= tops.count_ones() % 2 == 1;
        (in_words ^ carried) ^ Mask::of(cpu, ODD_BEFORE.0[tops])
    }
}
