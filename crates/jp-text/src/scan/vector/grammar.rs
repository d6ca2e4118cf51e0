//! The first pass: which token may follow which (RFC 8259 sections 2, 4 and 5), a block at a time.

use super::classes::Classes;
use super::cpu::Cpu;
use super::mask::Carry;
use super::scalars::Scalars;
use super::strings::Strings;
use super::utf8::Utf8;
use super::{BLOCK, Batch};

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

    /// Fills in the block `number` of a batch. `bytes` is what `text` has at `offset`, padded with
    /// spaces.
    #[inline(always)]
    pub(super) fn mark(
        &mut self,
        bytes: &[u8; BLOCK],
        (text, offset): (&[u8], usize),
        (batch, number): (&mut Batch, usize),
    ) {
        let planes = self.cpu.planes(bytes);
        let not_utf8 = self.utf8.faults(planes);
        let block = Classes::of(planes);
        let quoted = self.strings.find(self.cpu, &block, text, offset);
        let punctuation = block.openers | block.closers | block.commas | block.colons;
        let bare = self.scalars.check(&block, !(block.quotes | block.blanks | punctuation));
        let faults = not_utf8 | quoted.faults | (bare.faults - quoted.bytes);
        batch.letters.set(number, bare.letters - quoted.bytes);
        batch.curly.set(number, planes[5]);

        let (openers, closers) = (block.openers - quoted.bytes, block.closers - quoted.bytes);
        let (commas, colons) = (block.commas - quoted.bytes, block.colons - quoted.bytes);
        let values = quoted.starts | (bare.starts - quoted.bytes) | openers;
        batch.indexed.set(number, values | closers);
        batch.brackets.set(number, openers | closers);
        batch.openers.set(number, openers);

        // Names and values stand after `[`, `{`, `,` and `:`, and nothing else does but the bracket
        // that closes an empty container.
        let gaps = !(values | closers | commas | colons);
        let children = self.child.across(openers | commas, gaps) - gaps;
        let after_separators = self.value.across(commas | colons, gaps) - gaps;
        let misplaced = values ^ ((children - closers) | after_separators);
        // In an object, a child is a string and then a colon. There are no other colons.
        let gaps_and_strings = gaps | quoted.starts;
        let past_names = self.name.across(openers | commas, gaps_and_strings);
        let after_names = past_names - gaps_and_strings;
        let faults = faults | misplaced | (colons - after_names);
        batch.wrong_in_array.set(number, faults | colons);
        batch.wrong_in_object.set(number, faults | (after_names - (colons | (children & closers))));
        batch.name_escapes.set(number, block.backslashes - past_names);
    }
}
