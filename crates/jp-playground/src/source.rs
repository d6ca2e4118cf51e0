//! A text that has been read, and is kept while the query changes.

use std::ops::Range;

use jp_edit::{Node, Text, Tree};

use crate::file::{File, Syntax};
use crate::offsets::Offsets;
use crate::problem::{Fix, Part, Problem};

self_cell::self_cell!(
    struct Parsed {
        owner: String,
        #[covariant]
        dependent: Text,
    }
);

pub(crate) struct Source {
    parsed: Parsed,
    offsets: Offsets,
    pub(crate) file: File,
}

/// The root of one of a text's documents, as the type for which edits have compiled the queries' walk.
#[derive(Clone, Copy)]
pub(crate) struct Root<'doc> {
    pub(crate) node: Tree<'doc>,
    /// Counted from 1, if there are several.
    pub(crate) number: Option<usize>,
    /// The byte of the text from which its spans count.
    base: usize,
}

impl<'doc> Root<'doc> {
    pub(crate) fn all(text: &'doc Text<'_>) -> impl Iterator<Item = Self> {
        let are_several = text.documents().len() > 1;
        let root = move |(number, (node, base))| Self {
            node,
            number: are_several.then_some(number),
            base,
        };
        (1..).zip(text.documents().map(Node::tree)).map(root)
    }

    pub(crate) fn in_text(&self, span: Range<usize>) -> Range<usize> {
        self.base + span.start..self.base + span.end
    }
}

/// The parts of a node's span that are its own. TOML's tables interleave.
pub(crate) fn own_spans(node: Tree<'_>) -> Vec<Range<usize>> {
    if let Tree::Toml(node) = node { node.own_spans().collect() } else { vec![node.span()] }
}

impl Source {
    pub(crate) fn read(text: String, file: File) -> Result<Self, Problem> {
        let offsets = Offsets::of(&text);
        let parsed = Parsed::try_new(text, |text| {
            Text::parse(text, file.format).map_err(|error| {
                let (chosen, likely) = (Syntax::from(file.format), Syntax::of(text, file.format));
                let is_other = likely != chosen && chosen != Syntax::FrontMatter;
                Problem::in_text(Part::Document, text, &error)
                    .fix(is_other.then_some(Fix::Format(likely)))
            })
        });
        Ok(Self { parsed: parsed?, offsets, file })
    }

    pub(crate) fn text(&self) -> &Text<'_> {
        self.parsed.borrow_dependent()
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Root<'_>> {
        Root::all(self.text())
    }

    /// These bytes as the editor's positions.
    pub(crate) fn positions(&self, bytes: Range<usize>) -> [usize; 2] {
        self.offsets.span(self.text().as_str(), bytes)
    }

    pub(crate) fn byte_at(&self, position: usize) -> usize {
        self.offsets.byte(self.text().as_str(), position)
    }
}
