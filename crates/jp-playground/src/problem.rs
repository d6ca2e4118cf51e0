//! What is wrong, where, and what to try.

use std::fmt::Display;
use std::ops::Range;

use jp_edit::eval::{CompileError, EvalError, HintKind};
use jp_edit::patch;
use serde::Serialize;

use crate::file::Syntax;
use crate::offsets::Offsets;

#[derive(Clone, Serialize)]
pub(crate) struct Problem {
    part: Part,
    message: String,
    span: Option<[usize; 2]>,
    hint: Option<String>,
    fix: Option<Fix>,
    severity: Severity,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Severity {
    Error,
    Warning,
}

/// The part of the page that shows it.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Document,
    Query,
    Operand,
    Pattern,
    Result,
}

/// A switch that would put it right.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fix {
    Extended,
    String,
    #[serde(untagged)]
    Format(Syntax),
}

impl Problem {
    pub(crate) fn new(part: Part, message: impl Display) -> Self {
        let (message, severity) = (message.to_string(), Severity::Error);
        Self { part, message, span: None, hint: None, fix: None, severity }
    }

    pub(crate) fn in_query(part: Part, error: &CompileError) -> Self {
        let hint = error.hint().filter(|_| error.hint_kind() != Some(HintKind::ExtendedIsOff));
        Self { hint: hint.map(Into::into), ..Self::new(part, error.message()) }
            .fix(error.needs_extended().then_some(Fix::Extended))
    }

    /// A syntax error in its part's `text`.
    pub(crate) fn in_text(part: Part, text: &str, error: &jp_edit::Error) -> Self {
        // At the very end there is no line to show, and what is missing belongs after the last one.
        let at = error.offset().unwrap_or_default().min(text.trim_end().len());
        Self { hint: error.hint().map(Into::into), ..Self::new(part, error.kind()) }
            .at(text, at..at)
    }

    pub(crate) fn in_edit(error: &patch::Error) -> Self {
        match (error.kind(), error.path()) {
            // The operation's index means nothing to someone who gave a query.
            (patch::ErrorKind::Unrepresentable(reason), Some(path)) => {
                Self::new(Part::Result, format_args!("at {path:?}: {reason}"))
            }
            _ => Self::new(Part::Result, error),
        }
    }

    /// Names the document, if it is one of several.
    pub(crate) fn in_document(self, number: Option<usize>) -> Self {
        let Some(number) = number else { return self };
        Self { message: format!("document {number}: {}", self.message), ..self }
    }

    /// Points at these bytes of its part's `text`.
    pub(crate) fn at(self, text: &str, span: Range<usize>) -> Self {
        Self { span: Some(Offsets::of(text).span(text, span)), ..self }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// It stops nothing.
    pub(crate) fn warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub(crate) fn fix(self, fix: Option<Fix>) -> Self {
        Self { fix, ..self }
    }
}

impl From<EvalError> for Problem {
    fn from(error: EvalError) -> Self {
        Self::new(Part::Query, error)
    }
}
