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
//!
//! Two bytes of text can make an item, so each is small and owns nothing.

mod children;
mod meanings;

use std::fmt;
use std::num::NonZeroU32;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use jp_layout::{Lines, Span};

use self::meanings::Meanings;

/// The longest text that items can describe.
pub(crate) const MAX_SIZE: usize = u32::MAX as usize - 1;

/// A TOML document with the place of each key and value in its text. Read it through its
/// [`root`](Self::root).
pub struct Document<'text> {
    pub(crate) text: &'text str,
    /// That of its first line.
    pub(crate) line_end: &'static str,
    /// The root comes first.
    pub(crate) items: Vec<Item>,
    /// In the order of the text, with the pairs of inline tables.
    pub(crate) statements: Vec<Statement>,
    /// In the order of the text.
    pub(crate) keys: Vec<Key>,
    /// A run for each item, and unused room.
    pub(crate) children: Vec<Option<Small>>,
    /// For each member of a table that is too large to scan, that table and the member's key.
    by_name: HashTable<(Small, Small)>,
    hasher: RandomState,
    meanings: Meanings,
}

pub(crate) struct Item {
    pub(crate) form: Form,
    /// The text of a value; for anything else, from its first statement to the end of its last.
    pub(crate) start: Small,
    pub(crate) end: Small,
    /// The header or the pair that defines it.
    pub(crate) statement: Option<Small>,
    /// Where the last scalar before it ends, in which a line could look like a comment.
    pub(crate) floor: Small,
    /// The last pair that a new member can follow.
    pub(crate) last_pair: Option<Small>,
    pub(crate) children: Run,
}

impl Item {
    pub(crate) fn new(form: Form, span: Span, floor: usize) -> Self {
        let [start, end, floor] = [span.start, span.end, floor].map(Small::new);
        Self { form, start, end, statement: None, floor, last_pair: None, children: Run::new(0..0) }
    }
}

/// An offset or a number, in half the space, also when it is optional.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Small(NonZeroU32);

impl Small {
    pub(crate) fn new(value: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(value.try_into().expect("`MAX_SIZE` bounds them all")))
    }

    #[inline]
    pub(crate) fn get(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A stretch of one of the document's lists.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    start: Small,
    len: Small,
}

impl Run {
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: Small::new(range.start), len: Small::new(range.len()) }
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start.get()..self.start.get() + self.len.get()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Bool(bool),
    Integer,
    Float,
    String,
    /// JSON has neither dates nor `inf` and `nan`, so they read as strings.
    Date,
    NotFinite,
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
    pub(crate) keys: Run,
    pub(crate) item: usize,
}

/// One part of a statement's key.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) text: Run,
    /// The item that it names.
    pub(crate) item: Small,
}

impl Key {
    #[inline]
    pub(crate) fn span(self) -> Span {
        self.text.range()
    }
}

impl<'text> Document<'text> {
    /// With nothing read yet but the root.
    pub(crate) fn unread(text: &'text str) -> Self {
        Self {
            text,
            line_end: Lines(text).line_end_near(0),
            items: vec![Item::new(Form::Section, 0..text.len().min(MAX_SIZE), 0)],
            statements: Vec::new(),
            keys: Vec::new(),
            children: Vec::new(),
            by_name: HashTable::new(),
            hasher: RandomState::default(),
            meanings: Meanings::default(),
        }
    }

    pub(crate) fn keys_of(&self, statement: &Statement) -> &[Key] {
        &self.keys[statement.keys.range()]
    }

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
