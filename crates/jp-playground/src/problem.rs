//! What is wrong, where, and what to try.

use std::fmt::Display;
use std::ops::Range;

use jp_eval::{CompileError, EvalError, HintKind};
use serde::Serialize;

use crate::offsets::Offsets;
use crate::source::Format;

#[derive(Clone, Serialize)]
pub(crate) struct Problem {
    part: Part,
    message: String,
    span: Option<[usize; 2]>,
    hint: Option<String>,
    fix: Option<Fix>,
}

/// The part of the page that shows it.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Document,
    Query,
    Operand,
    Result,
}

/// A switch that would put it right.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fix {
    Extended,
    String,
    #[serde(untagged)]
    Format(Format),
}

impl Problem {
    pub(crate) fn new(part: Part, message: impl Display) -> Self {
        Self { part, message: message.to_string(), span: None, hint: None, fix: None }
    }

    pub(crate) fn in_query(part: Part, error: &CompileError) -> Self {
        let hint = error.hint().filter(|_| error.hint_kind() != Some(HintKind::ExtendedIsOff));
        Self { hint: hint.map(Into::into), ..Self::new(part, error.message()) }
            .fix(error.needs_extended().then_some(Fix::Extended))
    }

    /// Points at these bytes of its part's `text`.
    pub(crate) fn at(self, text: &str, span: Range<usize>) -> Self {
        Self { span: Some(Offsets::of(text).span(text, span)), ..self }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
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

impl From<jp_patch::Error> for Problem {
    fn from(error: jp_patch::Error) -> Self {
        match (error.kind(), error.path()) {
            // The operation's index means nothing to someone who gave a query.
            (jp_patch::ErrorKind::Unrepresentable(reason), Some(path)) => {
                Self::new(Part::Result, format_args!("at {path:?}: {reason}"))
            }
            _ => Self::new(Part::Result, error),
        }
    }
}
