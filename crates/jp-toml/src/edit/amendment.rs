//! What can happen to a statement.

use std::borrow::Cow;

use jp_layout::Span;

use super::Value;
use crate::Node;

/// Statements go by their numbers.
pub(super) enum Amendment<'a> {
    /// A part of a key, or of a header, gets this text.
    Key(Span, String),
    /// A pair gets this value, which may have moved here from a node.
    Value(usize, Value<'a>, Option<Node<'a>>),
    /// A pair goes, or a header with the pairs under it.
    Remove(usize),
    /// The same, with the comments above it, which go where it has moved.
    Depart(usize),
    /// The lines of `child`, with changes made in them, take the place of those of `slot`.
    Trade {
        slot: Node<'a>,
        child: Node<'a>,
        changes: Vec<Amendment<'a>>,
    },
    /// In braces, the pairs of these children take one another's places, to come in this order.
    Order(Vec<Node<'a>>),
    Pair(Spot, Pair<'a>),
    /// New sections follow what ends here.
    Append(usize, String),
    /// New sections come before this header.
    Prepend(usize, String),
}

/// Where a new pair goes.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    After(usize),
    Before(usize),
    /// Before the first header.
    Top,
}

pub(super) struct Pair<'a> {
    /// The dotted keys before its own, as they are in the old text.
    pub(super) prefix: Span,
    pub(super) name: Cow<'a, str>,
    pub(super) value: Value<'a>,
    pub(super) from: Option<Node<'a>>,
}
