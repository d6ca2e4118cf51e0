//! Queries, segments and selectors.

use super::Result;
use super::cursor::{Cursor, syntax_error};
use super::literal::word_literal;
use crate::ast::{
    Path, Query, Root, Segment, SegmentKind, Selector, SelectorKind, Selectors, SetOperator, Slice,
    WORD_OPERATORS,
};
use crate::quote::{continues_name, starts_name};
use crate::{CompileError, Key, Syntax};

impl<'a> Cursor<'a> {
    pub(super) fn query(&mut self) -> Result<Query> {
        if self.is_extended() && self.text.is_empty() {
            return Ok(Path::root().into());
        }
        let mut query = Query::from(self.top_level_path()?);
        while let Some(operator) = self.after_blanks(Self::set_operator) {
            self.skip_blanks();
            query.joined.push((operator, self.top_level_path()?));
        }
        if self.peek().is_none() {
            return Ok(query);
        }
        let end = self.at;
        self.skip_blanks();
        Err(match self.peek() {
            None => syntax_error(self.span_from(end), "a query cannot end with a blank"),
            Some(_) => self.bad_end(),
        })
    }

    /// Other dialects end a query in `~` for names, and in `^` for the parent.
    #[cold]
    fn bad_end(&self) -> CompileError {
        let error = self.expected("`.`, `[` or the end of the query");
        match self.peek() {
            Some(b'~') => {
                error.with_hint("in the extended syntax, `$.a.~` selects the names in `a`")
            }
            Some(b'^') => {
                error.with_hint("to select a parent, test it: `$..[?@.a]` has a member `a`")
            }
            _ => error,
        }
    }

    fn set_operator(&mut self) -> Option<SetOperator> {
        match self.peek().filter(|_| self.is_extended())? {
            b'|' if self.eat("|") => Some(SetOperator::Union),
            b'&' if self.eat("&") => Some(SetOperator::Intersection),
            _ => None,
        }
    }

    #[inline]
    fn top_level_path(&mut self) -> Result<Path> {
        match self.peek() {
            Some(b'$') => self.path(Root::Document),
            Some(b'^') if self.is_extended() => self.path(Root::Above),
            Some(b'.' | b'[') if self.is_extended() => self.segments(Root::Document, self.at, None),
            Some(byte) if self.is_extended() && (starts_name(byte) || byte == b'*') => {
                self.bare_path()
            }
            _ => Err(self.expected("`$`").with_hint("a query starts at the root, as in `$.name`")),
        }
    }

    /// A path whose one-character `root` is next.
    pub(super) fn path(&mut self, root: Root) -> Result<Path> {
        self.at += 1;
        let path = self.segments(root, self.at - 1, None)?;
        if root == Root::Above && path.segments.is_empty() {
            return Err(self.expected("a segment after `^`"));
        }
        Ok(path)
    }

    /// A path that leaves out its `$.`.
    fn bare_path(&mut self) -> Result<Path> {
        let start = self.at;
        let selector = self.shorthand()?;
        let (word, span) = (&self.text[start..self.at], selector.span);
        if WORD_OPERATORS.contains(&word)
            || word_literal(word, Syntax::Extended).is_some()
            || matches!(word, "_" | "undefined" | "missing")
        {
            let error = syntax_error(span, format!("`{word}` has a meaning only in a filter"));
            return Err(error.with_hint(format!("for the member, write `$.{word}`")));
        }
        let first = Segment { kind: SegmentKind::Child, selectors: selector.into(), span };
        self.segments(Root::Document, start, Some(first))
    }

    fn segments(&mut self, root: Root, start: usize, first: Option<Segment>) -> Result<Path> {
        let mut segments = Vec::from_iter(first);
        let starts_segment = |cursor: &mut Self| cursor.peek().filter(|byte| b".[".contains(byte));
        while self.after_blanks(starts_segment).is_some() {
            segments.push(self.segment()?);
        }
        Ok(Path { root, segments, span: self.span_from(start) })
    }

    #[inline]
    fn segment(&mut self) -> Result<Segment> {
        let start = self.at;
        let kind = if self.eat("..") { SegmentKind::Descendant } else { SegmentKind::Child };
        let selectors = if self.eat("[") {
            Selectors(self.list("]", Self::selector)?)
        } else {
            self.at += usize::from(kind == SegmentKind::Child);
            self.shorthand()?.into()
        };
        Ok(Segment { kind, selectors, span: self.span_from(start) })
    }

    /// What may follow a dot.
    #[inline(always)]
    fn shorthand(&mut self) -> Result<Selector> {
        let start = self.at;
        let kind = if self.eat_names_token() {
            self.name().map_or(SelectorKind::AllNames, |name| SelectorKind::NameOf(name.into()))
        } else if self.eat("*") {
            SelectorKind::Wildcard
        } else {
            match self.name() {
                Some(name) if !matches!(self.peek(), Some(b'-' | b'(')) => {
                    SelectorKind::Name(name.into())
                }
                _ => return Err(self.bad_shorthand(start)),
            }
        };
        Ok(Selector { kind, span: self.span_from(start) })
    }

