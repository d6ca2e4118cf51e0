//! The second pass: writing the entries, and pairing the brackets.

use super::WORD;
use super::batch::Batch;
use super::cpu::Cpu;
use crate::index::Entry;

/// Entries are written in groups, and so some too many, to spare a branch for each.
const GROUP: usize = 4;

/// With more entries, a [`Link`] would not fit into one.
const MAX_ENTRIES: usize = i32::MAX as usize;

/// The index so far.
#[derive(Default)]
pub(super) struct Nesting {
    pub(super) entries: usize,
    innermost: Link,
    /// Whether to go on after the end of a document, and how many entries those that have ended have.
    is_sequence: bool,
    pub(super) closed: usize,
}

pub(super) enum Progress {
    Open,
    /// The document ends after this many bytes of the batch.
    Closed(usize),
    /// Two brackets do not match, or there are too many entries.
    Failed,
}

/// Refers to an open container by the number of entries up to its bracket, with all bits flipped
/// for an object. Zero is the text around the document.
///
/// Until a container is closed, its entry holds the link to its parent in place of an extent, so
/// there is no stack.
#[derive(Clone, Copy, Default, PartialEq)]
struct Link(i64);

#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_sign_loss,
    reason = "`MAX_ENTRIES` bounds a link"
)]
impl Link {
    #[inline(always)]
    fn new(entries: usize, is_curly: bool) -> Self {
        Self(entries as i64 ^ -i64::from(is_curly))
    }

    /// The position of the opening bracket. For the wrong kind, it is beyond any index.
    #[inline(always)]
    fn position(self, is_curly: bool) -> usize {
        ((self.0 ^ -i64::from(is_curly)) as usize).wrapping_sub(1)
    }

    /// All ones for an object, and else zero.
    #[inline(always)]
    fn object_mask(self) -> u64 {
        (self.0 >> 63) as u64
    }

    #[inline(always)]
    fn store_in(self, entry: &mut Entry) {
        entry.set_extent(self.0 as usize);
    }

    #[inline(always)]
    fn stored_in(entry: Entry) -> Self {
        Self((entry.extent() as i32).into())
    }
}

impl Nesting {
    pub(super) fn of_sequence() -> Self {
        Self { is_sequence: true, ..Self::default() }
    }

    /// Indexes the first `words` of a batch that begins at `offset`, and fills its `in_object`.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        cpu: impl Cpu,
        batch: &mut Batch,
        words: usize,
        offset: usize,
        entries: &mut Vec<Entry>,
    ) -> Progress {
        let room = self.entries + words * WORD;
        if room > MAX_ENTRIES {
            return Progress::Failed;
        }
        if entries.len() < room {
            entries.resize(room, Entry::default());
        }
        let (indexed, unwritten) = (&batch.indexed.0[..words], &mut entries[self.entries..]);
        cpu.enter(
            #[inline(always)]
            || {
                if cpu.write_entries(indexed, offset, unwritten).is_none() {
                    write_entries(indexed, offset, unwritten);
                }
            },
        );
        let entries = entries.as_mut_slice();
        cpu.enter(
            #[inline(always)]
            move || self.pair_brackets(batch, words, entries),
        )
    }

    #[inline(always)]
    fn pair_brackets(
        &mut self,
        batch: &mut Batch,
        words: usize,
        entries: &mut [Entry],
    ) -> Progress {
        let Self { entries: mut count, mut innermost, .. } = *self;
        for word in 0..words.min(batch.indexed.0.len()) {
            let (indexed, mut brackets) = (batch.indexed.0[word], batch.brackets.0[word]);
            batch.in_object.0[word] = innermost.object_mask();
            while brackets != 0 {
                let bracket = brackets & brackets.wrapping_neg();
                let before = count + (indexed & (bracket - 1)).count_ones() as usize;
                let is_curly = batch.curly().0[word] & bracket != 0;
                if batch.openers.0[word] & bracket != 0 {
                    innermost.store_in(&mut entries[before]);
                    innermost = Link::new(before + 1, is_curly);
                } else {
                    let position = innermost.position(is_curly);
                    let Some(opener) = entries.get_mut(position) else { return Progress::Failed };
                    innermost = Link::stored_in(*opener);
                    opener.set_extent(before + 1 - position);
                    if innermost == Link::default() {
                        self.closed = before + 1;
                        if !self.is_sequence {
                            return Progress::Closed(
                                word * WORD + bracket.trailing_zeros() as usize + 1,
                            );
                        }
                    }
                }
                let in_object = &mut batch.in_object.0[word];
                *in_object ^=
                    (*in_object ^ innermost.object_mask()) & (bracket ^ bracket.wrapping_neg());
                brackets ^= bracket;
            }
            count += indexed.count_ones() as usize;
        }
        (self.entries, self.innermost) = (count, innermost);
        Progress::Open
    }
}

/// [`Cpu::write_entries`], a bit at a time.
#[inline(always)]
fn write_entries(indexed: &[u64], offset: usize, entries: &mut [Entry]) {
    let mut next = entries[..indexed.len() * WORD].as_mut_ptr();
    // An entry as one little-endian word: its start, and an extent of one.
    let mut first = offset as u64 + (1 << 32);
    for mut tokens in indexed.iter().copied() {
        let mut slot = next;
        next = next.wrapping_add(tokens.count_ones() as usize);
        loop {
            for _ in 0..GROUP {
                let entry = first + u64::from(tokens.trailing_zeros());
                // SAFETY: the slice has `WORD` entries for each word. No earlier word has moved
                // `next` by more, and this one writes no more, since `GROUP` divides `WORD`. An
                // `Entry` is two `u32`s, so any eight bytes are valid for it.
                unsafe { slot.cast::<[u8; 8]>().write(entry.to_le_bytes()) };
                slot = slot.wrapping_add(1);
                tokens &= tokens.wrapping_sub(1);
            }
            if tokens == 0 {
                break;
            }
        }
        first += WORD as u64;
    }
}
