//! YAML and TOML behind one handle, so that each command is compiled once for both.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use jp_eval::Query;
use jp_text::Document;
use jp_value::{JsonLike, Kind, Spelling, View};

use crate::failure::{Failure, Result};

/// One thing or the other, by format.
#[derive(Clone, Copy)]
pub(crate) enum Either<Yaml, Toml> {
    Yaml(Yaml),
    Toml(Toml),
}

/// A node of a YAML or TOML document.
pub(crate) type Tree<'doc> = Either<jp_yaml::Node<'doc>, jp_toml::Node<'doc>>;

/// Evaluates `$body` for whichever `$either` holds. Within it, `$wrap` makes a [`Tree`] of a node.
macro_rules! on_either {
    ($either:expr, |$it:ident $(, $wrap:ident)?| $body:expr) => {
        match $either {
            Either::Yaml($it) => {
                $(let $wrap = Tree::Yaml;)?
                $body
            }
            Either::Toml($it) => {
                $(let $wrap = Tree::Toml;)?
                $body
            }
        }
    };
}

impl Tree<'_> {
    /// How many bytes its text has.
    pub(crate) fn size(self) -> usize {
        on_either!(self, |node| node.span().len())
    }

    /// Where its text starts.
    pub(crate) fn offset(self) -> usize {
        on_either!(self, |node| node.span().start)
    }

    /// Calls `work` with this value as a JSON document.
    pub(crate) fn as_json(self, work: impl FnOnce(&Document<'_>) -> Result) -> Result {
        let text = jp_text::to_string(self);
        work(&Document::parse(&text).map_err(|error| Failure::new(error.kind()))?)
    }

    /// Tells the user, once, if what `query` and then `selects` print of this document has a number
    /// that other readers take for octal.
    pub(crate) fn warn_of_leading_zero(self, query: &Query, selects: &[Query], enough: usize) {
        if self.leading_zero().is_none() {
            return;
        }
        for found in query.iter_values(self).take(enough).flatten() {
            let selected = selects.iter().flat_map(|select| select.iter_values(found).flatten());
            selected.chain(selects.is_empty().then_some(found)).for_each(Self::warn_if_octal);
        }
    }

    /// The same, for printing this node.
    pub(crate) fn warn_if_octal(self) {
        if let Some(number) =
            self.leading_zero().filter(|_| !HAS_WARNED.swap(true, Ordering::Relaxed))
        {
            Failure::new(format_args!("warning: {number} is read as decimal, as YAML 1.2 says"))
                .hint("to Kubernetes and PyYAML it is octal; --from yaml-1.1 reads it as they do")
                .tell();
        }
    }

    fn leading_zero(self) -> Option<String> {
        let Self::Yaml(root) = self else { return None };
        let mut pending = Vec::from_iter((!HAS_WARNED.load(Ordering::Relaxed)).then_some(root));
        while let Some(node) = pending.pop() {
            if node.has_leading_zero() {
                return Some(node.spelling()?.text.into_owned());
            }
            let first = pending.len();
            pending.extend(node.elements().into_iter().flatten());
            pending.extend(node.members().into_iter().flatten().map(|(_, child)| child));
            pending[first..].reverse();
        }
        None
    }
}

static HAS_WARNED: AtomicBool = AtomicBool::new(false);

type Elements<'doc> = Either<jp_yaml::Elements<'doc>, jp_toml::Elements<'doc>>;
type Members<'doc> = Either<jp_yaml::Members<'doc>, jp_toml::Members<'doc>>;

impl<'doc> JsonLike<'doc> for Tree<'doc> {
    type Name = &'doc str;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        match self {
            Self::Yaml(node) => node.view().map(Either::Yaml, Either::Yaml),
            Self::Toml(node) => node.view().map(Either::Toml, Either::Toml),
        }
    }

    fn kind(self) -> Kind {
        on_either!(self, |node| node.kind())
    }

    fn as_string(self) -> Option<Cow<'doc, str>> {
        (self.kind() == Kind::String).then(|| on_either!(self, |node| node.as_string()))?
    }

    fn child_count(self) -> usize {
        on_either!(self, |node| node.child_count())
    }

    fn has_children(self) -> bool {
        self.child_count() > 0
    }

    fn element(self, index: usize) -> Option<Self> {
        on_either!(self, |node, wrap| node.element(index).map(wrap))
    }

    fn member(self, name: &str) -> Option<(&'doc str, Self)> {
        on_either!(self, |node, wrap| node.member(name).map(|(name, value)| (name, wrap(value))))
    }

    fn identity(self) -> usize {
        on_either!(self, |node| node.identity())
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        on_either!(self, |node| node.spelling())
    }
}

impl<'doc> Iterator for Elements<'doc> {
    type Item = Tree<'doc>;

    fn next(&mut self) -> Option<Self::Item> {
        on_either!(self, |rest, wrap| rest.next().map(wrap))
    }
}

impl<'doc> Iterator for Members<'doc> {
    type Item = (&'doc str, Tree<'doc>);

    fn next(&mut self) -> Option<Self::Item> {
        on_either!(self, |rest, wrap| rest.next().map(|(name, value)| (name, wrap(value))))
    }
}
