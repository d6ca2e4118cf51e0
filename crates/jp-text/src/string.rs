//! Strings and their escapes (RFC 8259 section 7).

use std::borrow::Cow;

use crate::ErrorKind;
use crate::bytes::{repeated, skip, word};

/// The offset of the next quote, backslash or control character, or the end of the text.
#[inline]
pub(crate) fn plain_end(text: &[u8], mut at: usize) -> usize {
    // Flags the bytes below `bound`. A borrow only spoils the bytes after one that is flagged.
    let below = |word: u64, bound| word.wrapping_sub(repeated(bound)) & !word & repeated(0x80);
    while let Some(word) = word(text, at) {
        let special =
            below(word ^ repeated(b'"'), 1) | below(word ^ repeated(b'\\'), 1) | below(word, b' ');
        if special != 0 {
            return at + special.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    skip(text, at, |byte| !matches!(byte, b'"' | b'\\' | ..b' '))
}

/// The offset of the quote that ends a validated string, from an offset between its characters.
#[inline]
pub(crate) fn closing_quote(text: &[u8], mut at: usize) -> usize {
    loop {
        at = plain_end(text, at);
        if text[at] == b'"' {
            return at;
        }
        at += 2;
    }
}

/// The value of the validated string whose opening quote is at `start`.
#[inline]
pub(crate) fn value(text: &str, start: usize) -> Cow<'_, str> {
    let end = plain_end(text.as_bytes(), start + 1);
    if text.as_bytes()[end] == b'"' {
        Cow::Borrowed(&text[start + 1..end])
    } else {
        Cow::Owned(unescape(&text[start + 1..closing_quote(text.as_bytes(), end)]))
    }
}

fn unescape(mut rest: &str) -> String {
    let mut value = String::with_capacity(rest.len());
    loop {
        let (plain, escaped) = rest.split_at(plain_end(rest.as_bytes(), 0));
        value.push_str(plain);
        let Ok((character, length)) = escape(escaped.as_bytes()) else { return value };
        value.push(character);
        rest = &escaped[length..];
    }
}

/// Whether the validated string at `start` has the value `wanted`. Stops at the first difference.
pub(crate) fn equals(text: &[u8], start: usize, wanted: &str) -> bool {
    let (mut at, mut wanted) = (start + 1, wanted.as_bytes());
    loop {
        let (rest, length) = match text[at] {
            b'"' => return wanted.is_empty(),
            b'\\' => {
                let Ok((character, length)) = escape(&text[at..]) else { return false };
                (wanted.strip_prefix(character.encode_utf8(&mut [0; 4]).as_bytes()), length)
            }
            byte => (wanted.strip_prefix(&[byte]), 1),
        };
        let Some(rest) = rest else { return false };
        (at, wanted) = (at + length, rest);
    }
}

/// The character and the length of the escape that `text` begins with. A surrogate pair is one.
#[inline]
pub(crate) fn escape(text: &[u8]) -> Result<(char, usize), BadEscape> {
    let character = match *text.get(1).ok_or(BadEscape::Cut)? {
        byte @ (b'"' | b'\\' | b'/') => char::from(byte),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'u' => return unicode_escape(text),
        _ => return Err(BadEscape::Malformed),
    };
    Ok((character, 2))
}

fn unicode_escape(text: &[u8]) -> Result<(char, usize), BadEscape> {
    let first = code_unit(&text[2..])?;
    if let Some(character) = char::from_u32(first) {
        return Ok((character, 6));
    }
    let second = match &text[6..] {
        _ if first >= 0xDC00 => return Err(BadEscape::LoneSurrogate),
        [] | [b'\\'] => return Err(BadEscape::Cut),
        [b'\\', b'u', digits @ ..] => code_unit(digits)?,
        _ => return Err(BadEscape::LoneSurrogate),
    };
    let low = (0xDC00..0xE000).contains(&second).then(|| second - 0xDC00);
    let character = low.and_then(|low| char::from_u32(0x1_0000 + ((first - 0xD800) << 10) + low));
    Ok((character.ok_or(BadEscape::LoneSurrogate)?, 12))
}

#[inline]
fn code_unit(digits: &[u8]) -> Result<u32, BadEscape> {
    (0..4).try_fold(0, |unit, place| {
        let digit = char::from(*digits.get(place).ok_or(BadEscape::Cut)?);
        Ok(unit << 4 | digit.to_digit(16).ok_or(BadEscape::Malformed)?)
    })
}

#[derive(Clone, Copy)]
pub(crate) enum BadEscape {
    Cut,
    Malformed,
    LoneSurrogate,
}

impl From<BadEscape> for ErrorKind {
    fn from(fault: BadEscape) -> Self {
        match fault {
            BadEscape::Cut => Self::UnexpectedEnd,
            BadEscape::Malformed => Self::InvalidEscape,
            BadEscape::LoneSurrogate => Self::LoneSurrogate,
        }
    }
}
