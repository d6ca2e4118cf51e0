//! The value of an operand, from wherever it came.

use std::borrow::Cow;

use jp_functions::{CallContext, Json};
use jp_value::JsonLike;

use crate::plan::{Constant, Scalar};

/// A value in a filter. Nodes keep their own types, so comparing them needs no erasure.
#[derive(Clone, Copy)]
pub(super) enum Term<'a, C, J> {
    /// A node under `@`.
    Current(C),
    /// A node under `$`.
    Document(J),
    Json(Json<'a>),
}

/// Evaluates an expression with `$value` bound to whichever handle a [`Term`] holds.
macro_rules! with_term {
    ($term:expr, |$value:ident| $body:expr) => {
        match $term {
            Term::Current($value) => $body,
            Term::Document($value) => $body,
            Term::Json($value) => $body,
        }
    };
}

pub(super) use with_term;

/// A term that is kept for the rest of a run.
pub(super) enum Held<J> {
    Scalar(Scalar),
    Node(J),
    Copy(Constant),
}

impl<'a, 'c: 'a, 'doc: 'a, C: JsonLike<'c>, J: JsonLike<'doc>> Term<'a, C, J> {
    #[inline]
    pub(super) fn erase(self, call: &'a CallContext<'a>) -> Json<'a> {
        match self {
            Self::Current(node) => call.json(node),
            Self::Document(node) => call.json(node),
            Self::Json(json) => json,
        }
    }

    pub(super) fn hold(self) -> Held<J> {
        if let Self::Document(node) = self
            && let Some(Cow::Borrowed(_)) = node.as_string()
        {
            return Held::Node(node);
        }
        if let Some(scalar) = with_term!(self, |value| Scalar::of(value)) {
            return Held::Scalar(scalar);
        }
        match self {
            Self::Current(node) => Held::Copy(Constant::copy_of(node)),
            Self::Document(node) => Held::Node(node),
            Self::Json(json) => Held::Copy(Constant::copy_of(json)),
        }
    }
}

impl<J: Copy> Held<J> {
    #[inline]
    pub(super) fn term<'a, C>(&'a self, call: &'a CallContext<'a>) -> Term<'a, C, J> {
        match self {
            Self::Scalar(scalar) => Term::Json(scalar.as_json()),
            Self::Node(node) => Term::Document(*node),
            Self::Copy(constant) => Term::Json(call.json(constant.root())),
        }
    }
}
