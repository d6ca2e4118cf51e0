//! Filter expressions (RFC 9535 section 2.3.5.1).

use smallvec::SmallVec;

use super::Result;
use super::cursor::{Cursor, syntax_error};
use super::literal::word_literal;
use crate::ast::{
    Call, Comparator, Comparison, Expr, ExprKind, FunctionName, Literal, RegexMatch, Root, Segment,
};
use crate::quote::continues_name;
use crate::{CompileError, CompileErrorKind, Span, Syntax};

impl Cursor<'_> {
    /// `?` and a test.
    pub(super) fn filter(&mut self) -> Result<Box<Expr>> {
        self.nested(Self::enclosed_test).map(Box::new)
    }

    /// The test after the `?` or `(` that is next.
    fn enclosed_test(&mut self) -> Result<Expr> {
        self.at += 1;
        self.skip_blanks();
        as_test(self.disjunction()?)
    }

    /// Any expression. A lone operand is returned as it is, since an argument may be one.
    fn disjunction(&mut self) -> Result<Expr> {
        self.chain(["||", "or"], ExprKind::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> Result<Expr> {
        self.chain(["&&", "and"], ExprKind::And, Self::basic)
    }

    #[inline(always)]
    fn chain(
        &mut self,
        [symbol, word]: [&str; 2],
        kind: fn(Vec<Expr>) -> ExprKind,
        operand: impl Fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let operator = |cursor: &mut Self| {
            (cursor.eat(symbol) || cursor.eat_keyword(word)).then(|| cursor.skip_blanks())
        };
        let start = self.at;
        let first = operand(self)?;
        if self.after_blanks(operator).is_none() {
            return Ok(first);
        }
        let mut tests = vec![as_test(first)?, as_test(operand(self)?)?];
        while self.after_blanks(operator).is_some() {
            tests.push(as_test(operand(self)?)?);
        }
        Ok(self.expr(start, kind(tests)))
    }

    fn basic(&mut self) -> Result<Expr> {
        let start = self.at;
        let left = if self.eat("!") || self.eat_keyword("not") {
            self.skip_blanks();
            let test = as_test(self.operand()?)?;
            self.expr(start, ExprKind::Not(Box::new(test)))
        } else {
            self.operand()?
        };
        self.comparison(left)
    }

    /// The comparison that starts with `left`, or just `left` if no operator follows.
    #[inline]
    fn comparison(&mut self, left: Expr) -> Result<Expr> {
        let start = left.span.start;
        let Some(comparator) = self.after_blanks(Self::comparator) else {
            return self.after_blanks(|cursor| cursor.bad_operator()).map_or(Ok(left), Err);
        };
        let left = self.as_comparable(left)?;
        self.skip_blanks();
        let kind = if comparator == Comparator::Matches && self.peek() != Some(b'_') {
            let (pattern, flags) = self.regex()?;
            ExprKind::RegexMatch(Box::new(RegexMatch { subject: left, pattern, flags }))
        } else {
            let right = self.operand().and_then(|right| self.as_comparable(right))?;
            ExprKind::Comparison(Box::new(Comparison { left, comparator, right }))
        };
        Ok(self.expr(start, kind))
    }

    fn comparator(&mut self) -> Option<Comparator> {
        Some(match self.peek()? {
            b'=' if self.eat("==") => Comparator::Equal,
            b'=' if self.is_extended() && self.eat("=~") => Comparator::Matches,
            b'!' if self.eat("!=") => Comparator::NotEqual,
            b'<' if self.is_extended() && self.eat("<>") => Comparator::NotEqual,
            b'<' if self.eat("<=") => Comparator::LessOrEqual,
            b'<' if self.eat("<") => Comparator::Less,
            b'>' if self.eat(">=") => Comparator::GreaterOrEqual,
            b'>' if self.eat(">") => Comparator::Greater,
            b'i' if self.eat_keyword("in") => Comparator::In,
            b'c' if self.eat_keyword("contains") => Comparator::Contains,
            _ => return None,
        })
    }

    fn bad_operator(&self) -> Option<CompileError> {
        let hint = match self.rest().as_bytes() {
            [b'=', b'~', ..] => "`match(@.a, 'pattern')` is the standard way to match",
            [b'=', ..] => "write `==` to compare",
            [b'&', b'&', ..] | [b'|', b'|', ..] => return None,
            [b'&' | b'|', ..] => "the logical operators are `&&` and `||`",
            [b'+' | b'-' | b'*' | b'/' | b'%', ..] => "there is no arithmetic",
            _ => return None,
        };
        Some(self.expected("an operator").with_hint(hint))
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.at;
        let kind = match self.peek() {
            Some(b'@') => self.path(Root::Current).map(ExprKind::Path),
            Some(b'$') => self.path(Root::Document).map(ExprKind::Path),
            Some(b'(') => self.nested(Self::group),
            Some(b'^' | b'_' | b'#' | b'[') if self.is_extended() => self.extended_operand(),
            _ => self.call_or_literal(),
        }?;
        Ok(self.expr(start, kind))
    }

    fn group(&mut self) -> Result<ExprKind> {
        let test = self.enclosed_test()?;
        self.skip_blanks();
        if self.eat(")") { Ok(ExprKind::Group(Box::new(test))) } else { Err(self.expected("`)`")) }
    }

    fn extended_operand(&mut self) -> Result<ExprKind> {
        match self.peek() {
            Some(b'^') => self.path(Root::Above).map(ExprKind::Path),
            Some(b'_') => self.path(Root::Context).map(ExprKind::Path),
            _ if self.eat("#") => Ok(ExprKind::CurrentKey),
            _ => {
                self.enclosed("]", |cursor| cursor.literal("a scalar literal")).map(ExprKind::List)
            }
        }
    }

    fn call_or_literal(&mut self) -> Result<ExprKind> {
        let start = self.at;
        let word = self.take_while(continues_name);
        if self.peek() == Some(b'(') && FunctionName::is_well_formed(word) {
            let arguments = self.nested(|cursor| cursor.enclosed(")", Self::disjunction))?;
            return Ok(ExprKind::Call(Call { name: FunctionName(word.into()), arguments }));
        }
        if self.is_extended() && matches!(word, "undefined" | "missing") {
            return Ok(ExprKind::Nothing);
        }
        self.at = start;
        self.literal("a query, a literal or a function call").map(ExprKind::Literal)
    }

    /// A list that may be empty, whose opening bracket is next.
    fn enclosed<T>(
        &mut self,
        close: &str,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.at += 1;
        self.skip_blanks();
        if self.eat(close) {
            Ok(Vec::new())
        } else {
            self.list(close, item).map(SmallVec::into_vec)
        }
    }

    fn literal(&mut self, expected: &str) -> Result<Literal> {
        match self.peek() {
            Some(quote @ (b'\'' | b'"')) => self.string(quote).map(Literal::String),
            Some(b'-' | b'0'..=b'9') => self.number().map(Literal::Number),
            Some(byte) if byte.is_ascii_alphabetic() => {
                let word = self.take_while(continues_name);
                word_literal(word, self.parser.syntax).ok_or_else(|| self.bad_word(word, expected))
            }
            Some(b'.') => Err(self
                .expected(expected)
                .with_hint("write `@.a` for a member, `0.5` for a number")),
            _ => Err(self.expected(expected)),
        }
    }

    #[cold]
    fn bad_word(&self, word: &str, expected: &str) -> CompileError {
        let span = self.span_from(self.at - word.len());
        let error = syntax_error(span, format!("expected {expected}, found `{word}`"));
        if self.peek() == Some(b'(') {
            error.with_hint("a function's name is in lower case")
        } else if self.rest().trim_start().starts_with('(') {
            error.with_hint("no blank may come between a function's name and `(`")
        } else if let Some(literal) = word_literal(&word.to_ascii_lowercase(), Syntax::Extended) {
            error.with_hint(format!("write `{literal}`, or `'{word}'` for a string"))
        } else {
            error.with_hint(format!("write `'{word}'` for a string, `@.{word}` for a member"))
        }
    }

    #[inline]
    fn as_comparable(&self, expr: Expr) -> Result<Expr> {
        match &expr.kind {
            ExprKind::Path(path) if !path.is_singular() => {
                let message = "only a singular query, with just names and indices, can be compared";
                Err(type_error(expr.span, message).with_hint(
                    "filter the nodes, as in `@.a[?@ == 1]`, or use `value()` or `count()`",
                ))
            }
            ExprKind::Path(path) if !self.is_extended() => {
                let has_blanks = |segment: &&Segment| {
                    let selector = segment.selectors[0].span;
                    selector.start > segment.span.start + 1 || selector.end + 1 < segment.span.end
                };
                match path.segments.iter().find(has_blanks) {
                    Some(segment) => {
                        let message = "a query that is compared cannot have blanks in its brackets";
                        Err(syntax_error(segment.span, message).with_hint("remove the blanks"))
                    }
                    None => Ok(expr),
                }
            }
            ExprKind::Group(_) => {
                Err(type_error(expr.span, "a test in parentheses cannot be compared"))
            }
            ExprKind::Not(_) => Err(type_error(expr.span, "a negation cannot be compared")
                .with_hint("to negate a comparison, write `!(a == b)`")),
            _ => Ok(expr),
        }
    }

    fn expr(&self, start: usize, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }
}

fn as_test(expr: Expr) -> Result<Expr> {
    match expr.kind {
        ExprKind::Literal(_) | ExprKind::CurrentKey | ExprKind::Nothing | ExprKind::List(_) => {
            Err(type_error(expr.span, "a value is not a test: it must be compared"))
        }
        _ => Ok(expr),
    }
}

#[cold]
fn type_error(span: Span, message: &str) -> CompileError {
    CompileError::new(CompileErrorKind::Type, span, message)
}
