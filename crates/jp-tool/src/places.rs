//! Where in its file each match is written, for `--line-number`.

use std::borrow::Cow;

use jp_edit::Tree;
use jp_eval::Selection;
use jp_layout::{Milestones, Position};

use crate::output::printer::Printable;

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) position: Position,
    /// Counted from 1.
    pub(crate) document: usize,
}

/// The place of a byte, by the offsets that the nodes of one document give.
pub(crate) type Places<'a> = &'a dyn Fn(usize) -> Place;

impl Place {
    /// What [`Self::fields`] are called.
    pub(crate) const NAMES: [&str; 3] = ["line", "column", "document"];

    /// Where the value starts, or a selected name.
    pub(crate) fn of<'doc>(
        found: &Selection<'doc, impl Printable<'doc>>,
        places: Places<'_>,
    ) -> Self {
        let (Selection::Node(node) | Selection::Name(node)) = found;
        let value = node.value().tree();
        let name = || name_start(node.parent()?.value().tree(), node.key()?.as_name()?, value);
        let name = matches!(found, Selection::Name(_)).then(name).flatten();
        places(name.unwrap_or_else(|| value_start(value)))
    }

    pub(crate) fn fields(self) -> impl Iterator<Item = (&'static str, usize)> {
        Self::NAMES.into_iter().zip([self.position.line(), self.position.column(), self.document])
    }
}

/// The value of an alias is where its text is.
pub(crate) fn value_start(value: Tree<'_>) -> usize {
    value.resolved().span().start
}

pub(crate) fn name_start(object: Tree<'_>, name: &str, value: Tree<'_>) -> Option<usize> {
    match value {
        Tree::Json(value) => Some(value.name_start()),
        _ => object.name_span(name).map(|span| span.start),
    }
}

/// A stretch of a file, in which any byte's position takes constant time.
pub(crate) struct Ruler<'a> {
    text: Cow<'a, [u8]>,
    /// How many bytes at the start of the text are not the file's.
    lead: usize,
    /// Where the rest is.
    start: Position,
    milestones: Milestones,
}

impl<'a> Ruler<'a> {
    pub(crate) fn new(text: Cow<'a, [u8]>, lead: usize, start: Position) -> Self {
        Self { text, lead, start, milestones: Milestones::default() }
    }

    pub(crate) fn place(&self, offset: usize, document: usize) -> Place {
        let within = self.milestones.position(
            &self.text[self.lead..],
            offset.clamp(self.lead, self.text.len()) - self.lead,
        );
        Place { position: self.start + within, document }
    }
}
