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

use std::hint::select_unpredictable;

use super::classes::{self, Classes};
use super::cpu::Cpu;
use super::mask::{Carry, Mask};
use super::{BATCH, BLOCK, WORD, WORDS};
use crate::scan::skim::{Skim, Within};

/// So many bits of the depth are worked out whether they change or not, which a CPU cannot predict.
const USUAL_BITS: u32 = 2;

/// The brackets and commas of one block that are in no string.
#[derive(Clone, Copy)]
struct Punctuation<C: Cpu> {
    openers: Mask<C>,
    closers: Mask<C>,
    commas: Mask<C>,
    /// What the next block begins in.
    then: Within,
}

/// Stops before a block that has the closing bracket, or a stray slash of either kind.
#[inline(always)]
pub(super) fn advance<C: Cpu>(cpu: C, skim: &mut Skim, text: &[u8]) {
    let (mut state, empty) = (*skim, Mask::empty(cpu));
    let mut batch =
        [Punctuation { openers: empty, closers: empty, commas: empty, then: state.within }; BATCH];
    // The last block that has any of the container's own commas.
    let mut last = (0, [0; WORDS]);
    'text: for blocks in text[state.at..].as_chunks::<BLOCK>().0.chunks(BATCH) {
        let (mut within, mut count) = (state.within, 0);
        for (bytes, place) in blocks.iter().zip(&mut batch) {
            let Some(found) = punctuation(cpu, bytes, within) else { break };
            (*place, within, count) = (found, found.then, count + 1);
        }
        for block in &batch[..count] {
            let Some(nested) = nest(&mut state.depth, block.openers, block.closers) else {
                break 'text;
            };
            let own = block.commas - nested;
            state.commas +=
                own.words().iter().map(|word| word.count_ones() as usize).sum::<usize>();
            last = select_unpredictable(own.is_empty(), last, (state.at, own.words()));
            (state.at, state.within) = (state.at + BLOCK, block.then);
        }
        if count < BATCH {
            break;
        }
    }
    if let Some(word) = last.1.iter().rposition(|&word| word != 0) {
        state.last_comma = last.0 + word * WORD + last.1[word].ilog2() as usize;
    }
    *skim = state;
}

#[inline(always)]
fn punctuation<C: Cpu>(cpu: C, bytes: &[u8; BLOCK], within: Within) -> Option<Punctuation<C>> {
    let block = Classes::of(classes::planes(cpu, bytes));
    let (mut strings, mut is_escaped) =
        (Carry(within != Within::Nothing), within == Within::Escape);
    // Mostly each backslash escapes another kind of byte in the same word.
    let mut escapes = block.backslashes.up::<1>();
    if is_escaped || !((escapes & block.backslashes) | block.backslashes.down::<63>()).is_empty() {
        escapes = Mask::of(cpu, escaped(block.backslashes.words(), &mut is_escaped));
    }
    let inside = strings.parity(block.quotes - escapes);
    let in_string = if is_escaped { Within::Escape } else { Within::String };
    let then = select_unpredictable(strings.0, in_string, Within::Nothing);
    let (openers, closers) = (block.openers - inside, block.closers - inside);
    let found = Punctuation { openers, closers, commas: block.commas - inside, then };
    ((block.slashes | block.backslashes) - inside).is_empty().then_some(found)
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
