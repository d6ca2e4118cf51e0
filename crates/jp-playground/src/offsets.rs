//! Places in a text, as the libraries and as the editor count them.
//!
//! The libraries count bytes. The editor counts UTF-16 units, and any line end as one. In `é😀\r\nx`,
//! the `x` is at byte 8 and at position 4.

use std::ops::Range;

const BLOCK: usize = 64;

/// The position at which each block of a text starts.
pub(crate) struct Offsets(Vec<usize>);

impl Offsets {
    pub(crate) fn of(text: &str) -> Self {
        let ends = (0..text.len()).step_by(BLOCK).scan(0, |position, start| {
            *position += width(text, start..text.len().min(start + BLOCK));
            Some(*position)
        });
        Self([0].into_iter().chain(ends).collect())
    }

    pub(crate) fn span(&self, text: &str, bytes: Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|byte| self.position(text, byte.min(text.len())))
    }

    /// The first byte at `position`.
    pub(crate) fn byte(&self, text: &str, position: usize) -> usize {
        let block = self.0.partition_point(|start| *start < position).saturating_sub(1);
        let mut starts = (block * BLOCK..text.len()).filter(|byte| text.is_char_boundary(*byte));
        starts.find(|byte| self.position(text, *byte) >= position).unwrap_or(text.len())
    }

    fn position(&self, text: &str, byte: usize) -> usize {
        self.0[byte / BLOCK] + width(text, byte - byte % BLOCK..byte)
    }
}

fn width(text: &str, bytes: Range<usize>) -> usize {
    let units = |at: usize| match text.as_bytes()[at..] {
        [b'\r', b'\n', ..] | [0x80..=0xbf, ..] => 0,
        [0xf0..=0xff, ..] => 2,
        _ => 1,
    };
    bytes.map(units).sum()
}
