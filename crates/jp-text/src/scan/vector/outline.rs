//! Moving an [`Outline`] on by whole blocks.

use super::classes::Classes;
use super::cpu::Cpu;
use super::mask::{Carry, Mask};
use super::{BLOCK, WORD, WORDS};
use crate::scan::outline::{Outline, Within};

/// Stops before a block that has the closing bracket, or a stray slash of either kind.
#[inline(always)]
pub(super) fn advance(cpu: impl Cpu, outline: &mut Outline, text: &[u8]) {
    let mut state = *outline;
    'blocks: for bytes in text[state.at..].as_chunks::<BLOCK>().0 {
        let block = Classes::of(cpu.planes(bytes));
        let (mut quotes, mut is_escaped) = (block.quotes, state.within == Within::Escape);
        if is_escaped || !block.backslashes.is_empty() {
            quotes = quotes - Mask::of(cpu, escaped(block.backslashes.words(), &mut is_escaped));
        }
        let mut is_inside = Carry(state.within != Within::Nothing);
        let inside = is_inside.parity(quotes);
        if !((block.slashes | block.backslashes) - inside).is_empty() {
            break;
        }
        let (openers, closers) =
            ((block.openers - inside).words(), (block.closers - inside).words());
        let (commas, mut next) = ((block.commas - inside).words(), state);
        for word in 0..WORDS {
            if !next.pass_word(openers[word], closers[word], commas[word]) {
                break 'blocks;
            }
        }
        next.within = match (is_inside.0, is_escaped) {
            (false, _) => Within::Nothing,
            (true, false) => Within::String,
            (true, true) => Within::Escape,
        };
        state = next;
    }
    *outline = state;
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

impl Outline {
    /// Says whether the container is still open after one word of a block.
    #[inline(always)]
    fn pass_word(&mut self, openers: u64, closers: u64, commas: u64) -> bool {
        let closed = closers.count_ones() as usize;
        if self.depth > closed {
            self.depth += openers.count_ones() as usize;
            self.depth -= closed;
        } else {
            // The bytes at depth zero. Each bracket settles that for all bytes after it.
            let mut outermost = u64::from(self.depth == 0).wrapping_neg();
            let (mut brackets, mut strays) = (openers | closers, 0);
            while brackets != 0 {
                let bracket = brackets & brackets.wrapping_neg();
                strays |= closers & bracket & outermost;
                self.depth = (self.depth + 2 * usize::from(openers & bracket != 0)).wrapping_sub(1);
                let now = u64::from(self.depth == 0).wrapping_neg();
                outermost ^= (outermost ^ now) & bracket.wrapping_neg();
                brackets ^= bracket;
                if strays != 0 {
                    return false;
                }
            }
            let own = commas & outermost;
            self.commas += own.count_ones() as usize;
            self.last_comma =
                own.checked_ilog2().map_or(self.last_comma, |it| self.at + it as usize);
        }
        self.at += WORD;
        true
    }
}
