//! The three formats behind one handle, so that queries and edits are compiled once for all.

use std::borrow::Cow;
use std::ops::Range;

use jp_value::{JsonLike, Kind, Spelling, View};

#[derive(Clone, Copy)]
pub(crate) enum TextNode<'doc> {
    Json(jp_text::Node<'doc>),
    Yaml(jp_yaml::Node<'doc>),
    Toml(jp_toml::Node<'doc>),
}

/// Evaluates `$body` for whichever node `$any` holds. Within it, `$wrap` makes a handle of another.
macro_rules! on_node {
    ($any:expr, |$node:ident $(, $wrap:ident)?| $body:expr) => {
        match $any {
            TextNode::Json($node) => {
                $(let $wrap = TextNode::Json;)?
                $body
            }
            TextNode::Yaml($node) => {
                $(let $wrap = TextNode::Yaml;)?
                $body
            }
            TextNode::Toml($node) => {
                $(let $wrap = TextNode::Toml;)?
                $body
            }
        }
    };
}

impl TextNode<'_> {
    /// From its first byte to its last.
    pub(crate) fn span(self) -> Range<usize> {
        on_node!(self, |node| node.span())
    }

    /// The parts of that which are its own.
    pub(crate) fn own_spans(self) -> Vec<Range<usize>> {
        if let Self::Toml(node) = self { node.own_spans().collect() } else { vec![self.span()] }
    }

    /// Where the name of one of its members is.
    pub(crate) fn name_span(self, name: &str) -> Option<Range<usize>> {
        match self {
            Self::Json(node) => node.member(name).map(|(name, _)| name.as_node().span()),
            Self::Yaml(node) => node.name_span(name),
            Self::Toml(node) => node.name_span(name),
        }
    }
}

impl<'doc> JsonLike<'doc> for TextNode<'doc> {
    type Name = Cow<'doc, str>;
    type Elements = Box<dyn Iterator<Item = Self> + 'doc>;
    type Members = Box<dyn Iterator<Item = (Self::Name, Self)> + 'doc>;

    const MAY_REPEAT_NAMES: bool = true;
    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        on_node!(self, |node, wrap| node.view().map(
            |elements| Box::new(elements.map(wrap)) as _,
            |members| Box::new(members.map(move |(name, it)| (name.into(), wrap(it)))) as _,
        ))
    }

    fn kind(self) -> Kind {
        on_node!(self, |node| node.kind())
    }

    fn child_count(self) -> usize {
        on_node!(self, |node| node.child_count())
    }

    fn has_children(self) -> bool {
        on_node!(self, |node| node.has_children())
    }

    fn element(self, index: usize) -> Option<Self> {
        on_node!(self, |node, wrap| node.element(index).map(wrap))
    }

    fn member(self, name: &str) -> Option<(Self::Name, Self)> {
        on_node!(self, |node, wrap| node.member(name).map(|(name, it)| (name.into(), wrap(it))))
    }

    fn identity(self) -> usize {
        on_node!(self, |node| node.identity())
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        on_node!(self, |node| node.spelling())
    }
}