    #[inline(always)]
    fn name(&mut self) -> Option<&'a str> {
        let has_hyphens = self.is_extended();
        self.peek().filter(|&byte| starts_name(byte))?;
        Some(self.take_while(|byte| continues_name(byte) || (has_hyphens && byte == b'-')))
    }

    #[cold]
    fn bad_shorthand(&self, start: usize) -> CompileError {
        let is_name_like =
            |character: char| character.is_alphanumeric() || "_-$@#:".contains(character);
        let meant =
            self.text[start..].split(|character| !is_name_like(character)).next().unwrap_or("");
        let error = match self.peek() {
            Some(b'(') if self.at > start => {
                let hint = "functions are called in filters, as in `$[?length(@.a) > 1]`";
                return syntax_error(self.next_span(), "there are no methods").with_hint(hint);
            }
            Some(b'-') => syntax_error(self.next_span(), "a name after a dot cannot hold `-`"),
            _ => self.expected("a name or `*`"),
        };
        match self.peek() {
            Some(b'[') => error.with_hint("leave out the dot before `[`"),
            Some(b'\'' | b'"') => error.with_hint("a quoted name goes in brackets, with no dot"),
            _ if meant.parse::<i64>().is_ok() => error
                .with_hint(format!("write `[{meant}]` for an element, `['{meant}']` for a member")),
            _ if meant.is_empty() => error,
            _ => error.with_hint(format!("write `[{}]`", Key::from(meant))),
        }
    }

    #[inline]
    fn eat_names_token(&mut self) -> bool {
        let custom = self.parser.names_token.as_ref();
        self.is_extended() && (custom.is_some_and(|token| self.eat(&token.0)) || self.eat("~"))
    }

    #[inline]
    fn selector(&mut self) -> Result<Selector> {
        let start = self.at;
        let kind =
            if self.eat_names_token() { self.names_selector() } else { self.node_selector() }?;
        Ok(Selector { kind, span: self.span_from(start) })
    }

    /// What follows `~` in brackets.
    fn names_selector(&mut self) -> Result<SelectorKind> {
        match self.peek() {
            Some(quote @ (b'\'' | b'"')) => self.string(quote).map(SelectorKind::NameOf),
            Some(b'?') => self.filter().map(SelectorKind::NamesWhere),
            _ => Ok(SelectorKind::AllNames),
        }
    }

    #[inline]
    fn node_selector(&mut self) -> Result<SelectorKind> {
        match self.peek() {
            Some(quote @ (b'\'' | b'"')) => self.string(quote).map(SelectorKind::Name),
            Some(b'?') => self.filter().map(SelectorKind::Filter),
            Some(b'-' | b'0'..=b'9' | b':') => self.index_or_slice(),
            Some(b'*') => {
                self.at += 1;
                Ok(SelectorKind::Wildcard)
            }
            Some(byte) if self.is_extended() && (byte == b'$' || starts_name(byte)) => {
                self.indirect()
            }
            _ => Err(self.bad_selector()),
        }
    }

    #[cold]
    fn bad_selector(&self) -> CompileError {
        let error = self.expected("a selector");
        match self.peek() {
            Some(b'(') => error
                .with_hint("there are no scripts: `[-1]` is the last element, `[?...]` a filter"),
            Some(b'@') => error.with_hint("a filter starts with `?`"),
            Some(b']') => error.with_hint("`[*]` selects every child"),
            Some(byte) if byte.is_ascii_alphabetic() => {
                error.with_hint("a name in brackets needs quotes")
            }
            _ => error,
        }
    }

    fn indirect(&mut self) -> Result<SelectorKind> {
        let is_variable = match self.rest().as_bytes() {
            [b'_', next, ..] => !continues_name(*next) && *next != b'-',
            _ => false,
        };
        let path = self.nested(|cursor| {
            if is_variable { cursor.path(Root::Context) } else { cursor.top_level_path() }
        })?;
        let kind = if is_variable { SelectorKind::Variable } else { SelectorKind::Indirect };
        let error =
            || syntax_error(path.span, "a query in brackets can have only names and indices");
        path.singular_steps().map(kind).ok_or_else(error)
    }

    fn index_or_slice(&mut self) -> Result<SelectorKind> {
        let start = self.index()?;
        let is_slice = self.eat_colon();
        if let (Some(index), false) = (start, is_slice) {
            return Ok(SelectorKind::Index(index));
        }
        let end = self.index()?;
        let step = if self.eat_colon() { self.index()? } else { None };
        Ok(SelectorKind::Slice(Slice { start, end, step }))
    }

    fn eat_colon(&mut self) -> bool {
        self.after_blanks(|cursor| cursor.eat(":").then(|| cursor.skip_blanks())).is_some()
    }
}
