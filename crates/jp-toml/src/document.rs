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
use std::num::NonZeroU32;

use foldhash::HashMap;
use jp_layout::Span;
use jp_value::NumberBuf;
use smallvec::SmallVec;

/// The longest text that items can describe.
pub(crate) const MAX_SIZE: usize = u32::MAX as usize - 1;

/// Up to this many members, one is found by a scan.
const SCANNED: usize = 16;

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
    pub(crate) start: Small,
    pub(crate) end: Small,
    /// The header or the pair that defines it.
    pub(crate) statement: Option<Small>,
    /// Where the last scalar before it ends, in which a line could look like a comment.
    pub(crate) floor: Small,
    pub(crate) children: Option<Box<Children<'text>>>,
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

/// The members of a table or the elements of an array, in the order in which the text first has them.
#[derive(Default)]
pub(crate) struct Children<'text> {
    /// Of their items.
    pub(crate) positions: SmallVec<[Small; 4]>,
    pub(crate) names: Vec<Cow<'text, str>>,
    /// The index of each name, if there are too many to scan.
    by_name: Option<Box<HashMap<Cow<'text, str>, Small>>>,
    /// The last pair that a new member can follow.
    pub(crate) last_pair: Option<Small>,
}

impl<'text> Children<'text> {
    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        match &self.by_name {
            Some(by_name) => by_name.get(name).map(|index| index.get()),
            None => self.names.iter().position(|it| it == name),
        }
    }

    /// Adds a member, whose name is new.
    pub(crate) fn insert(&mut self, name: Cow<'text, str>, position: usize) {
        self.positions.push(Small::new(position));
        self.names.push(name);
        if self.names.len() > SCANNED {
            let by_name = self.by_name.get_or_insert_default();
            let missing = by_name.len()..self.names.len();
            by_name.extend(missing.map(|index| (self.names[index].clone(), Small::new(index))));
        }
    }
}

#[derive(PartialEq)]
pub(crate) enum Form<'text> {
    Bool(bool),
    Number(NumberBuf),
    String(Cow<'text, str>),
    /// JSON has neither dates nor `inf` and `nan`, so they read as these strings.
    Date(Box<str>),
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
    pub(crate) keys: SmallVec<[(Span, usize); 1]>,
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
