//! A position in the text, and errors at it.

use smallvec::SmallVec;

use super::{Parser, Result, Syntax};
use crate::quote::continues_name;
use crate::{CompileError, CompileErrorKind, Span};

pub(super) struct Cursor<'a> {
    pub(super) parser: &'a Parser,
    pub(super) text: &'a str,
    /// Always on a character boundary.
    pub(super) at: usize,
    nesting: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(parser: &'a Parser, text: &'a str) -> Self {
        Self { parser, text, at: 0, nesting: 0 }
    }

    /// Parses all of `text` by one rule.
    pub(super) fn whole<T>(
        parser: &'a Parser,
        text: &'a str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut cursor = Self::new(parser, text);
        match rule(&mut cursor) {
            Ok(_) if cursor.peek().is_some() => Err(cursor.expected("the end")),
            outcome => outcome,
        }
        .map_err(|error| error.with_query(text))
    }

    pub(super) fn is_extended(&self) -> bool {
        self.parser.syntax == Syntax::Extended
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.text.as_bytes()[self.at..].starts_with(token.as_bytes());
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    /// Eats a word of the extended syntax, unless it is only the start of a longer name.
    #[inline]
    pub(super) fn eat_keyword(&mut self, word: &str) -> bool {
        let ends_there = |rest: &str| !rest.bytes().next().is_some_and(continues_name);
        self.is_extended()
            && self.rest().strip_prefix(word).is_some_and(ends_there)
            && self.eat(word)
    }

    /// Takes bytes while `accept` holds. It must treat all non-ASCII bytes alike.
    #[inline]
    pub(super) fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| accept(byte)).count();
        &self.text[start..self.at]
    }

    pub(super) fn skip_blanks(&mut self) {
        while let Some(b' ' | b'\t' | b'\n' | b'\r') = self.peek() {
            self.at += 1;
        }
    }

    /// Looks past blanks for something optional, and leaves them if it is not there.
    #[inline]
    pub(super) fn after_blanks<T>(
        &mut self,
        find: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let start = self.at;
        self.skip_blanks();
        let found = find(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    /// Parses items between commas up to `close`, with blanks allowed around each.
    pub(super) fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<SmallVec<[T; 1]>> {
        self.skip_blanks();
        let mut items = SmallVec::from_buf([item(self)?]);
        loop {
            self.skip_blanks();
            if self.eat(close) {
                return Ok(items);
            }
            if !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            self.skip_blanks();
            items.push(item(self)?);
        }
    }

    /// Parses one level further in, starting at the character that opens it.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let max = self.parser.limits.max_nesting;
        if self.nesting == max {
            let message = format!("the query is nested deeper than the nesting limit of {max}");
            return Err(CompileError::new(CompileErrorKind::Limit, self.next_span(), message));
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }

    pub(super) fn span_from(&self, start: usize) -> Span {
        Span { start, end: self.at }
    }

    /// The span of the next character.
    pub(super) fn next_span(&self) -> Span {
        Span { start: self.at, end: self.at + self.rest().chars().next().map_or(0, char::len_utf8) }
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> CompileError {
        let found = match self.rest().chars().next() {
            None => "the end of the query".to_owned(),
            Some(' ' | '\t' | '\n' | '\r') => "a blank".to_owned(),
            Some(character) if character.is_control() => format!("U+{:04X}", u32::from(character)),
            Some(character) => format!("`{character}`"),
        };
        let error = syntax_error(self.next_span(), format!("expected {what}, found {found}"));
        if self.rest().starts_with(['‘', '’', '“', '”']) {
            return error.with_hint("use straight quotes: `'` or `\"`");
        }
        error
    }
}

#[cold]
pub(super) fn syntax_error(span: impl Into<Span>, message: impl Into<String>) -> CompileError {
    CompileError::new(CompileErrorKind::Syntax, span, message)
}
