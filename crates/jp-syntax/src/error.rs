//! What is wrong with a query, and how that is drawn.

use std::fmt;

use jp_layout::{Harmless, Position, excerpt};

use crate::Span;

/// Why a query was refused. It displays as a message, the query with a caret, and perhaps a hint:
///
/// ```text
/// syntax error at line 1, column 6: a name after a dot cannot hold `-`
///   $.max-age
///        ^
/// hint: write `['max-age']`
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: CompileErrorKind,
    span: Span,
    message: String,
    hint: Option<(HintKind, String)>,
    query: Option<String>,
    needs_extended: bool,
}

/// The stage at which a query was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CompileErrorKind {
    /// The text does not follow the grammar.
    Syntax,
    /// An expression is not well-typed (RFC 9535 section 2.4.3), or a function rejects it.
    Type,
    /// No function has this name.
    UnknownName,
    /// The query is too long or too deeply nested, or an index or a pattern is too large.
    Limit,
}

/// What the hint of a [`CompileError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HintKind {
    /// What to write instead.
    Advice,
    /// Only that the extended syntax is off. A program can say instead how it is switched on.
    ExtendedIsOff,
}

impl CompileError {
    /// An error about `span`.
    #[cold]
    pub fn new(kind: CompileErrorKind, span: impl Into<Span>, message: impl Into<String>) -> Self {
        let (span, message) = (span.into(), message.into());
        Self(Box::new(Details {
            kind,
            span,
            message,
            hint: None,
            query: None,
            needs_extended: false,
        }))
    }

    /// Adds advice on what to write instead.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some((HintKind::Advice, hint.into()));
        self
    }

    /// Supplies the text that the span refers to, so that the error can show it.
    #[must_use]
    pub fn with_query(mut self, query: &str) -> Self {
        self.0.query = Some(query.to_owned());
        self
    }

    /// Records that the query needs the extended syntax or its functions, which are off.
    #[must_use]
    pub fn with_needs_extended(mut self) -> Self {
        self.0.needs_extended = true;
        let hint = "this needs the extended syntax, which is off";
        self.0.hint.get_or_insert_with(|| (HintKind::ExtendedIsOff, hint.into()));
        self
    }

    /// The stage that refused the query.
    pub fn kind(&self) -> CompileErrorKind {
        self.0.kind
    }

    /// The bytes of the query that are at fault.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// What is wrong, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to write instead, for common slips.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_ref().map(|(_, hint)| &**hint)
    }

    /// What the [`hint`](Self::hint) is about, if there is one.
    pub fn hint_kind(&self) -> Option<HintKind> {
        self.0.hint.as_ref().map(|(kind, _)| *kind)
    }

    /// Whether switching on the extended syntax would get past this error.
    pub fn needs_extended(&self) -> bool {
        self.0.needs_extended
    }

    /// The line, from 1, if the query's text is known.
    pub fn line(&self) -> Option<usize> {
        self.position().map(Position::line)
    }

    /// The column in characters, from 1, if the query's text is known.
    pub fn column(&self) -> Option<usize> {
        self.position().map(Position::column)
    }

    fn position(&self) -> Option<Position> {
        Some(Position::after(self.0.query.as_ref()?.get(..self.0.span.start)?.as_bytes()))
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind())?;
        if let Some((line, column)) = self.line().zip(self.column()) {
            write!(f, " at line {line}, column {column}")?;
        }
        write!(f, ": {}", Harmless(self.message()))?;
        if let Some(query) = &self.0.query {
            f.write_str(&excerpt(query.as_bytes(), self.span().into(), "  ", |all| all.into()))?;
        }
        self.hint().map_or(Ok(()), |hint| write!(f, "\nhint: {}", Harmless(hint)))
    }
}

impl std::error::Error for CompileError {}

impl fmt::Display for CompileErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Syntax => "syntax error",
            Self::Type => "type error",
            Self::UnknownName => "unknown name",
            Self::Limit => "limit exceeded",
        })
    }
}
