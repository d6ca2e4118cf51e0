//! The flat index: one entry for each node, keys included, in the order of the text.
//!
//! ```text
//! port: &p !!int 80  # http
//!     ^ ^        ^ ^
//!  lead start    | end
//!             content
//! ```

use std::sync::OnceLock;

use foldhash::HashMap;
use jp_value::{Kind, NumberBuf};

/// The longest text that an index can describe. Its decoded scalars are at most twice as long.
pub(crate) const MAX_SIZE: usize = i32::MAX as usize;

/// Up to this many children, one is found by a scan.
pub(crate) const SCANNED: usize = 16;

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) entries: Vec<Entry>,
    /// The scalars whose value is no stretch of the text, one after another.
    pub(crate) decoded: String,
    pub(crate) tables: Vec<Table>,
    /// By entry, the numbers that JSON would spell otherwise.
    pub(crate) numbers: HashMap<usize, NumberBuf>,
    /// By entry, the strings that stand for what JSON lacks: a collection as a key, or `.Inf`.
    pub(crate) names: HashMap<usize, String>,
    /// By entry, the tags that depend on a `%TAG` directive, written so that they do not.
    pub(crate) tags: HashMap<usize, String>,
    pub(crate) line_end: OnceLock<&'static str>,
}

/// An offset or a count, in half the space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Small(u32);

impl Small {
    #[expect(clippy::cast_possible_truncation, reason = "`MAX_SIZE` bounds them all")]
    #[inline]
    pub(crate) fn new(value: usize) -> Self {
        Self(value as u32)
    }

    #[inline]
    pub(crate) fn get(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// Where the node's `-`, `?` or `:` is, or the root's `---` on the same line; or else its start.
    pub(crate) lead: Small,
    /// Where its anchor or tag is, or else its content.
    pub(crate) start: Small,
    pub(crate) content: Small,
    /// Just past its last character, which leaves out any comment and line end after that.
    pub(crate) end: Small,
    /// How many entries it spans, itself included.
    pub(crate) extent: Small,
    pub(crate) form: Form,
    /// What it is as a value, which for an alias is what its anchor is.
    pub(crate) kind: Kind,
    /// Whether it has or holds an anchor or an alias.
    pub(crate) has_links: bool,
    pub(crate) is_in_flow: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Scalar {
        style: Style,
        /// Of its value: in the text, or else in [`Index::decoded`].
        start: Small,
        end: Small,
        is_decoded: bool,
        /// The column of a block scalar's lines.
        indent: Small,
    },
    Alias(Small),
    Collection {
        enclosure: Enclosure,
        /// How many elements or members it has as a value.
        len: Small,
        table: Option<Small>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    SingleQuoted,
    DoubleQuoted,
    Literal,
    Folded,
}

impl Style {
    pub(crate) fn is_block(self) -> bool {
        matches!(self, Self::Literal | Self::Folded)
    }
}

/// What holds the children of a collection together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Enclosure {
    Indentation,
    Brackets,
    /// The mapping in `[a: b]`.
    Nothing,
}

/// The children of a collection that has many, or has other members than its text lists, because
/// of a merge key or a repeated key.
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    /// Whether the rows are other than the entries of the text.
    pub(crate) is_irregular: bool,
    /// The numbers of the rows in the order of their names, once one is looked up among many.
    pub(crate) sorted: OnceLock<Vec<usize>>,
}

/// A member, or an element as both its key and its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) key: Small,
    pub(crate) value: Small,
    pub(crate) is_inherited: bool,
}
