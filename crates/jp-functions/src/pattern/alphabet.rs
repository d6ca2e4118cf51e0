//! Narrowing a search to the stretches of a text that could hold a match.
//!
//! A match consists of characters that the pattern mentions. Stepping over the others by their first
//! byte is several times as fast as either engine.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// After this many stretches, they are too dense to be worth finding, and the engine takes the rest.
const MAX_STRETCHES: usize = 8;

/// The characters that can be part of a match.
#[derive(Debug)]
pub(super) struct Alphabet {
    characters: ClassUnicode,
    first_bytes: [bool; 256],
    /// In bytes, and never zero.
    shortest_match: usize,
}

impl Alphabet {
    /// None if cutting the text could change the answer, or would leave nearly all of it.
    pub(super) fn of(tree: &Hir) -> Option<Self> {
        let properties = tree.properties();
        let shortest_match = properties.minimum_len().filter(|length| *length > 0)?;
        if !properties.look_set().is_empty() {
            return None;
        }
        let mut ranges = Vec::new();
        collect(tree, &mut ranges);
        let characters = ClassUnicode::new(ranges);
        let first_byte =
            |character: char| usize::from(character.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        let mut first_bytes = [false; 256];
        for range in characters.iter() {
            first_bytes[first_byte(range.start())..=first_byte(range.end())].fill(true);
        }
        first_bytes[0x80..0xc0].fill(false);
        let is_selective = first_bytes[..0x80].iter().filter(|is_in| **is_in).count() < 100;
        is_selective.then_some(Self { characters, first_bytes, shortest_match })
    }

    /// Whether `is_match` holds for some stretch of `text`.
    pub(super) fn any_stretch(&self, mut text: &str, is_match: impl Fn(&str) -> bool) -> bool {
        for _ in 0..MAX_STRETCHES {
            let Some((stretch, rest)) = self.next_stretch(text) else { return false };
            if stretch.len() >= self.shortest_match && is_match(stretch) {
                return true;
            }
            text = rest;
        }
        is_match(text)
    }

    fn next_stretch<'t>(&self, mut text: &'t str) -> Option<(&'t str, &'t str)> {
        loop {
            text = &text[text.bytes().position(|byte| self.first_bytes[usize::from(byte)])?..];
            match text.find(|character| !self.contains(character)).unwrap_or(text.len()) {
                0 => text = &text[text.ceil_char_boundary(1)..],
                end => return Some(text.split_at(end)),
            }
        }
    }

    fn contains(&self, character: char) -> bool {
        if character.is_ascii() {
            return self.first_bytes[character as usize];
        }
        let ranges = self.characters.ranges();
        let first_not_below = ranges.partition_point(|range| range.end() < character);
        ranges.get(first_not_below).is_some_and(|range| range.start() <= character)
    }
}

fn collect(tree: &Hir, ranges: &mut Vec<ClassUnicodeRange>) {
    match tree.kind() {
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            ranges.extend(text.chars().map(|one| ClassUnicodeRange::new(one, one)));
        }
        HirKind::Class(Class::Unicode(class)) => ranges.extend(class.iter()),
        HirKind::Class(Class::Bytes(ascii)) => {
            ranges.extend(
                ascii
                    .iter()
                    .map(|range| ClassUnicodeRange::new(range.start().into(), range.end().into())),
            );
        }
        other => other.subs().iter().for_each(|part| collect(part, ranges)),
    }
}
