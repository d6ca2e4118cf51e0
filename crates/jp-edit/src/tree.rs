//! The nodes of every format behind one handle, so that queries and edits are compiled once for all.
#![cfg_attr(not(feature = "unstable"), allow(unreachable_pub))]

#[cfg(feature = "unstable")]
mod shadowed;

use std::borrow::Cow;
use std::ops::Range;

use jp_value::{JsonLike, Kind, Spelling, View};

/// A node of one of the format crates. Of a repeated name, it shows the last copy.
#[derive(Clone, Copy, Debug)]
pub enum Tree<'doc> {
    /// JSON's.
    Json(jp_text::Node<'doc>),
    /// YAML's.
    #[cfg(feature = "yaml")]
    Yaml(jp_yaml::Node<'doc>),
    /// TOML's.
    #[cfg(feature = "toml")]
    Toml(jp_toml::Node<'doc>),
}

/// Evaluates `$body` for whichever node `$tree` holds. Within it, `$wrap` makes a tree of another.
macro_rules! on_node {
    ($tree:expr, |$node:ident $(, $wrap:ident)?| $body:expr) => {
        match $tree {
            Tree::Json($node) => {
                $(let $wrap = Tree::Json;)?
                $body
            }
            #[cfg(feature = "yaml")]
            Tree::Yaml($node) => {
                $(let $wrap = Tree::Yaml;)?
                $body
            }
            #[cfg(feature = "toml")]
            Tree::Toml($node) => {
                $(let $wrap = Tree::Toml;)?
                $body
            }
        }
    };
}

impl<'doc> Tree<'doc> {
    /// What the comment at the end of its line says.
    pub fn comment(self) -> Option<&'doc str> {
        on_node!(self, |node| node.comment())
    }

    /// Where it is written, in the text that its crate has read.
    pub fn span(self) -> Range<usize> {
        on_node!(self, |node| node.span())
    }

    /// The node that has the text of its value, which for an alias is another.
    #[must_use]
    pub fn resolved(self) -> Self {
        #[cfg(feature = "yaml")]
        if let Self::Yaml(node) = self {
            return Self::Yaml(node.target());
        }
        self
    }

    /// Where the name of one of its members is written.
    pub fn name_span(self, name: &str) -> Option<Range<usize>> {
        match self {
            Self::Json(node) => node.member(name).map(|(name, _)| name.as_node().span()),
            #[cfg(feature = "yaml")]
            Self::Yaml(node) => node.name_span(name),
            #[cfg(feature = "toml")]
            Self::Toml(node) => node.name_span(name),
        }
    }
}

/// The name of a member of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub enum Name<'doc> {
    /// One that may have escapes.
    Json(jp_text::Name<'doc>),
    /// Any other.
    Plain(&'doc str),
}

impl<'doc> From<Name<'doc>> for Cow<'doc, str> {
    #[inline]
    fn from(name: Name<'doc>) -> Self {
        match name {
            Name::Json(name) => name.into(),
            Name::Plain(name) => name.into(),
        }
    }
}

impl<'doc> JsonLike<'doc> for Tree<'doc> {
    type Name = Name<'doc>;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        match self {
            Self::Json(node) => node.view().map(Elements::Json, |all| Members::Json(node, all)),
            #[cfg(feature = "yaml")]
            Self::Yaml(node) => node.view().map(Elements::Yaml, Members::Yaml),
            #[cfg(feature = "toml")]
            Self::Toml(node) => node.view().map(Elements::Toml, Members::Toml),
        }
    }

    fn kind(self) -> Kind {
        on_node!(self, |node| node.kind())
    }

    fn as_string(self) -> Option<Cow<'doc, str>> {
        (self.kind() == Kind::String).then(|| on_node!(self, |node| node.as_string()))?
    }

    fn child_count(self) -> usize {
        if matches!(self, Self::Json(node) if node.kind() == Kind::Object) {
            return self.members().map_or(0, Iterator::count);
        }
        on_node!(self, |node| node.child_count())
    }

    fn has_children(self) -> bool {
        on_node!(self, |node| node.has_children())
    }

    fn element(self, index: usize) -> Option<Self> {
        on_node!(self, |node, wrap| node.element(index).map(wrap))
    }

    fn member(self, name: &str) -> Option<(Name<'doc>, Self)> {
        match self {
            Self::Json(node) => node.member(name).map(|it| (Name::Json(it.0), Self::Json(it.1))),
            #[cfg(feature = "yaml")]
            Self::Yaml(node) => node.member(name).map(|it| (Name::Plain(it.0), Self::Yaml(it.1))),
            #[cfg(feature = "toml")]
            Self::Toml(node) => node.member(name).map(|it| (Name::Plain(it.0), Self::Toml(it.1))),
        }
    }

    fn identity(self) -> usize {
        on_node!(self, |node| node.identity())
    }

    fn json_text(self) -> Option<&'doc str> {
        on_node!(self, |node| node.json_text())
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        on_node!(self, |node| node.spelling())
    }
}

/// The elements of a [`Tree`].
#[derive(Debug)]
#[allow(missing_docs, reason = "the variants are those of `Tree`")]
pub enum Elements<'doc> {
    Json(jp_text::Elements<'doc>),
    #[cfg(feature = "yaml")]
    Yaml(jp_yaml::Elements<'doc>),
    #[cfg(feature = "toml")]
    Toml(jp_toml::Elements<'doc>),
}

impl<'doc> Iterator for Elements<'doc> {
    type Item = Tree<'doc>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Json(rest) => rest.next().map(Tree::Json),
            #[cfg(feature = "yaml")]
            Self::Yaml(rest) => rest.next().map(Tree::Yaml),
            #[cfg(feature = "toml")]
            Self::Toml(rest) => rest.next().map(Tree::Toml),
        }
    }
}

/// The members of a [`Tree`].
#[derive(Debug)]
#[allow(missing_docs, reason = "the variants are those of `Tree`")]
pub enum Members<'doc> {
    Json(jp_text::Node<'doc>, jp_text::Members<'doc>),
    #[cfg(feature = "yaml")]
    Yaml(jp_yaml::Members<'doc>),
    #[cfg(feature = "toml")]
    Toml(jp_toml::Members<'doc>),
}

impl<'doc> Iterator for Members<'doc> {
    type Item = (Name<'doc>, Tree<'doc>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Json(object, rest) => {
                let is_last_copy = |(name, value): &(jp_text::Name<'_>, jp_text::Node<'_>)| {
                    let last = object.member(&Cow::from(*name));
                    last.is_none_or(|(_, last)| last.identity() == value.identity())
                };
                rest.find(is_last_copy).map(|it| (Name::Json(it.0), Tree::Json(it.1)))
            }
            #[cfg(feature = "yaml")]
            Self::Yaml(rest) => rest.next().map(|it| (Name::Plain(it.0), Tree::Yaml(it.1))),
            #[cfg(feature = "toml")]
            Self::Toml(rest) => rest.next().map(|it| (Name::Plain(it.0), Tree::Toml(it.1))),
        }
    }
}
