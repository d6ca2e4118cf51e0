//! A text that has been read: its tree of values, and the statements that make it.
//!
//! The two differ in shape. In
//!
//! ```toml
//! [a.b]
//! c.d = 1
//! ```
//!
//! two statements, a header and a pair, make four items below the root: `a` is implicit, `b` has the
//! header, `c` is dotted, and `d` has the pair.

use std::borrow::Cow;
use std::fmt;

use indexmap::IndexMap;
use jp_layout::Span;
use jp_value::NumberBuf;

/// A TOML document with the place of each key and value in its text. Read it through its
/// [`root`](Self::root).
pub struct Document<'text> {
    pub(crate) text: &'text str,
    /// That of its first line.
    pub(crate) line_end: &'static str,
    /// The root comes first.
    pub(crate) items: Vec<Item<'text>>,
    /// In the order of the text, with the pairs of inline tables.
    pub(crate) statements: Vec<Statement>,
}

pub(crate) struct Item<'text> {
    pub(crate) form: Form<'text>,
    /// The text of a value; for anything else, from its first statement to the end of its last.
    pub(crate) span: Span,
    pub(crate) members: IndexMap<Cow<'text, str>, usize>,
    pub(crate) elements: Vec<usize>,
    /// The header or the pair that defines it.
    pub(crate) statement: Option<usize>,
    /// The last pair that a new member can follow.
    pub(crate) last_pair: Option<usize>,
    /// Where the last scalar before it ends, in which a line could look like a comment.
    pub(crate) floor: usize,
}

#[derive(PartialEq)]
pub(crate) enum Form<'text> {
    Bool(bool),
    Number(NumberBuf),
    String(Cow<'text, str>),
    /// JSON has neither dates nor `inf` and `nan`, so they read as these strings.
    Date(String),
    NotFinite(&'static str),
    Array,
    InlineTable,
    /// A table under a `[header]` or `[[header]]`, or the root.
    Section,
    /// A table that only the headers of its children name.
    Implicit,
    /// A table that only the keys of pairs name.
    Dotted,
    /// An array of sections.
    Sections,
}

/// A header, or a key with its value.
pub(crate) struct Statement {
    pub(crate) span: Span,
    /// The parts of its key, each with the item that it names.
    pub(crate) keys: Vec<(Span, usize)>,
    pub(crate) item: usize,
}

impl<'text> Document<'text> {
    /// The text that was read.
    pub fn text(&self) -> &'text str {
        self.text
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&self.text).finish()
    }
}
