//! Carrying the rare spellings of a legacy encoding through an edit.
//!
//! `Shift_JIS` spells `∵` as `81 e6`, `87 9a` or `fa 5b`, and an encoder knows only the first. Other
//! characters can be read but not written at all. So for an edit, the decoder puts a note after each
//! such character, with its bytes: `∵⟨879a⟩`. The brackets are two of Unicode's noncharacters. A note
//! goes wherever its character goes, in any format, and the encoder writes the bytes that it names.
//!
//! Queries must not see notes, so a text that has any is edited without them, and [`restore`] then
//! puts them back.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;

pub(super) const OPEN: char = '\u{fdd0}';
const CLOSE: char = '\u{fdd1}';

/// Notes that the end of `text` is spelled as `bytes`.
pub(super) fn push(text: &mut String, bytes: &[u8]) {
    text.push(OPEN);
    for byte in bytes {
        _ = write!(text, "{byte:02x}");
    }
    text.push(CLOSE);
}

/// The text before the first note, the note's bytes, and the text after it.
pub(super) fn split(text: &str) -> Option<(&str, Vec<u8>, &str)> {
    text.match_indices(OPEN).find_map(|(at, open)| {
        let inside = &text[at + open.len()..];
        let (digits, rest) = inside.split_at(inside.find(|it: char| !it.is_ascii_hexdigit())?);
        let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
        let bytes = (0..digits.len()).step_by(2).map(byte).collect::<Option<_>>()?;
        Some((&text[..at], bytes, rest.strip_prefix(CLOSE)?))
    })
}

/// The text without its notes, which is borrowed if it has none.
pub(crate) fn strip(mut text: &str) -> Cow<'_, str> {
    let mut plain = String::new();
    while let Some((before, _, rest)) = split(text) {
        plain += before;
        text = rest;
    }
    if plain.is_empty() { text.into() } else { (plain + text).into() }
}

/// How many characters the notes on the last line of `text` take.
pub(crate) fn width_on_last_line(text: &[u8]) -> usize {
    let line = text.rsplit(|byte| *byte == b'\n').next().unwrap_or(text);
    let line = String::from_utf8_lossy(line);
    line.chars().count() - strip(&line).chars().count()
}

/// Gives the notes of `old` to `new`, which an edit has made of `old` without them.
///
/// `trial` is what the same edit makes of `old` with them. It says exactly where each has gone,
/// unless the notes changed the outcome, as they do when the query names a noted character.
pub(crate) fn restore(old: &str, new: &str, trial: Option<String>) -> String {
    trial.filter(|trial| strip(trial) == new).unwrap_or_else(|| restore_by_word(old, new))
}

/// Pairs the copies of each word in order: from the front as far as the texts agree, and otherwise
/// from the back.
fn restore_by_word(old: &str, new: &str) -> String {
    let mut spellings = HashMap::<Cow<'_, str>, Vec<&str>>::new();
    for word in words(old) {
        spellings.entry(strip(word)).or_default().push(word);
    }
    let agreed = words(old).zip(words(new)).take_while(|(old, new)| strip(old) == *new).count();
    let mut restored: Vec<_> = words(old).take(agreed).chain(words(new).skip(agreed)).collect();
    for word in restored[agreed..].iter_mut().rev() {
        *word = match spellings.get_mut(*word) {
            Some(copies) if copies.len() == 1 => copies[0],
            Some(copies) => copies.pop().unwrap_or(word),
            None => word,
        };
    }
    restored.concat()
}

/// Cuts a text into words, each with its notes, and single characters between them.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text.find(|it: char| it.is_ascii() && !it.is_ascii_alphanumeric());
        let (word, rest) = text.split_at_checked(end.unwrap_or(text.len()).max(1))?;
        text = rest;
        Some(word)
    })
}
