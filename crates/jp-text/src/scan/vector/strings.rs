//! Finding the strings of a block (RFC 8259 section 7).

use super::classes::Classes;
use super::cpu::Cpu;
use super::mask::{Carry, Mask};
use super::{BLOCK, WORD, WORDS};
use crate::string;

/// What the previous block leaves unfinished.
pub(super) struct Strings {
    inside: Carry,
    /// The offset of the byte after the latest backslash that begins an escape.
    escaped: usize,
    /// The offset at which that escape ends.
    escape_end: usize,
}

pub(super) struct Quoted<C: Cpu> {
    /// All bytes of strings, with both quotes.
    pub(super) bytes: Mask<C>,
    pub(super) starts: Mask<C>,
    pub(super) faults: Mask<C>,
}

impl Strings {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { inside: Carry::default(), escaped: usize::MAX, escape_end: 0 }
    }

    /// The block is what `text` has at `offset`.
    #[inline(always)]
    pub(super) fn find<C: Cpu>(
        &mut self,
        cpu: C,
        block: &Classes<C>,
        text: &[u8],
        offset: usize,
    ) -> Quoted<C> {
        let (mut quotes, mut faults) = (block.quotes, Mask::empty(cpu));
        if !block.backslashes.is_empty() || self.escaped == offset {
            // Most blocks have only `\"`, `\/` and `\n`, each within one word.
            let next = block.backslashes.up::<1>();
            let is_plain = ((next - (block.quotes | block.slashes | block.ns))
                | block.backslashes.down::<63>())
            .is_empty();
            if is_plain && self.escape_end <= offset {
                quotes = quotes - next;
            } else {
                let (escaped, invalid) = self.escapes(block.backslashes.words(), text, offset);
                (quotes, faults) = (quotes - Mask::of(cpu, escaped), Mask::of(cpu, invalid));
            }
        }
        let inside = self.inside.parity(quotes);
        let faults = faults | (inside - block.printable);
        Quoted { bytes: inside | quotes, starts: inside & quotes, faults }
    }

    /// Gives the second byte of each escape, and the backslashes that begin no valid one.
    #[inline(always)]
    fn escapes(
        &mut self,
        backslashes: [u64; WORDS],
        text: &[u8],
        offset: usize,
    ) -> ([u64; WORDS], [u64; WORDS]) {
        let (mut escaped, mut invalid) = ([0; WORDS], [0; WORDS]);
        let mut mark = |at: usize| {
            if at.wrapping_sub(offset) < BLOCK {
                escaped[(at - offset) / WORD] |= 1 << ((at - offset) % WORD);
            }
        };
        mark(self.escaped);
        for (word, mut bits) in backslashes.into_iter().enumerate() {
            while bits != 0 {
                let at = offset + word * WORD + bits.trailing_zeros() as usize;
                if at >= self.escape_end {
                    match string::escape(&text[at..]) {
                        Ok((_, length)) => (self.escaped, self.escape_end) = (at + 1, at + length),
                        Err(_) => invalid[word] |= bits,
                    }
                    mark(self.escaped);
                }
                bits &= bits - 1;
            }
        }
        (escaped, invalid)
    }
}
