//! Many arrays and objects in one scan, as on the lines of a log.
//!
//! The passes run as if on one document. In `{} []`, the first of them marks the `[` as a fault, since no
//! comma precedes it. So for the bracket that begins each later document, that mark is flipped: it is a
//! fault to lack it.

use super::cpu::Cpu;
use super::grammar::Grammar;
use super::nesting::{Nesting, Progress};
use super::{BLOCK, Batch, Valid, WORD, WORDS, mark_batch};
use crate::index::{Entry, Summary};

/// Indexes the documents at the start of `text`, up to some place before the first that is not plain.
#[inline(always)]
pub(super) fn scan<'a>(
    cpu: impl Cpu,
    text: &'a [u8],
    entries: &mut Vec<Entry>,
    batch: &mut Batch,
) -> (Valid<'a>, Summary) {
    let (mut grammar, mut nesting) = (Grammar::before_value(cpu), Nesting::of_sequence());
    // The entry that begins the latest document, and the first one whose mark is still to be flipped.
    let (mut root, mut unflipped) = (0, 1);
    let (mut summary, mut offset) = (Summary::default(), 0);
    'batches: while offset < text.len() {
        let blocks = mark_batch(&mut grammar, text, 0..offset, batch);
        if matches!(nesting.add(cpu, batch, blocks * WORDS, offset, entries), Progress::Failed) {
            break;
        }
        while root < nesting.entries {
            let start = entries[root].start();
            if !matches!(text[start], b'[' | b'{') {
                break 'batches;
            }
            if root >= unflipped {
                batch.wrong_in_array.0[(start - offset) / WORD] ^= 1 << ((start - offset) % WORD);
                unflipped = root + 1;
            }
            if root >= nesting.closed {
                break;
            }
            root += entries[root].extent();
        }
        let Some(has_escapes) = batch.check(cpu, &text[offset..], blocks) else { break };
        summary.irregular_names |= has_escapes;
        summary.entries = root;
        offset += blocks * BLOCK;
    }
    let end = summary.entries.checked_sub(1).map_or(0, |last| entries[last].start() + 1);
    (Valid { text, span: 0..end }, summary)
}
