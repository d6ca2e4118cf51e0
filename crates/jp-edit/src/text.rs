//! A text that has been read, in any format and with any number of documents.

pub(crate) mod front_matter;
mod json;
#[cfg(feature = "unstable")]
pub(crate) mod visit;

use std::ops::Range;

use jp_eval::Query;

use crate::error::Result;
use crate::position::Source;
use crate::tree::Tree;
use crate::{Error, ErrorKind, Format, Match, Node, Position};

/// A text with the place of each of its values. It borrows the text, and never changes.
#[derive(Debug)]
pub struct Text<'text> {
    source: Source<'text>,
    format: Format,
    /// The part that holds the documents: all but a byte-order mark, or the front matter.
    pub(crate) body: Range<usize>,
    pub(crate) documents: Documents<'text>,
}

/// What a format's crate has made of a body.
#[derive(Debug)]
pub(crate) enum Documents<'text> {
    /// Each with the byte of the body at which its text starts.
    Json(Vec<(usize, jp_text::Document<'text>)>),
    #[cfg(feature = "yaml")]
    Yaml(jp_yaml::Stream<'text>, jp_yaml::Parser),
    #[cfg(feature = "toml")]
    Toml(Box<jp_toml::Document<'text>>),
}

/// A syntax error, and its offset in a body.
pub(crate) type Fault = (ErrorKind, usize);

impl<'text> Text<'text> {
    /// Reads all documents of `source`.
    ///
    /// # Errors
    ///
    /// The first fault in the text, with its position.
    pub fn parse(source: &'text str, format: Format) -> Result<Self> {
        let source = Source::new(source);
        let whole = source.start..source.text.len();
        let (body, documents) = match format {
            Format::FrontMatter => front_matter::read(source.text, whole),
            _ => (whole.clone(), Documents::parse(&source.text[whole], format)),
        };
        let documents = documents.map_err(|(kind, at)| source.error(kind, body.start + at))?;
        Ok(Self { source, format, body, documents })
    }

    /// Reads the document that a string holds, in the format that [`Format::of_text`] finds.
    pub(crate) fn in_string(string: &'text str) -> Result<Self> {
        Ok(Self::guessed(string).map_err(ErrorKind::Inside)?.ok_or(ErrorKind::NothingInside)?)
    }

    /// The text that was read.
    pub fn as_str(&self) -> &'text str {
        self.source.text
    }

    /// The format that it was read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The top-level value of each document. Queries, query sets and diffs run on these as they are.
    pub fn documents(&self) -> impl ExactSizeIterator<Item = Node<'_>> + DoubleEndedIterator {
        (0..self.documents.count()).map(|index| self.root(index))
    }

    /// What `query` selects in each document, in order.
    ///
    /// # Errors
    ///
    /// If the query fails.
    pub fn nodes(&self, query: &Query) -> Result<Vec<Match<'_>>> {
        let mut matches = Vec::new();
        for root in self.documents() {
            let found = Match::find(query, root, &mut matches);
            found.map_err(|error| self.in_document(error, root.document()))?;
        }
        Ok(matches)
    }

    /// The line and column of a byte. The first call counts the lines, and any other takes constant time.
    pub fn position(&self, offset: usize) -> Position {
        self.source.position(offset)
    }

    pub(crate) fn root(&self, index: usize) -> Node<'_> {
        Node::root(&self.source, index, self.base(index), self.documents.root(index))
    }

    /// The byte from which the spans of a document's nodes count.
    pub(crate) fn base(&self, index: usize) -> usize {
        match &self.documents {
            Documents::Json(all) => self.body.start + all[index].0,
            #[cfg(any(feature = "toml", feature = "yaml"))]
            _ => self.body.start,
        }
    }

    /// The byte at which the text of a document starts, if there are several.
    fn start(&self, index: usize) -> Option<usize> {
        Some(match &self.documents {
            all if all.count() < 2 || index >= all.count() => return None,
            #[cfg(feature = "yaml")]
            Documents::Yaml(stream, _) => self.body.start + stream.documents()[index].span().start,
            _ => self.root(index).span().start,
        })
    }

    /// Tells `error` where its document starts, if there are several.
    pub(crate) fn in_document(&self, error: Error, index: usize) -> Error {
        self.start(index).into_iter().fold(error, |it, start| it.at(start, self.position(start)))
    }
}

impl<'text> Documents<'text> {
    pub(crate) fn parse(body: &'text str, format: Format) -> Result<Self, Fault> {
        #[cfg(feature = "yaml")]
        if let Some(parser) = yaml_parser(format) {
            return Self::yaml(body, parser);
        }
        match format {
            #[cfg(feature = "toml")]
            Format::Toml => jp_toml::Document::parse(body)
                .map(|document| Self::Toml(Box::new(document)))
                .map_err(|error| (ErrorKind::Toml(error.kind().clone()), error.offset())),
            _ => json::read(body, format).map(Self::Json),
        }
    }

    /// Reads another `body` in the same format.
    #[cfg(any(feature = "toml", feature = "yaml"))]
    pub(crate) fn parse_alike<'new>(&self, body: &'new str) -> Result<Documents<'new>, Fault> {
        match self {
            Self::Json(_) => Documents::parse(body, Format::AnyJson),
            #[cfg(feature = "yaml")]
            Self::Yaml(_, parser) => Documents::yaml(body, *parser),
            #[cfg(feature = "toml")]
            Self::Toml(_) => Documents::parse(body, Format::Toml),
        }
    }

    #[cfg(feature = "yaml")]
    fn yaml(body: &'text str, parser: jp_yaml::Parser) -> Result<Self, Fault> {
        let stream = parser.parse_stream(body).map(|stream| Self::Yaml(stream, parser));
        stream.map_err(|error| (ErrorKind::Yaml(error.kind().clone()), error.offset()))
    }

    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Json(all) => all.len(),
            #[cfg(feature = "yaml")]
            Self::Yaml(stream, _) => stream.documents().len(),
            #[cfg(feature = "toml")]
            Self::Toml(_) => 1,
        }
    }

    pub(crate) fn root(&self, index: usize) -> Tree<'_> {
        match self {
            Self::Json(all) => Tree::Json(all[index].1.root()),
            #[cfg(feature = "yaml")]
            Self::Yaml(stream, _) => Tree::Yaml(stream.documents()[index].root()),
            #[cfg(feature = "toml")]
            Self::Toml(only) => Tree::Toml(only.root()),
        }
    }
}

#[cfg(feature = "yaml")]
fn yaml_parser(format: Format) -> Option<jp_yaml::Parser> {
    let schema = match format {
        Format::Yaml => jp_yaml::Schema::Core,
        Format::Yaml1_1 => jp_yaml::Schema::Yaml1_1,
        _ => return None,
    };
    Some(jp_yaml::Parser::new().schema(schema))
}
