//! The vector scanner. It turns 64 bytes at a time into masks with one bit per byte, and checks the
//! grammar by arithmetic on those masks. Only brackets, literals, exponents and escapes are looked
//! at one by one.
//!
//! It does not say what is wrong with a text; it only declines it.
#![allow(unsafe_code)]

mod block;
mod carry;
mod grammar;
mod scalars;
mod strings;
#[cfg(test)]
mod tests;

use crate::index::{Buffers, Entry, Open, Summary};
use block::{BLOCK, Block};
use grammar::{Grammar, Tokens};
use scalars::Scalars;
use strings::Strings;

/// Proof that this CPU has the instructions that the scanner uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(());

#[derive(Debug, PartialEq)]
pub(super) enum Outcome {
    /// The container is valid, UTF-8 aside, and its last byte precedes `end`.
    Closed { end: usize, summary: Summary },
    /// The text ends first, and is valid so far.
    Unclosed,
    /// It is no container, or not plain JSON.
    Declined,
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt");
        supported.then_some(Self(()))
    }

    /// Indexes the array or object at `start`, and reads at most a block beyond its end.
    #[inline]
    #[expect(clippy::unused_self, reason = "it vouches for the CPU")]
    pub(super) fn scan(self, text: &[u8], start: usize, buffers: &mut Buffers) -> Outcome {
        if !matches!(text.get(start), Some(b'[' | b'{')) {
            return Outcome::Declined;
        }
        // SAFETY: only `detect` makes an `Avx2`, and it has found every feature that `scan` enables.
        unsafe { scan(text, start, buffers) }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt")]
fn scan(text: &[u8], start: usize, buffers: &mut Buffers) -> Outcome {
    let (mut strings, mut scalars) = (Strings::default(), Scalars::default());
    let mut grammar = Grammar::before_value();
    let mut tree = Tree::new(buffers);
    let mut padded = [b' '; BLOCK];
    let mut offset = start;
    while offset < text.len() {
        let rest = &text[offset..];
        let bytes = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let block = Block::load(bytes);
        let quoted = strings.find(block, text, offset);
        let [openers, closers] = block.brackets().map(|mask| mask & !quoted.bytes);
        let [commas, colons] = [block.equal(b','), block.equal(b':')].map(|m| m & !quoted.bytes);
        let bare = !(quoted.bytes | block.blanks() | openers | closers | commas | colons);
        let (scalar_starts, scalar_faults) = scalars.check(block, bare, text, offset);
        let tokens = Tokens {
            strings: quoted.starts,
            values: quoted.starts | scalar_starts | openers,
            openers,
            closers,
            commas,
            colons,
        };

        let Some(nesting) = tree.add(&tokens, bytes, offset) else { return Outcome::Declined };
        let (grammar_faults, names) = grammar.check(&tokens, nesting.in_object);
        if (quoted.faults | scalar_faults | grammar_faults) & nesting.in_document != 0 {
            return Outcome::Declined;
        }
        tree.summary.escaped_names |= quoted.backslashes & names & nesting.in_document != 0;
        if tree.outer.is_empty() {
            let end = offset + nesting.in_document.count_ones() as usize;
            return Outcome::Closed { end, summary: tree.summary };
        }
        offset += BLOCK;
    }
    Outcome::Unclosed
}

/// The index so far, and the containers that are open.
struct Tree<'a> {
    entries: &'a mut Vec<Entry>,
    summary: Summary,
    innermost: Open,
    /// Those around the innermost one. The first stands for the text around the document.
    outer: &'a mut Vec<Open>,
}

/// What the brackets of a block say about its bytes.
struct Nesting {
    /// Those whose innermost container is an object. A bracket counts with the bytes before it.
    in_object: u64,
    /// Those that do not follow the document's last bracket.
    in_document: u64,
}

impl<'a> Tree<'a> {
    #[inline(always)]
    fn new(Buffers { entries, open: outer }: &'a mut Buffers) -> Self {
        outer.clear();
        Self { entries, summary: Summary::default(), innermost: Open::default(), outer }
    }

    /// Indexes the tokens of a block and pairs its brackets. Fails if two do not match.
    #[inline(always)]
    fn add(&mut self, tokens: &Tokens, bytes: &[u8; BLOCK], offset: usize) -> Option<Nesting> {
        let (first, indexed) = (self.summary.entries, tokens.values | tokens.closers);
        self.write_entries(indexed, offset);
        let fill = |open: Open| u64::from(open.is_object()).wrapping_neg();
        let mut in_object = fill(self.innermost);
        let mut brackets = tokens.openers | tokens.closers;
        while brackets != 0 {
            let up_to_here = brackets ^ (brackets - 1);
            let bracket = bytes[brackets.trailing_zeros() as usize];
            let entry = first + (indexed & up_to_here).count_ones() as usize - 1;
            if bracket & 2 != 0 {
                self.outer.push(self.innermost);
                self.innermost = Open::new(entry, bracket);
            } else {
                if bracket != self.innermost.closer {
                    return None;
                }
                self.summary.pair(self.entries, self.innermost.entry(), entry);
                self.innermost = self.outer.pop()?;
                if self.outer.is_empty() {
                    self.summary.entries = entry + 1;
                    return Some(Nesting { in_object, in_document: up_to_here });
                }
            }
            in_object = in_object & up_to_here | fill(self.innermost) & !up_to_here;
            brackets &= brackets - 1;
        }
        Some(Nesting { in_object, in_document: u64::MAX })
    }

    /// Writes in groups, and so some entries too many, to spare a branch for each.
    #[inline(always)]
    fn write_entries(&mut self, mut tokens: u64, offset: usize) {
        let first = self.summary.entries;
        self.summary.entries += tokens.count_ones() as usize;
        if self.entries.len() < first + BLOCK {
            grow(self.entries, first);
        }
        for group in self.entries[first..first + BLOCK].as_chunks_mut::<8>().0 {
            for entry in group {
                *entry = Entry::token(offset + tokens.trailing_zeros() as usize);
                tokens &= tokens.wrapping_sub(1);
            }
            if tokens == 0 {
                break;
            }
        }
    }
}

/// Adds only as much scratch space as stays in the cache until it is written.
#[cold]
fn grow(entries: &mut Vec<Entry>, used: usize) {
    entries.resize(used + BLOCK + used.min(1024), Entry::default());
}
