//! Reference tokens, and what they mean in an array.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;

/// One reference token of a pointer. Displays without its escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<'a>(pub(crate) &'a str);

/// What a token means in an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    /// A position. Digits beyond `usize` give `usize::MAX`, which no array reaches.
    At(usize),
    /// `-`: the place after the last element.
    End,
}

impl<'a> Token<'a> {
    /// What the token means in an object. Allocates only if it has escapes.
    #[inline]
    pub fn name(self) -> Cow<'a, str> {
        if self.0.bytes().any(|byte| byte == b'~') {
            unescape(self.0).into()
        } else {
            self.0.into()
        }
    }

    /// What the token means in an array, if anything. `01`, `+1` and the empty token mean nothing.
    #[inline]
    pub fn index(self) -> Option<Index> {
        if self.0 == "-" { Some(Index::End) } else { natural(self.0).map(Index::At) }
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name())
    }
}

/// The tokens of a pointer, outermost first.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    /// The pointer made of the tokens still to come.
    pub(crate) rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let text = self.rest.get(1..)?;
        // Tokens are short, so a plain loop is faster than `str::find`.
        let end = text.bytes().position(|byte| byte == b'/').unwrap_or(text.len());
        let (token, rest) = text.split_at(end);
        self.rest = rest;
        Some(Token(token))
    }
}

impl DoubleEndedIterator for Tokens<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let slash = self.rest.bytes().rposition(|byte| byte == b'/')?;
        let token = Token(&self.rest[slash + 1..]);
        self.rest = &self.rest[..slash];
        Some(token)
    }
}

impl FusedIterator for Tokens<'_> {}

/// Reads digits without a leading zero, saturating.
#[inline]
pub(crate) fn natural(digits: &str) -> Option<usize> {
    if let [] | [b'0', _, ..] = digits.as_bytes() {
        return None;
    }
    digits.bytes().try_fold(0_usize, |value, byte| {
        let digit = byte.is_ascii_digit().then(|| usize::from(byte - b'0'))?;
        Some(value.saturating_mul(10).saturating_add(digit))
    })
}

pub(crate) fn push_escaped(text: &mut String, mut name: &str) {
    while let Some(at) = name.bytes().position(|byte| matches!(byte, b'~' | b'/')) {
        text.push_str(&name[..at]);
        text.push_str(if name.as_bytes()[at] == b'~' { "~0" } else { "~1" });
        name = &name[at + 1..];
    }
    text.push_str(name);
}

/// RFC 6901 section 4: in this order, or `~01` would become `/`.
fn unescape(token: &str) -> String {
    token.replace("~1", "/").replace("~0", "~")
}
