//! From the bytes of a block to the masks of the characters that matter.

use super::cpu::Cpu;
use super::mask::Mask;
use super::{BLOCK, WORDS};

/// For each of the eight bits of a byte, the bytes that have it set. With these, any class of bytes takes a
/// few operations for all the block.
pub(super) type Planes<C> = [Mask<C>; 8];

/// The bytes are dealt into eight rows, of which row r has the bytes r, 8 + r, 16 + r and so on. Their bits
/// are transposed before that if the CPU can, and else after it.
#[inline(always)]
pub(super) fn planes<C: Cpu>(cpu: C, block: &[u8; BLOCK]) -> Planes<C> {
    let (halves, mut rows) = (block.as_chunks().0, [Mask::empty(cpu); 8]);
    let mut is_transposed = false;
    for row in 0..8 {
        let bits = cpu.load_halves(halves[row], halves[row + 8]);
        let transposed = cpu.transpose(bits);
        (rows[row].bits, is_transposed) = (transposed.unwrap_or(bits), transposed.is_some());
    }
    // Four perfect shuffles.
    for _ in 0..4 {
        let old = rows;
        for row in 0..4 {
            [rows[2 * row].bits, rows[2 * row + 1].bits] =
                cpu.interleave(old[row].bits, old[row + 4].bits);
        }
    }
    if is_transposed { rows } else { transposed(rows) }
}

/// Each column of bytes is a matrix of 8 by 8 bits.
#[inline(always)]
fn transposed<C: Cpu>(mut rows: [Mask<C>; 8]) -> Planes<C> {
    exchange::<4, C>(&mut rows, [0, 1, 2, 3], 0x0F);
    exchange::<2, C>(&mut rows, [0, 1, 4, 5], 0x33);
    exchange::<1, C>(&mut rows, [0, 2, 4, 6], 0x55);
    rows
}

/// Swaps the high bits of each of the `upper` rows with the `low` bits of the row `SPAN` below.
#[inline(always)]
fn exchange<const SPAN: i32, C: Cpu>(rows: &mut [Mask<C>; 8], upper: [usize; 4], low: u8) {
    let low = Mask::of(rows[0].cpu, [u64::from_le_bytes([low; 8]); WORDS]);
    for first in upper {
        let second = first + SPAN.cast_unsigned() as usize;
        let change = (rows[first].down::<SPAN>() ^ rows[second]) & low;
        rows[first] = rows[first] ^ change.up::<SPAN>();
        rows[second] = rows[second] ^ change;
    }
}

/// The bytes of each class, inside strings or not.
pub(super) struct Classes<C: Cpu> {
    pub(super) blanks: Mask<C>,
    pub(super) printable: Mask<C>,
    pub(super) quotes: Mask<C>,
    pub(super) backslashes: Mask<C>,
    pub(super) commas: Mask<C>,
    pub(super) colons: Mask<C>,
    pub(super) openers: Mask<C>,
    pub(super) closers: Mask<C>,
    pub(super) digits: Mask<C>,
    pub(super) zeros: Mask<C>,
    pub(super) minuses: Mask<C>,
    pub(super) points: Mask<C>,
    pub(super) slashes: Mask<C>,
    /// The letter.
    pub(super) ns: Mask<C>,
    pub(super) odd: Mask<C>,
}

impl<C: Cpu> Classes<C> {
    /// The names in here are hexadecimal patterns: `x2_` is 0x20 to 0x2F.
    #[inline(always)]
    pub(super) fn of([b0, b1, b2, b3, b4, b5, b6, b7]: Planes<C>) -> Self {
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
            slashes: x2_ & x_c_to_f & b1 & b0,
            ns: (((b6 & b5) - b7) - b4) & x_e,
            odd: b0,
        }
    }
}
