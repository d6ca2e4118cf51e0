//! Options, and buffers that outlive a document.

use std::borrow::Cow;
use std::fmt;

use crate::index::{Entry, MAX_SIZE, Summary};
use crate::scan::{self, Buffers, Options, Scan};
use crate::{Document, Error, ErrorKind, Input, Scanner};

/// Reads one document after another with the same options and the same memory.
///
/// ```
/// use jp_text::{JsonLike, Parser};
///
/// let mut parser = Parser::new().allow_comments(true);
/// for text in ["[1, 2, /* and */ 3]", "[4, 5, 6,]"] {
///     assert_eq!(parser.parse(text)?.root().child_count(), 3);
/// }
/// # Ok::<(), jp_text::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Parser {
    options: Options,
    buffers: Buffers,
}

impl Parser {
    /// A parser for RFC 8259 and nothing more.
    pub fn new() -> Self {
        let options = Options { comments: false, max_size: MAX_SIZE, scanner: Scanner::detect() };
        Self { options, buffers: Buffers::default() }
    }

    /// Whether to accept `//` and `/* */` comments and trailing commas, as in `tsconfig.json`. It
    /// costs nothing on a document that has none.
    pub fn allow_comments(mut self, allow: bool) -> Self {
        self.options.comments = allow;
        self
    }

    /// Lowers the limit on the bytes of one document. It is never above its default, `u32::MAX`.
    pub fn max_size(mut self, bytes: usize) -> Self {
        self.options.max_size = bytes.min(MAX_SIZE);
        self
    }

    /// Uses `scanner` in place of the fastest one.
    pub fn scanner(mut self, scanner: Scanner) -> Self {
        self.options.scanner = scanner;
        self
    }

    /// Validates and indexes a text that is exactly one document.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it is too large.
    pub fn parse<'a>(
        &'a mut self,
        text: &'a (impl AsRef<[u8]> + ?Sized),
    ) -> Result<Document<'a>, Error> {
        let (text, summary) = self.scan_whole(text.as_ref())?;
        Ok(self.lend(text, summary))
    }

    /// Like [`parse`](Self::parse), for a document that is to outlive the parser.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn into_document(
        mut self,
        text: &(impl AsRef<[u8]> + ?Sized),
    ) -> Result<Document<'_>, Error> {
        let (text, summary) = self.scan_whole(text.as_ref())?;
        self.buffers.entries.truncate(summary.entries);
        Ok(Document::new(text, Cow::Owned(self.buffers.entries), summary))
    }

    /// Reads the first document of a stream, such as JSON Lines, at a cost that does not depend on
    /// what follows it. Gives `None` if there is nothing but whitespace and comments.
    ///
    /// The document's [`text`](Document::text) runs from the start of `bytes` to the end of the
    /// value, so its length is where the next call begins.
    ///
    /// ```
    /// use jp_text::{ErrorKind, Input, Parser};
    ///
    /// let mut parser = Parser::new();
    /// let mut rest = "{\"id\": 1}\n{\"id\": 2} [3]\n{\"id\"";
    /// let mut values = Vec::new();
    /// let error = loop {
    ///     match parser.parse_next(rest, Input::Partial) {
    ///         Ok(Some(document)) => {
    ///             values.push(document.root().to_string());
    ///             rest = &rest[document.text().len()..];
    ///         }
    ///         other => break other.unwrap_err(),
    ///     }
    /// };
    /// assert_eq!(values, [r#"{"id":1}"#, r#"{"id":2}"#, "[3]"]);
    /// assert_eq!(error.kind(), &ErrorKind::UnexpectedEnd);
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::UnexpectedEnd`] if the bytes stop short: call again when there are more. Any
    /// other error is final. Positions count from the start of `bytes`.
    #[inline]
    pub fn parse_next<'a>(
        &'a mut self,
        bytes: &'a (impl AsRef<[u8]> + ?Sized),
        input: Input,
    ) -> Result<Option<Document<'a>>, Error> {
        let found = Scan::new(bytes.as_ref(), input, self.options).first(&mut self.buffers)?;
        Ok(found.map(|(text, summary)| self.lend(text, summary)))
    }

    /// Reads many short documents of a stream in one pass, which is faster than a call of
    /// [`parse_next`](Self::parse_next) for each. It is at its best on some tens of kilobytes.
    ///
    /// It takes only plain arrays and objects, and may stop after any of them or before the first. Whatever
    /// it leaves, which includes every fault, is for `parse_next`.
    ///
    /// ```
    /// use jp_text::{Input, Parser};
    ///
    /// let (mut parser, mut rest, mut values) = (Parser::new(), "{\"id\": 1}\n[2]\n3\n[4]", vec![]);
    /// while let Some(document) = parser.parse_next(rest, Input::Complete)? {
    ///     values.push(document.root().to_string());
    ///     rest = &rest[document.text().len()..];
    ///     for (blanks, document) in parser.parse_many(rest) {
    ///         values.push(document.root().to_string());
    ///         rest = &rest[blanks.len() + document.text().len()..];
    ///     }
    /// }
    /// assert_eq!(values, [r#"{"id":1}"#, "[2]", "3", "[4]"]);
    /// # Ok::<(), jp_text::Error>(())
    /// ```
    pub fn parse_many<'p, 'text: 'p>(
        &'p mut self,
        bytes: &'text (impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = (&'text str, Document<'p>)> {
        let (text, summary) =
            scan::many(bytes.as_ref(), self.options, &mut self.buffers).unwrap_or_default();
        let (mut entries, mut end) = (&mut self.buffers.entries[..summary.entries], 0);
        std::iter::from_fn(move || {
            let root = *entries.first()?;
            let own = entries.split_off_mut(..root.extent())?;
            let blanks = &text[end..root.start()];
            end = own.last()?.start() + 1;
            for entry in &mut *own {
                entry.move_back(root.start());
            }
            Some((blanks, Document::new(&text[root.start()..end], Cow::Borrowed(own), summary)))
        })
    }

    /// One with the same options, for when this one's memory is lent.
    #[cfg(feature = "query")]
    pub(crate) fn without_buffers(&self) -> Self {
        Self { options: self.options, buffers: Buffers::default() }
    }

    #[cfg(feature = "query")]
    pub(crate) fn allows_comments(&self) -> bool {
        self.options.comments
    }

    fn scan_whole<'a>(&mut self, text: &'a [u8]) -> Result<(&'a str, Summary), Error> {
        if text.len() > self.options.max_size {
            return Err(Error::new(ErrorKind::SizeLimit(self.options.max_size), text, 0));
        }
        // Most indexes are smaller than their text, and pages that stay untouched cost nothing.
        let entries = &mut self.buffers.entries;
        _ = entries.try_reserve((text.len() / size_of::<Entry>()).saturating_sub(entries.len()));
        Scan::new(text, Input::Complete, self.options).only(&mut self.buffers)
    }

    #[inline]
    fn lend<'a>(&'a self, text: &'a str, summary: Summary) -> Document<'a> {
        Document::new(text, Cow::Borrowed(&self.buffers.entries[..summary.entries]), summary)
    }
}

impl<'text> Document<'text> {
    /// Validates and indexes a string or bytes, per RFC 8259. A [`Parser`] has options, reads
    /// streams and reuses its memory.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it has 4 GiB or more.
    pub fn parse(text: &'text (impl AsRef<[u8]> + ?Sized)) -> Result<Self, Error> {
        Parser::new().into_document(text)
    }
}

impl Default for Parser {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("options", &self.options).finish_non_exhaustive()
    }
}
