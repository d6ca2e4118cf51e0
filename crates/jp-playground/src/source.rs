//! A text that has been read, and is kept while the query changes.

use std::fmt::Display;
use std::ops::Range;

use jp_text::{Input, Parser};
use jp_value::JsonLike;
use serde::{Deserialize, Serialize};

use crate::offsets::Offsets;
use crate::problem::{Fix, Part, Problem};
use crate::text_node::TextNode;

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    Json,
    Yaml,
    Toml,
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Yaml => "yaml",
            Self::Toml => "toml",
        }
    }

    /// The format in which `text` is arrays or objects.
    pub(crate) fn guess(text: &str) -> Option<Self> {
        let fits = |format: &Self| {
            // Most mistakes in JSON are valid YAML, and would go unnoticed.
            (*format != Self::Yaml || !looks_like_json(text))
                && Documents::parse(text, *format, Part::Document)
                    .is_ok_and(|documents| documents.roots().any(|root| root.node.has_children()))
        };
        [Self::Json, Self::Toml, Self::Yaml].into_iter().find(fits)
    }
}

pub(crate) fn looks_like_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '[', '/'])
}

pub(crate) enum Documents<'text> {
    /// Each with the byte at which its text starts.
    Json(Vec<(usize, jp_text::Document<'text>)>),
    Yaml(jp_yaml::Stream<'text>),
    Toml(jp_toml::Document<'text>),
}

/// The root of one of a text's documents.
#[derive(Clone, Copy)]
pub(crate) struct Root<'doc> {
    pub(crate) node: TextNode<'doc>,
    /// Counted from 1, if there are several.
    pub(crate) number: Option<usize>,
    /// The byte of the text from which its spans count.
    base: usize,
}

impl Root<'_> {
    pub(crate) fn in_text(&self, span: Range<usize>) -> Range<usize> {
        self.base + span.start..self.base + span.end
    }
}

impl<'text> Documents<'text> {
    /// Reads `text` as the command reads a file with the extension of `format`.
    pub(crate) fn parse(text: &'text str, format: Format, part: Part) -> Result<Self, Problem> {
        let problem = |kind: &dyn Display, at| Problem::new(part, kind).at(text, at..at);
        match format {
            Format::Json => json_documents(text)
                .map(Self::Json)
                .map_err(|(start, error)| problem(error.kind(), start + error.offset())),
            Format::Yaml => jp_yaml::Stream::parse(text)
                .map(Self::Yaml)
                .map_err(|error| problem(error.kind(), error.offset())),
            Format::Toml => jp_toml::Document::parse(text)
                .map(Self::Toml)
                .map_err(|error| problem(error.kind(), error.offset())),
        }
    }

    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Json(documents) => documents.len(),
            Self::Yaml(stream) => stream.documents().len(),
            Self::Toml(_) => 1,
        }
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Root<'_>> {
        (0..self.count()).map(|index| {
            let (base, node) = match self {
                Self::Json(all) => (all[index].0, TextNode::Json(all[index].1.root())),
                Self::Yaml(stream) => (0, TextNode::Yaml(stream.documents()[index].root())),
                Self::Toml(only) => (0, TextNode::Toml(only.root())),
            };
            Root { node, number: (self.count() > 1).then_some(index + 1), base }
        })
    }
}

/// Any number of documents, with comments. An error comes with the byte from which it counts.
fn json_documents(
    text: &str,
) -> Result<Vec<(usize, jp_text::Document<'_>)>, (usize, jp_text::Error)> {
    let parser = || Parser::new().allow_comments(true);
    let (mut scout, mut documents) = (parser(), Vec::new());
    let mut start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    // What the scout finds borrows its memory, so each document is read again for keeping.
    while let Some(found) =
        scout.parse_next(&text[start..], Input::Complete).map_err(|error| (start, error))?
    {
        let own = &text[start..][..found.text().len()];
        documents.push((start, parser().into_document(own).map_err(|error| (start, error))?));
        start += own.len();
    }
    Ok(documents)
}

self_cell::self_cell!(
    struct Parsed {
        owner: String,
        #[covariant]
        dependent: Documents,
    }
);

pub(crate) struct Source {
    parsed: Parsed,
    offsets: Offsets,
}

impl Source {
    pub(crate) fn read(text: String, format: Format) -> Result<Self, Problem> {
        let offsets = Offsets::of(&text);
        let parsed = Parsed::try_new(text, |text| {
            Documents::parse(text, format, Part::Document)
                .map_err(|problem| problem.fix(Format::guess(text).map(Fix::Format)))
        });
        Ok(Self { parsed: parsed?, offsets })
    }

    pub(crate) fn text(&self) -> &str {
        self.parsed.borrow_owner()
    }

    pub(crate) fn documents(&self) -> &Documents<'_> {
        self.parsed.borrow_dependent()
    }

    pub(crate) fn format(&self) -> Format {
        match self.documents() {
            Documents::Json(_) => Format::Json,
            Documents::Yaml(_) => Format::Yaml,
            Documents::Toml(_) => Format::Toml,
        }
    }

    /// These bytes as the editor's positions.
    pub(crate) fn positions(&self, bytes: Range<usize>) -> [usize; 2] {
        self.offsets.span(self.text(), bytes)
    }

    pub(crate) fn byte_at(&self, position: usize) -> usize {
        self.offsets.byte(self.text(), position)
    }
}
