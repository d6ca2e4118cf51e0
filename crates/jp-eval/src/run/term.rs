//! The value of an operand, from wherever it came.

use std::borrow::Cow;

use jp_functions::{CallContext, Json};
use jp_value::{JsonLike, Kind};

use crate::plan::{Constant, Scalar};

/// A value in a filter. Nodes keep their own type, so comparing two of them needs no erasure.
#[derive(Clone, Copy)]
pub(super) enum Term<'a, J> {
    Node(J),
    Json(Json<'a>),
}

/// Evaluates an expression with `$value` bound to whichever handle a [`Term`] holds.
macro_rules! with_term {
    ($term:expr, |$value:ident| $body:expr) => {
        match $term {
            Term::Node($value) => $body,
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

impl<'a, 'doc: 'a, J: JsonLike<'doc>> Term<'a, J> {
    #[inline]
    pub(super) fn erase(self, call: &'a CallContext<'a>) -> Json<'a> {
        match self {
            Self::Node(node) => call.json(node),
            Self::Json(json) => json,
        }
    }

    #[inline]
    pub(super) fn is_string(self) -> bool {
        with_term!(self, |value| value.kind()) == Kind::String
    }

    #[inline]
    pub(super) fn as_string(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Node(node) => node.as_string(),
            Self::Json(json) => json.as_string(),
        }
    }

    pub(super) fn hold(self) -> Held<J> {
        match self {
            Self::Node(node) if matches!(node.as_string(), Some(Cow::Borrowed(_))) => {
                Held::Node(node)
            }
            Self::Node(node) => Scalar::of(node).map_or(Held::Node(node), Held::Scalar),
            Self::Json(json) => {
                Scalar::of(json).map_or_else(|| Held::Copy(Constant::copy_of(json)), Held::Scalar)
            }
        }
    }
}

impl<J: Copy> Held<J> {
    #[inline]
    pub(super) fn term<'a>(&'a self, call: &'a CallContext<'a>) -> Term<'a, J> {
        match self {
            Self::Scalar(scalar) => Term::Json(scalar.as_json()),
            Self::Node(node) => Term::Node(*node),
            Self::Copy(constant) => Term::Json(call.json(constant.root())),
        }
    }
}
