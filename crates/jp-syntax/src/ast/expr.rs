//! Filter expressions.

use std::fmt;
use std::mem;

use super::{Literal, Path, RegexFlags, SelectorKind};
use crate::Span;

/// An expression in a filter (RFC 9535 section 2.3.5). Made from a [`Path`], a [`Call`] or anything
/// that makes a [`Literal`] with `into`, and negated with `!`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is in the text.
    pub span: Span,
}

/// What an expression is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// `1`, `'a'`, `true`, `null`
    Literal(Literal),
    /// `@.a`, `$..b`
    Path(Path),
    /// `name(arguments)`
    Call(Call),
    /// `left == right` and the like.
    Comparison(Box<Comparison>),
    /// `!test`
    Not(Box<Expr>),
    /// `a && b && c`; true if empty.
    And(Vec<Expr>),
    /// `a || b || c`; false if empty.
    Or(Vec<Expr>),
    /// `(test)`. Parentheses make an expression logical: `(@.a)` is no longer a nodelist.
    Group(Box<Expr>),
    /// `#`: the name or index of the node that is being tested. Extended.
    CurrentKey,
    /// `undefined`: the value of an empty singular query. Extended.
    Nothing,
    /// `[1, 'a']`. Extended.
    List(Vec<Literal>),
    /// `subject =~ /pattern/flags`. Extended.
    RegexMatch(Box<RegexMatch>),
}

/// Two values and how they are compared.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// The value before the operator.
    pub left: Expr,
    /// The operator.
    pub comparator: Comparator,
    /// The value after the operator.
    pub right: Expr,
}

/// An operator between two values. Displays as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparator {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `in`. Extended.
    In,
    /// `contains`. Extended.
    Contains,
    /// `=~` before a variable that holds the pattern. One between slashes is a [`RegexMatch`].
    /// Extended.
    Matches,
}

/// `subject =~ /pattern/flags`. Extended.
#[derive(Clone, Debug, PartialEq)]
pub struct RegexMatch {
    /// The value that is matched.
    pub subject: Expr,
    /// The text between the slashes.
    pub pattern: String,
    /// The letters after it.
    pub flags: RegexFlags,
}

/// A function expression (RFC 9535 section 2.4).
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// The function that is called.
    pub name: FunctionName,
    /// What it is given.
    pub arguments: Vec<Expr>,
}

/// A name that a query can call: a lower-case ASCII letter, then such letters, digits and `_`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionName(pub(crate) String);

/// The operators of the extended syntax that are spelled as words.
pub(crate) const WORD_OPERATORS: [&str; 5] = ["and", "or", "not", "in", "contains"];

impl FunctionName {
    /// The name, unless it is malformed or one of the operators `and`, `or`, `not`, `in` and
    /// `contains`.
    pub fn new(name: &str) -> Option<Self> {
        (Self::is_well_formed(name) && !WORD_OPERATORS.contains(&name)).then(|| Self(name.into()))
    }

    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_well_formed(name: &str) -> bool {
        name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
    }
}

impl fmt::Display for FunctionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Comparator {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::In => "in",
            Self::Contains => "contains",
            Self::Matches => "=~",
        }
    }
}

impl fmt::Display for Comparator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

impl Expr {
    /// `left == right` and the like.
    pub fn compare(left: impl Into<Self>, comparator: Comparator, right: impl Into<Self>) -> Self {
        let (left, right) = (left.into(), right.into());
        ExprKind::Comparison(Box::new(Comparison { left, comparator, right })).into()
    }

    /// `self && other`
    #[must_use]
    pub fn and(self, other: impl Into<Self>) -> Self {
        ExprKind::And(vec![self, other.into()]).into()
    }

    /// `self || other`
    #[must_use]
    pub fn or(self, other: impl Into<Self>) -> Self {
        ExprKind::Or(vec![self, other.into()]).into()
    }

    /// Calls `visit` on each expression directly inside this one.
    fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Self)) {
        match &mut self.kind {
            ExprKind::Not(inner) | ExprKind::Group(inner) => visit(inner),
            ExprKind::RegexMatch(test) => visit(&mut test.subject),
            ExprKind::Comparison(test) => {
                [&mut test.left, &mut test.right].into_iter().for_each(visit);
            }
            ExprKind::And(operands)
            | ExprKind::Or(operands)
            | ExprKind::Call(Call { arguments: operands, .. }) => {
                operands.iter_mut().for_each(visit);
            }
            ExprKind::Path(path) => {
                for selector in
                    path.segments.iter_mut().flat_map(|segment| segment.selectors.iter_mut())
                {
                    if let SelectorKind::Filter(test) | SelectorKind::NamesWhere(test) =
                        &mut selector.kind
                    {
                        visit(test);
                    }
                }
            }
            ExprKind::Literal(_) | ExprKind::CurrentKey | ExprKind::Nothing | ExprKind::List(_) => {
            }
        }
    }

    /// Drops all that is inside, down to `levels`, and moves what lies deeper to `deeper`.
    fn hollow_out(&mut self, levels: usize, deeper: &mut Vec<Self>) {
        self.for_each_operand(|operand| {
            if levels == 0 {
                deeper.push(mem::replace(operand, ExprKind::Nothing.into()));
            } else {
                operand.hollow_out(levels - 1, deeper);
                operand.kind = ExprKind::Nothing;
            }
        });
    }
}

impl Drop for Expr {
    /// A tree built in code can be of any depth, so it is taken apart some levels at a time.
    #[inline]
    fn drop(&mut self) {
        const LEVELS: usize = 32;
        if matches!(self.kind, ExprKind::Nothing) {
            return;
        }
        let mut deeper = Vec::new();
        self.hollow_out(LEVELS, &mut deeper);
        while let Some(mut expr) = deeper.pop() {
            expr.hollow_out(LEVELS, &mut deeper);
        }
    }
}

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        ExprKind::Not(Box::new(self)).into()
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl From<Path> for Expr {
    fn from(path: Path) -> Self {
        ExprKind::Path(path).into()
    }
}

impl From<Call> for Expr {
    fn from(call: Call) -> Self {
        ExprKind::Call(call).into()
    }
}

impl<T: Into<Literal>> From<T> for Expr {
    fn from(literal: T) -> Self {
        ExprKind::Literal(literal.into()).into()
    }
}
