//! The vector scanner, in three passes over a few kilobytes at a time.
//!
//! The first turns each block of 256 bytes into masks with one bit per byte, and checks the UTF-8,
//! the numbers and the order of the tokens by arithmetic on those masks. The second writes the
//! entries and pairs the brackets. The third holds the tokens against the kind of their container.
//! Only brackets, literals, exponents and escapes are looked at one by one.
//!
//! It does not say what is wrong with a text; it only declines it.
#![allow(unsafe_code)]

mod batch;
mod classes;
mod grammar;
mod mask;
mod nesting;
#[cfg(feature = "query")]
mod outline;
mod scalars;
mod strings;
#[cfg(test)]
mod tests;
mod utf8;

use std::ops::Range;

use crate::index::{Entry, Summary};
pub(super) use batch::Batch;
use grammar::Grammar;
use nesting::{Nesting, Progress};

/// The bytes that one word of a mask stands for, and the words of a mask.
const WORD: usize = 64;
const WORDS: usize = 4;
const BLOCK: usize = WORD * WORDS;

/// The most blocks that one pass takes before the next gets them.
const BATCH: usize = 16;

/// Proof that this CPU has the instructions that the scanner uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(());

#[derive(Debug, PartialEq)]
pub(super) enum Outcome<'a> {
    Closed(Valid<'a>, Summary),
    /// The text ends first, and is valid so far.
    Unclosed,
    /// It is no container, or not plain JSON.
    Declined,
}

/// A part of a text that is a container, and UTF-8.
#[derive(Debug, PartialEq)]
pub(super) struct Valid<'a> {
    text: &'a [u8],
    span: Range<usize>,
}

impl<'a> Valid<'a> {
    #[inline]
    pub(super) fn end(&self) -> usize {
        self.span.end
    }

    /// The text up to `end`, if all of it that lies around the container is ASCII.
    #[inline]
    pub(super) fn text_up_to(&self, end: usize) -> Option<&'a str> {
        let text = &self.text[..end];
        let is_plain = text[..self.span.start].is_ascii() && text[self.span.end..].is_ascii();
        // SAFETY: only `scan` makes a `Valid`, and only if `Utf8` has marked no byte of the span.
        // The span begins and ends with a bracket, so it cuts no sequence, and the rest is ASCII.
        is_plain.then(|| unsafe { str::from_utf8_unchecked(text) })
    }
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        supported.then_some(Self(()))
    }

    /// Indexes the array or object at `start`. What it reads beyond the end is a block or half
    /// the container, whichever is more.
    #[inline]
    pub(super) fn scan<'a>(
        self,
        text: &'a [u8],
        start: usize,
        entries: &mut Vec<Entry>,
        batch: &mut Batch,
    ) -> Outcome<'a> {
        if !matches!(text.get(start), Some(b'[' | b'{')) {
            return Outcome::Declined;
        }
        // SAFETY: only `detect` makes an `Avx2`, and it has found every feature that `scan` enables.
        unsafe { scan(self, text, start, entries, batch) }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn scan<'a>(
    cpu: Avx2,
    text: &'a [u8],
    start: usize,
    entries: &mut Vec<Entry>,
    batch: &mut Batch,
) -> Outcome<'a> {
    let (mut grammar, mut nesting) = (Grammar::before_value(cpu), Nesting::default());
    let mut irregular_names = false;
    let mut offset = start;
    while offset < text.len() {
        let rest = &text[offset..];
        let blocks = ((offset - start) / BLOCK / 2).clamp(1, BATCH).min(rest.len().div_ceil(BLOCK));
        for number in 0..blocks {
            let rest = &rest[number * BLOCK..];
            let bytes = if let Some(whole) = rest.first_chunk() { whole } else { &padded(rest) };
            grammar.mark(bytes, (text, offset + number * BLOCK), (batch, number));
        }
        let (length, is_closed) = match nesting.add(batch, blocks * WORDS, offset, entries) {
            Progress::Open => (blocks * BLOCK, false),
            Progress::Closed(length) => {
                batch.cut(cpu, length);
                (length, true)
            }
            Progress::Failed => return Outcome::Declined,
        };
        let Some(has_escapes) = batch.check(cpu, rest, length.div_ceil(BLOCK)) else {
            return Outcome::Declined;
        };
        irregular_names |= has_escapes;
        offset += length;
        if is_closed {
            let summary = Summary { entries: nesting.entries, irregular_names };
            return Outcome::Closed(Valid { text, span: start..offset }, summary);
        }
    }
    Outcome::Unclosed
}

#[cold]
fn padded(rest: &[u8]) -> [u8; BLOCK] {
    let mut block = [b' '; BLOCK];
    block[..rest.len()].copy_from_slice(rest);
    block
}
