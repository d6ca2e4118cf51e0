//! Moving a [`Skim`] on by whole blocks.
//!
//! The depth at each byte is a binary number, with one mask for each of its bits. Every bracket flips the
//! lowest. An opening one that clears a bit, or a closing one that sets it, also flips the next:
//!
//! ```text
//! the text     1,[[2],3],4
//! bit 0        00100111000
//! bit 1        00011000000
//! own commas    ^       ^
//! ```

use super::classes::{self, Classes};
use super::cpu::Cpu;
use super::mask::{Carry, Mask};
use super::{BLOCK, WORD, WORDS};
use crate::scan::skim::{Skim, Within};

/// So many bits of the depth are worked out whether they change or not, which a CPU cannot predict.
const USUAL_BITS: u32 = 2;

/// Stops before a block that has the closing bracket, or a stray slash of either kind.
#[inline(always)]
pub(super) fn advance(cpu: impl Cpu, skim: &mut Skim, text: &[u8]) {
    let Skim { mut at, mut depth, mut commas, .. } = *skim;
    let (mut is_inside, mut is_escaped) =
        (skim.within != Within::Nothing, skim.within == Within::Escape);
    // The last block that has any of the container's own commas.
    let mut last = (0, [0; WORDS]);
    for bytes in text[at..].as_chunks::<BLOCK>().0 {
        let block = Classes::of(classes::planes(cpu, bytes));
        let (mut strings, mut ends_escaped) = (Carry(is_inside), is_escaped);
        // Mostly each backslash escapes another kind of byte in the same word.
        let mut escapes = block.backslashes.up::<1>();
        if is_escaped
            || !((escapes & block.backslashes) | block.backslashes.down::<63>()).is_empty()
        {
            escapes = Mask::of(cpu, escaped(block.backslashes.words(), &mut ends_escaped));
        }
        let inside = strings.parity(block.quotes - escapes);
        if !((block.slashes | block.backslashes) - inside).is_empty() {
            break;
        }
        let Some(nested) = nest(&mut depth, block.openers - inside, block.closers - inside) else {
            break;
        };
        let own = (block.commas - inside) - nested;
        commas += own.words().iter().map(|word| word.count_ones() as usize).sum::<usize>();
        last = std::hint::select_unpredictable(own.is_empty(), last, (at, own.words()));
        (at, is_inside, is_escaped) = (at + BLOCK, strings.0, ends_escaped);
    }
    if let Some(word) = last.1.iter().rposition(|&word| word != 0) {
        skim.last_comma = last.0 + word * WORD + last.1[word].ilog2() as usize;
    }
    let within = match (is_inside, is_escaped) {
        (false, _) => Within::Nothing,
        (true, false) => Within::String,
        (true, true) => Within::Escape,
    };
    *skim = Skim { at, within, depth, commas, ..*skim };
}

/// Moves `depth` on by a block, and gives the bytes at which it is above zero, unless it falls below.
#[inline(always)]
fn nest<C: Cpu>(depth: &mut usize, openers: Mask<C>, closers: Mask<C>) -> Option<Mask<C>> {
    let (mut flips, mut nested, mut after) = (openers | closers, Mask::empty(openers.cpu), *depth);
    for bit in 0..usize::BITS {
        if bit >= USUAL_BITS && flips.is_empty() {
            *depth = after;
            return Some(
                nested
                    | Mask::of(openers.cpu, [u64::from(after >> bit != 0).wrapping_neg(); WORDS]),
            );
        }
        let mut is_set = Carry(after >> bit & 1 != 0);
        let set = is_set.parity(flips);
        after = after & !(1 << bit) | usize::from(is_set.0) << bit;
        (flips, nested) = (flips & (set ^ openers), nested | set);
    }
    None
}

/// The second byte of each escape. `carry` is whether that is the first byte of a block.
#[inline(always)]
fn escaped(backslashes: [u64; WORDS], carry: &mut bool) -> [u64; WORDS] {
    backslashes.map(|mut bits| {
        let mut escaped = u64::from(std::mem::take(carry));
        bits &= !escaped;
        while bits != 0 {
            let backslash = bits & bits.wrapping_neg();
            *carry = backslash == 1 << (WORD - 1);
            escaped |= backslash << 1;
            bits &= !(backslash | backslash << 1);
        }
        escaped
    })
}
