//! Where the tokens and the gaps of a text end.

use jp_layout::{Comments, Trivia};

use crate::bytes::{repeated, skip, word};
use crate::string;

/// Whitespace, per RFC 8259 section 2.
#[inline]
pub(crate) const fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The end of a run of spaces, which indentation makes long.
#[inline]
pub(crate) fn spaces_end(text: &[u8], mut at: usize) -> usize {
    while let Some(word) = word(text, at) {
        if word != repeated(b' ') {
            return at + (word ^ repeated(b' ')).trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    skip(text, at, |byte| byte == b' ')
}

#[inline]
pub(crate) fn blanks_end(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_blank(byte)) {
        at = spaces_end(text, at + 1);
    }
    at
}

/// The end of a run of digits.
#[inline]
pub(crate) fn digits_end(text: &[u8], mut at: usize) -> usize {
    while let Some(word) = word(text, at) {
        let values = word ^ repeated(b'0');
        // A carry only spoils the bytes after one that is no digit.
        let others = (values.wrapping_add(repeated(0x80 - 10)) | values) & repeated(0x80);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    skip(text, at, |byte| byte.is_ascii_digit())
}

/// The end of a number that has been validated.
#[inline]
pub(crate) fn number_end(text: &[u8], start: usize) -> usize {
    let mut end = digits_end(text, start + 1);
    while matches!(text.get(end), Some(b'.' | b'e' | b'E' | b'+' | b'-')) {
        end = digits_end(text, end + 1);
    }
    end
}

/// The end of any token that has been validated.
#[inline]
pub(crate) fn end(text: &[u8], start: usize) -> usize {
    match text[start] {
        b'"' => string::closing_quote(text, start + 1) + 1,
        b'[' | b']' | b'{' | b'}' => start + 1,
        b't' | b'n' => start + 4,
        b'f' => start + 5,
        _ => number_end(text, start),
    }
}

#[inline]
pub(crate) fn trivia(text: &[u8]) -> Trivia<'_> {
    Trivia::new(text, Comments::Slashes)
}

/// The end of the whitespace and comments at `at`.
#[inline]
pub(crate) fn trivia_end(text: &[u8], mut at: usize) -> usize {
    loop {
        at = blanks_end(text, at);
        if text.get(at) != Some(&b'/') {
            return at;
        }
        let Some(end) = trivia(text).comment_end(at) else { return at };
        at = end;
    }
}
