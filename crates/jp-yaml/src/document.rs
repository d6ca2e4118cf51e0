//! A text that has been read: one document, or a stream of them.

use std::ops::Range;
use std::{fmt, slice};

use jp_layout::Lines;
use jp_value::Kind;

use crate::Schema;
use crate::index::{Entry, Form, Index, Small, Style};

/// A YAML document with the place of each node in its text. Read it through its
/// [`root`](Self::root).
///
/// The keys `1` and `"1"` are one name. A `<<` whose value is anything but mappings is an ordinary
/// name. An alias within its own anchor is an error.
pub struct Document<'text> {
    /// That of the whole stream.
    pub(crate) text: &'text str,
    pub(crate) span: Range<usize>,
    pub(crate) schema: Schema,
    pub(crate) index: Index,
}

impl<'text> Document<'text> {
    /// The null of a text without a document. It lies where a value could be added.
    pub(crate) fn blank(text: &'text str, schema: Schema) -> Self {
        let last_line = Lines(text).start(text.trim_end().len());
        let at =
            Small::new(if text[last_line..].starts_with("...") { last_line } else { text.len() });
        let indent = Small::default();
        let root = Entry {
            lead: at,
            start: at,
            content: at,
            end: at,
            extent: Small::new(1),
            form: Form::Scalar {
                style: Style::Plain,
                start: at,
                end: at,
                is_decoded: false,
                indent,
            },
            kind: Kind::Null,
            has_links: false,
            is_in_flow: false,
        };
        Self {
            text,
            span: 0..text.len(),
            schema,
            index: Index { entries: vec![root], ..Index::default() },
        }
    }

    /// The line end that its first new line gets. To find that may take a pass over a long line.
    pub(crate) fn line_end(&self) -> &'static str {
        self.index.line_end.get_or_init(|| Lines(self.text).line_end_near(self.span.start))
    }

    /// The document's text, with its directives, markers and comments.
    pub fn text(&self) -> &'text str {
        &self.text[self.span.clone()]
    }

    /// Where that lies in the text that was read, in bytes: all of it, unless this is one of a stream.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&self.text()).finish()
    }
}

/// A text of any number of documents, such as a file of Kubernetes manifests.
#[derive(Debug)]
pub struct Stream<'text> {
    pub(crate) text: &'text str,
    pub(crate) schema: Schema,
    pub(crate) documents: Vec<Document<'text>>,
}

impl<'text> Stream<'text> {
    /// The documents that have any content.
    pub fn documents(&self) -> &[Document<'text>] {
        &self.documents
    }

    /// The same, one by one.
    pub fn iter(&self) -> slice::Iter<'_, Document<'text>> {
        self.documents.iter()
    }

    /// The text that was read.
    pub fn text(&self) -> &'text str {
        self.text
    }
}

impl<'a, 'text> IntoIterator for &'a Stream<'text> {
    type Item = &'a Document<'text>;
    type IntoIter = slice::Iter<'a, Document<'text>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
