//! The options of reading, and the documents of a text one by one.

use std::fmt;
use std::iter::FusedIterator;

use crate::load::Loader;
use crate::{Document, Error, ErrorKind, Schema, Stream};

/// Reads YAML with options. [`Document::parse`] and [`Stream::parse`] use the defaults.
///
/// ```
/// use jp_yaml::{JsonLike, Parser, Schema};
///
/// let document = Parser::new().schema(Schema::Yaml1_1).parse("yes")?;
/// assert_eq!(document.root().as_bool(), Some(true));
/// # Ok::<(), jp_yaml::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Parser {
    schema: Schema,
}

impl Parser {
    /// A parser for YAML 1.2.
    pub fn new() -> Self {
        Self::default()
    }

    /// How scalars without quotes get their type.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = schema;
        self
    }

    /// Reads a text of one document. One that has none, only comments perhaps, reads as null.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it has a second document.
    pub fn parse(self, text: &str) -> Result<Document<'_>, Error> {
        let mut documents = self.documents(text);
        let document =
            documents.next().unwrap_or_else(|| Ok(Document::blank(text, self.schema)))?;
        match documents.next().transpose()? {
            Some(second) => Err(Error::new(ErrorKind::SeveralDocuments, text, second.span.start)),
            None => Ok(Document { span: 0..text.len(), ..document }),
        }
    }

    /// Reads a text of any number of documents.
    ///
    /// # Errors
    ///
    /// The first fault in the text.
    pub fn parse_stream(self, text: &str) -> Result<Stream<'_>, Error> {
        let documents = self.documents(text).collect::<Result<_, _>>()?;
        Ok(Stream { text, schema: self.schema, documents })
    }

    /// Reads each document when it is asked for. Empty ones are passed over, and a fault is the last
    /// item.
    pub fn documents(self, text: &str) -> Documents<'_> {
        Documents(Some(Loader::new(text, self.schema)))
    }
}

impl<'text> Document<'text> {
    /// Reads a text of one document, by YAML 1.2. One that has none, only comments perhaps, reads as
    /// null. A [`Stream`] reads several, and a [`Parser`] has options.
    ///
    /// # Errors
    ///
    /// The first fault in the text, or that it has a second document.
    pub fn parse(text: &'text str) -> Result<Self, Error> {
        Parser::new().parse(text)
    }
}

impl<'text> Stream<'text> {
    /// Reads a text by YAML 1.2. A [`Parser`] has options, and can read one document at a time.
    ///
    /// # Errors
    ///
    /// The first fault in the text.
    pub fn parse(text: &'text str) -> Result<Self, Error> {
        Parser::new().parse_stream(text)
    }
}

/// The documents of a text, from [`Parser::documents`].
pub struct Documents<'text>(Option<Loader<'text>>);

impl<'text> Iterator for Documents<'text> {
    type Item = Result<Document<'text>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.0.as_mut()?.next_document().transpose();
        self.0.take_if(|_| !matches!(next, Some(Ok(_))));
        next
    }
}

impl FusedIterator for Documents<'_> {}

impl fmt::Debug for Documents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").finish_non_exhaustive()
    }
}
