//! Strings, numbers, words and patterns.

use super::Result;
use super::cursor::{Cursor, syntax_error};
use crate::ast::{Literal, NumberLiteral, RegexFlags};
use crate::{CompileError, CompileErrorKind, Syntax};

/// The literal that a word stands for.
pub(super) fn word_literal(word: &str, syntax: Syntax) -> Option<Literal> {
    match (word, syntax) {
        ("true", _) | ("True", Syntax::Extended) => Some(Literal::Bool(true)),
        ("false", _) | ("False", Syntax::Extended) => Some(Literal::Bool(false)),
        ("null", _) | ("None" | "none" | "Null" | "Nil" | "nil", Syntax::Extended) => {
            Some(Literal::Null)
        }
        _ => None,
    }
}

impl<'a> Cursor<'a> {
    /// A string in `quote`s, of which the first is next (RFC 9535 section 2.3.1.1).
    pub(super) fn string(&mut self, quote: u8) -> Result<String> {
        let start = self.at;
        let is_plain = |byte| byte != quote && byte != b'\\' && byte >= b' ';
        self.at += 1;
        let mut text = self.take_while(is_plain).to_owned();
        loop {
            match self.peek() {
                Some(b'\\') => text.push(self.escape(quote)?),
                Some(byte) if byte == quote => break,
                Some(byte) => {
                    let message = "a control character in a string must be escaped";
                    let hint = format!("write `\\u{byte:04x}`");
                    return Err(syntax_error(self.next_span(), message).with_hint(hint));
                }
                None => {
                    return Err(syntax_error(self.span_from(start), "this string is not closed"));
                }
            }
            text.push_str(self.take_while(is_plain));
        }
        self.at += 1;
        Ok(text)
    }

    fn escape(&mut self, quote: u8) -> Result<char> {
        let start = self.at;
        self.at += 1;
        let character = match self.peek() {
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => return self.unicode_escape(start),
            Some(byte) if byte == quote || byte == b'/' || byte == b'\\' => byte.into(),
            other => {
                let hint = match other {
                    Some(b'\'' | b'"') => "only the quote that closes the string is escaped",
                    _ => "write `\\\\` for a backslash, in a pattern too",
                };
                let span = start..self.next_span().end;
                return Err(syntax_error(span, "unknown escape").with_hint(hint));
            }
        };
        self.at += 1;
        Ok(character)
    }

    fn unicode_escape(&mut self, start: usize) -> Result<char> {
        self.at += 1;
        let first = self.code_unit()?;
        let is_high = (0xd800..0xdc00).contains(&first);
        let second = if is_high && self.eat("\\u") { Some(self.code_unit()?) } else { None };
        let decoded = char::decode_utf16([first].into_iter().chain(second)).next();
        decoded.and_then(std::result::Result::ok).ok_or_else(|| {
            syntax_error(self.span_from(start), "a surrogate must be one of a high and low pair")
        })
    }

    fn code_unit(&mut self) -> Result<u16> {
        let digits = self.rest().get(..4).filter(|digits| !digits.starts_with('+'));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let unit = unit.ok_or_else(|| {
            syntax_error(self.at - 2..self.at, "`\\u` needs four hexadecimal digits")
        })?;
        self.at += 4;
        Ok(unit)
    }

    fn digits(&mut self) -> Result<&'a str> {
        match self.take_while(|byte| byte.is_ascii_digit()) {
            "" => Err(self.expected("a digit")),
            digits => Ok(digits),
        }
    }

    /// An optional minus and digits with no leading zero.
    pub(super) fn integer(&mut self) -> Result<&'a str> {
        let start = self.at;
        self.eat("-");
        if let [b'0', _, ..] = self.digits()?.as_bytes() {
            return Err(syntax_error(self.span_from(start), "a number cannot have leading zeros"));
        }
        Ok(&self.text[start..self.at])
    }

    /// An index or a slice bound, if one is next.
    pub(super) fn index(&mut self) -> Result<Option<i64>> {
        if !matches!(self.peek(), Some(b'-' | b'0'..=b'9')) {
            return Ok(None);
        }
        let start = self.at;
        let text = self.integer()?;
        let (min, max) = (self.parser.limits.min_index, self.parser.limits.max_index);
        match text.parse() {
            _ if text == "-0" => {
                Err(syntax_error(self.span_from(start), "an index cannot be `-0`"))
            }
            Ok(index) if (min..=max).contains(&index) => Ok(Some(index)),
            _ => {
                let message = format!("this is outside the index limits of {min} to {max}");
                Err(CompileError::new(CompileErrorKind::Limit, self.span_from(start), message))
            }
        }
    }

    pub(super) fn number(&mut self) -> Result<NumberLiteral> {
        let start = self.at;
        self.integer()?;
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _ = self.eat("-") || self.eat("+");
            self.digits()?;
        }
        Ok(NumberLiteral(self.text[start..self.at].to_owned()))
    }

    /// `/pattern/flags`
    pub(super) fn regex(&mut self) -> Result<(String, RegexFlags)> {
        let start = self.at;
        if !self.eat("/") {
            return Err(self.expected("a pattern between slashes, or a variable"));
        }
        while !self.eat("/") {
            self.eat("\\");
            if self.peek().is_none() {
                return Err(syntax_error(self.span_from(start), "this pattern is not closed"));
            }
            self.at = self.next_span().end;
        }
        let pattern = self.text[start + 1..self.at - 1].to_owned();
        let mut flags = RegexFlags::default();
        while let Some(letter) = self.peek().filter(u8::is_ascii_alphabetic) {
            match letter {
                b'i' => flags.ignore_case = true,
                b'm' => flags.multi_line = true,
                b's' => flags.dot_all = true,
                b'a' => {}
                _ => return Err(self.expected("one of the flags `i`, `m`, `s` and `a`")),
            }
            self.at += 1;
        }
        Ok((pattern, flags))
    }
}
