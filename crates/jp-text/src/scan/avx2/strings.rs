//! Finding the strings of a block (RFC 8259 section 7).

use super::block::{BLOCK, Block, running_parity};
use crate::string;

/// What the previous block leaves unfinished.
#[derive(Default)]
pub(super) struct Strings {
    /// All ones if it ends inside a string.
    inside: u64,
    /// The offset at which the latest escape ends.
    escape_end: usize,
}

pub(super) struct Quoted {
    /// All bytes of strings, with both quotes.
    pub(super) bytes: u64,
    pub(super) starts: u64,
    pub(super) backslashes: u64,
    pub(super) faults: u64,
}

impl Strings {
    /// `block` is what `text` has at `offset`.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq")]
    pub(super) fn find(&mut self, block: Block, text: &[u8], offset: usize) -> Quoted {
        let (mut quotes, backslashes) = (block.equal(b'"'), block.equal(b'\\'));
        let mut faults = 0;
        if backslashes != 0 || self.escape_end > offset {
            let escapes = escapes(backslashes, text, offset, self.escape_end);
            quotes &= !escapes.bytes;
            (faults, self.escape_end) = (escapes.faults, escapes.end);
        }
        let inside = running_parity(quotes) ^ self.inside;
        self.inside = (inside.cast_signed() >> 63).cast_unsigned();
        faults |= block.controls() & inside;
        Quoted { bytes: inside | quotes, starts: inside & quotes, backslashes, faults }
    }
}

struct Escapes {
    bytes: u64,
    faults: u64,
    end: usize,
}

/// Reads the escapes of a block. The one before them ends at `end`.
#[inline(never)]
fn escapes(backslashes: u64, text: &[u8], offset: usize, mut end: usize) -> Escapes {
    let before = |end: usize| {
        let count = end.saturating_sub(offset);
        if count < BLOCK { (1 << count) - 1 } else { u64::MAX }
    };
    let mut bytes = before(end);
    let mut unread = backslashes & !bytes;
    while unread != 0 {
        let start = offset + unread.trailing_zeros() as usize;
        let Ok((_, length)) = string::escape(&text[start..]) else { break };
        end = start + length;
        bytes |= before(end) & !before(start);
        unread &= !bytes;
    }
    Escapes { bytes, faults: unread, end }
}
