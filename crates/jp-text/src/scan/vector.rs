//! The vector scanner, in three passes over a few kilobytes at a time.
//!
//! The first turns each block of 256 bytes into masks with one bit per byte, and checks the UTF-8,
//! the numbers and the order of the tokens by arithmetic on those masks. The second writes the
//! entries and pairs the brackets. The third holds the tokens against the kind of their container.
//! Only brackets, literals, exponents and escapes are looked at one by one.
//!
//! ```text
//! the text          {"a,b": [10, true]}
//! quotes             ^   ^
//! strings            ^^^^^                from each odd quote to the next
//! separators              ^    ^          commas and colons, less strings
//! indexed           ^^      ^^   ^   ^^
//! gaps                ^^^^ ^  ^ ^ ^^^     all that is neither
//! after separators          ^    ^
//! ```
//!
//! The last line is one addition: a separator's bit carries through the gaps behind it, and comes to
//! rest on the next token. That has to be a value, so `[10,]` shows as a bit on a closing bracket.
//!
//! It does not say what is wrong with a text; it only declines it. It is written once, over the operations
//! of a [`Cpu`].
#![allow(unsafe_code)]
#![cfg_attr(
    not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_endian = "little", target_feature = "neon")
    )),
    allow(dead_code, unused_variables, reason = "there is no `Cpu` for this target")
)]

mod batch;
mod classes;
mod cpu;
mod grammar;
mod mask;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;
mod nesting;
mod scalars;
mod sequence;
#[cfg(any(test, feature = "query"))]
mod skim;
mod strings;
#[cfg(test)]
mod tests;
mod utf8;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;

use crate::index::{Entry, Summary};
pub(super) use batch::Batch;
use cpu::Cpu;
use grammar::Grammar;
use nesting::{Nesting, Progress};

/// The bytes that one word of a mask stands for, and the words of a mask.
const WORD: usize = 64;
const WORDS: usize = 4;
const BLOCK: usize = WORD * WORDS;

/// The most blocks that one pass takes before the next gets them.
const BATCH: usize = 16;

/// One of the [`Cpu`]s that this target may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vector {
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::X86<true>),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::X86<false>),
    #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
    Neon(neon::Neon),
}

/// Runs `$work` with the [`Cpu`] of a [`Vector`].
macro_rules! on {
    ($vector:expr, |$cpu:ident| $work:expr) => {
        match $vector {
            #[cfg(target_arch = "x86_64")]
            Vector::Avx512($cpu) => $cpu.enter(
                #[inline(always)]
                || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Vector::Avx2($cpu) => $cpu.enter(
                #[inline(always)]
                || $work,
            ),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Vector::Neon($cpu) => $cpu.enter(
                #[inline(always)]
                || $work,
            ),
        }
    };
}

#[derive(Debug, PartialEq)]
pub(super) enum Outcome<'a> {
    Closed(Valid<'a>, Summary),
    /// The text ends first, and is valid so far.
    Unclosed,
    /// It is no container, or not plain JSON.
    Declined,
}

/// A part of a text that is one or more containers, and UTF-8.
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
        // SAFETY: only a scan makes a `Valid`, and only if `Utf8` has marked no byte of the span.
        // The span begins and ends with a bracket, so it cuts no sequence, and the rest is ASCII.
        is_plain.then(|| unsafe { str::from_utf8_unchecked(text) })
    }
}

impl Vector {
    /// Those that this CPU has, the fastest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let all = [
            None,
            #[cfg(target_arch = "x86_64")]
            x86::X86::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            x86::X86::detect().map(Self::Avx2),
            #[cfg(all(
                target_arch = "aarch64",
                target_endian = "little",
                target_feature = "neon"
            ))]
            Some(Self::Neon(neon::Neon)),
        ];
        all.into_iter().flatten()
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Self::Neon(_) => "NEON",
        }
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
        on!(self, |cpu| scan(cpu, text, start, entries, batch))
    }

    /// Indexes some of the arrays and objects that `text` begins with, one after another.
    pub(super) fn scan_many<'a>(
        self,
        text: &'a [u8],
        entries: &mut Vec<Entry>,
        batch: &mut Batch,
    ) -> (Valid<'a>, Summary) {
        on!(self, |cpu| sequence::scan(cpu, text, entries, batch))
    }

    #[cfg(any(test, feature = "query"))]
    pub(super) fn skim(self, skim: &mut super::Skim, text: &[u8]) {
        on!(self, |cpu| skim::advance(cpu, skim, text));
    }
}

#[inline(always)]
fn scan<'a>(
    cpu: impl Cpu,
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
        let blocks = mark_batch(&mut grammar, text, start..offset, batch);
        let (length, is_closed) = match nesting.add(cpu, batch, blocks * WORDS, offset, entries) {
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
            let summary = Summary { entries: nesting.closed, irregular_names, has_comments: false };
            return Outcome::Closed(Valid { text, span: start..offset }, summary);
        }
    }
    Outcome::Unclosed
}

/// Runs the first pass on what follows the `done` part of `text`, and returns the number of blocks. That
/// grows with the part, so that little is read past the end of a short document.
#[inline(always)]
fn mark_batch(
    grammar: &mut Grammar<impl Cpu>,
    text: &[u8],
    done: Range<usize>,
    batch: &mut Batch,
) -> usize {
    let rest = &text[done.end..];
    let blocks = (done.len() / BLOCK / 2).clamp(1, BATCH).min(rest.len().div_ceil(BLOCK));
    grammar.mark(text, done.end, blocks, batch);
    blocks
}
