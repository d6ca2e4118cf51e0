//! What can happen to a statement.

use std::borrow::Cow;

use jp_layout::Span;

use super::Value;

/// Statements go by their numbers.
pub(super) enum Change<'a> {
    /// A part of a key, or of a header, gets this text.
    Key(Span, String),
    /// A pair gets this value.
    Value(usize, Value<'a>),
    /// A pair goes, or a header with the pairs under it.
    Remove(usize),
    /// A new pair follows this statement, or else comes before the first header.
    Pair(Option<usize>, Pair<'a>),
    /// New sections follow what ends here.
    Append(usize, String),
    /// New sections come before this header.
    Prepend(usize, String),
}

pub(super) struct Pair<'a> {
    /// The dotted keys before its own, as they are in the old text.
    pub(super) prefix: Span,
    pub(super) name: Cow<'a, str>,
    pub(super) value: Value<'a>,
}
