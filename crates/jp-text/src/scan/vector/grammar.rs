//! The first pass: which token may follow which (RFC 8259 sections 2, 4 and 5), a block at a time.

use super::classes::{self, Classes};
use super::cpu::Cpu;
use super::mask::Carry;
use super::scalars::Scalars;
use super::strings::Strings;
use super::utf8::Utf8;
use super::{BATCH, BLOCK, Batch};

/// What the previous block asks of this one.
pub(super) struct Grammar<C: Cpu> {
    cpu: C,
    utf8: Utf8<C>,
    strings: Strings,
    scalars: Scalars<C>,
    child: Carry,
    value: Carry,
    name: Carry,
}

impl<C: Cpu> Grammar<C> {
    #[inline(always)]
    pub(super) fn before_value(cpu: C) -> Self {
        Self {
            cpu,
            utf8: Utf8::new(cpu),
            strings: Strings::new(),
            scalars: Scalars::new(cpu),
            child: Carry::default(),
            value: Carry::SET,
            name: Carry::default(),
        }
    }

    /// Fills in the first `blocks` of a batch, which is what `text` has at `offset`.
    ///
    /// Each stage has a loop of its own, since a CPU works on several blocks at once only if the chain of
    /// instructions for each is short.
    #[inline(always)]
    pub(super) fn mark(&mut self, text: &[u8], offset: usize, blocks: usize, batch: &mut Batch) {
        let (cpu, blocks) = (self.cpu, 0..blocks.min(BATCH));
        for number in blocks.clone() {
            let rest = &text[offset + number * BLOCK..];
            // A CPU sees no pattern in reading that pauses for the other passes.
            cpu.prefetch(rest.as_ptr().wrapping_add(BATCH * BLOCK));
            let bytes = if let Some(whole) = rest.first_chunk() { whole } else { &padded(rest) };
            for (row, plane) in batch.planes.iter_mut().zip(classes::planes(cpu, bytes)) {
                row.set(number, plane);
            }
        }
        for number in blocks.clone() {
            self.mark_strings((text, offset + number * BLOCK), batch, number);
        }
        for number in blocks.clone() {
            self.mark_tokens(batch, number);
        }
        for number in blocks {
            self.mark_order(batch, number);
        }
    }

    #[inline(always)]
    fn mark_strings(&mut self, (text, offset): (&[u8], usize), batch: &mut Batch, number: usize) {
        let planes = batch.planes(self.cpu, number);
        let not_utf8 = self.utf8.faults(planes);
        let block = Classes::of(planes);
        let quoted = self.strings.find(self.cpu, &block, text, offset);
        batch.quoted.set(number, quoted.bytes);
        batch.strings.set(number, quoted.starts);
        batch.name_escapes.set(number, block.backslashes);
        batch.wrong_in_array.set(number, not_utf8 | quoted.faults);
    }

    #[inline(always)]
    fn mark_tokens(&mut self, batch: &mut Batch, number: usize) {
        let cpu = self.cpu;
        let (block, quoted) =
            (Classes::of(batch.planes(cpu, number)), batch.quoted.get(cpu, number));
        let punctuation = block.openers | block.closers | block.commas | block.colons;
        let bare = self.scalars.check(&block, !(quoted | block.blanks | punctuation));
        let faults = batch.wrong_in_array.get(cpu, number) | (bare.faults - quoted);
        batch.wrong_in_array.set(number, faults);
        batch.letters.set(number, bare.letters);

        let brackets = (block.openers | block.closers) - quoted;
        batch.indexed.set(number, batch.strings.get(cpu, number) | bare.starts | brackets);
        batch.brackets.set(number, brackets);
        batch.openers.set(number, block.openers - quoted);
        batch.commas.set(number, block.commas - quoted);
        batch.colons.set(number, block.colons - quoted);
    }

    #[inline(always)]
    fn mark_order(&mut self, batch: &mut Batch, number: usize) {
        let cpu = self.cpu;
        let (commas, colons) = (batch.commas.get(cpu, number), batch.colons.get(cpu, number));
        let (indexed, openers) = (batch.indexed.get(cpu, number), batch.openers.get(cpu, number));
        let closers = batch.brackets.get(cpu, number) - openers;
        // Names and values stand after `[`, `{`, `,` and `:`, and nothing else does but the bracket
        // that closes an empty container.
        let gaps = !(indexed | commas | colons);
        let children = self.child.across(openers | commas, gaps) - gaps;
        let after_separators = self.value.across(commas | colons, gaps) - gaps;
        let misplaced = (indexed - closers) ^ ((children - closers) | after_separators);
        // In an object, a child is a string and then a colon. There are no other colons.
        let gaps_and_strings = gaps | batch.strings.get(cpu, number);
        let past_names = self.name.across(openers | commas, gaps_and_strings);
        let after_names = past_names - gaps_and_strings;
        let faults = batch.wrong_in_array.get(cpu, number) | misplaced | (colons - after_names);
        batch.wrong_in_array.set(number, faults | colons);
        batch.wrong_in_object.set(number, faults | (after_names - (colons | (children & closers))));
        batch.name_escapes.set(number, batch.name_escapes.get(cpu, number) - past_names);
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; BLOCK] {
    let mut block = [b' '; BLOCK];
    block[..rest.len()].copy_from_slice(rest);
    block
}
