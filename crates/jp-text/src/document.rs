//! A validated text with its index.

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Node;
use crate::index::{Entry, Summary};
use crate::lookup::Tables;

/// A JSON text that has been validated and indexed. Read it through its [`root`](Self::root).
pub struct Document<'text> {
    pub(crate) text: &'text str,
    pub(crate) entries: Cow<'text, [Entry]>,
    pub(crate) irregular_names: bool,
    #[cfg(feature = "edit")]
    pub(crate) has_comments: bool,
    /// Whether a look-up has met several copies of its name.
    repeats: AtomicBool,
    pub(crate) tables: Tables,
    /// If it is an excerpt of a larger one.
    #[cfg(feature = "edit")]
    pub(crate) surroundings: Option<&'text crate::edit::Surroundings>,
    /// What an edit copies in place of a repaired text.
    #[cfg(feature = "edit")]
    pub(crate) twin: Option<&'text str>,
}

impl<'text> Document<'text> {
    #[inline]
    pub(crate) fn new(text: &'text str, entries: Cow<'text, [Entry]>, summary: Summary) -> Self {
        Self {
            text,
            entries,
            irregular_names: summary.irregular_names,
            #[cfg(feature = "edit")]
            has_comments: summary.has_comments,
            repeats: AtomicBool::new(false),
            tables: Tables::default(),
            #[cfg(feature = "edit")]
            surroundings: None,
            #[cfg(feature = "edit")]
            twin: None,
        }
    }

    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { document: self, position: 0 }
    }

    /// The text that was read, with any whitespace and comments around the value.
    #[inline]
    pub fn text(&self) -> &'text str {
        self.text
    }

    #[cold]
    pub(crate) fn note_repeated_name(&self) {
        self.repeats.store(true, Ordering::Relaxed);
    }

    /// Whether any name that has been looked up so far is repeated in its object.
    #[cfg(feature = "edit")]
    pub(crate) fn has_repeated_name(&self) -> bool {
        self.repeats.load(Ordering::Relaxed)
    }

    /// What an edit writes for `kept`, if that is a part of the text.
    #[cfg(feature = "edit")]
    #[inline]
    pub(crate) fn written<'a>(&'a self, kept: &'a str) -> &'a str {
        let start = kept.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        self.twin.and_then(|twin| twin.get(start..)?.get(..kept.len())).unwrap_or(kept)
    }

    /// The bytes that the index fills.
    pub fn index_size(&self) -> usize {
        size_of_val(&*self.entries)
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&self.text).finish()
    }
}
