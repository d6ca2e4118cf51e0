//! What the passes hand to each other, and the last of them, which looks for faults.

use super::classes::Planes;
use super::cpu::Cpu;
use super::mask::Mask;
use super::scalars::is_suffix;
use super::{BATCH, BLOCK, WORD, WORDS};

/// The masks of the blocks of a batch, end to end.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Row(pub(super) [u64; BATCH * WORDS]);

#[derive(Clone, Default)]
pub(crate) struct Batch {
    pub(super) planes: [Row; 8],
    /// All bytes of strings, and their opening quotes.
    pub(super) quoted: Row,
    pub(super) strings: Row,
    pub(super) commas: Row,
    pub(super) colons: Row,
    /// The first bytes of names, scalars and brackets.
    pub(super) indexed: Row,
    pub(super) brackets: Row,
    pub(super) openers: Row,
    /// Where a literal or an exponent must begin.
    pub(super) letters: Row,
    /// Bytes that are faults in an array, and those that are in an object. Most faults are in both.
    pub(super) wrong_in_array: Row,
    pub(super) wrong_in_object: Row,
    /// Backslashes in strings that are names if they are in an object.
    pub(super) name_escapes: Row,
    /// The bytes whose innermost container is an object. A bracket counts with the bytes before it.
    pub(super) in_object: Row,
}

impl Default for Row {
    fn default() -> Self {
        Self([0; BATCH * WORDS])
    }
}

impl Row {
    #[inline(always)]
    pub(super) fn set<C: Cpu>(&mut self, block: usize, mask: Mask<C>) {
        self.0.as_chunks_mut().0[block] = mask.words();
    }

    #[inline(always)]
    pub(super) fn get<C: Cpu>(&self, cpu: C, block: usize) -> Mask<C> {
        Mask::of(cpu, self.0.as_chunks().0[block])
    }
}

impl Batch {
    #[inline(always)]
    pub(super) fn planes<C: Cpu>(&self, cpu: C, block: usize) -> Planes<C> {
        let mut planes = [Mask::empty(cpu); 8];
        for (plane, row) in planes.iter_mut().zip(&self.planes) {
            *plane = row.get(cpu, block);
        }
        planes
    }

    /// Of the brackets, the curly ones.
    #[inline(always)]
    pub(super) fn curly(&self) -> &Row {
        &self.planes[5]
    }

    /// Forgets the faults in what follows the first `length` bytes, up to the end of that block.
    #[inline(always)]
    pub(super) fn cut<C: Cpu>(&mut self, cpu: C, length: usize) {
        let block = (length - 1) / BLOCK;
        let kept = Mask::first_bytes(cpu, length - block * BLOCK);
        let Self { letters, wrong_in_array, wrong_in_object, name_escapes, .. } = self;
        for row in [letters, wrong_in_array, wrong_in_object, name_escapes] {
            row.set(block, row.get(cpu, block) & kept);
        }
    }

    /// Checks the first `blocks` of the batch, which `text` begins with. Unless there is a fault,
    /// says whether a name has an escape.
    #[inline(always)]
    pub(super) fn check<C: Cpu>(&mut self, cpu: C, text: &[u8], blocks: usize) -> Option<bool> {
        let (mut faults, mut name_escapes) = (Mask::empty(cpu), Mask::empty(cpu));
        let mut words_with_letters = 0;
        for block in (0..blocks.min(BATCH)).rev() {
            let in_object = self.in_object.get(cpu, block);
            faults = faults
                | (self.wrong_in_object.get(cpu, block) & in_object)
                | (self.wrong_in_array.get(cpu, block) - in_object);
            name_escapes = name_escapes | (self.name_escapes.get(cpu, block) & in_object);
            words_with_letters =
                words_with_letters << WORDS | self.letters.get(cpu, block).occupied_words();
        }
        (faults.is_empty() && self.check_letters(text, words_with_letters))
            .then_some(!name_escapes.is_empty())
    }

    /// One loop for the whole batch, since the end of each loop is a branch that is mispredicted.
    #[inline(always)]
    fn check_letters(&mut self, text: &[u8], mut words: u64) -> bool {
        while words != 0 {
            let word = words.trailing_zeros() as usize;
            let letters = &mut self.letters.0[word];
            if !is_suffix(text, word * WORD + letters.trailing_zeros() as usize) {
                return false;
            }
            *letters &= letters.wrapping_sub(1);
            words &= words - u64::from(*letters == 0);
        }
        true
    }
}
