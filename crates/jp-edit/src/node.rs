//! The handle to one value of a text, which knows where it is written.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, Range};

use jp_eval::{Key, NormalizedPath, Query, Selection};
use jp_value::{JsonLike, Kind, Spelling, View};
use serde::de::DeserializeOwned;

use crate::error::Result;
use crate::position::Source;
use crate::tree::{self, Name, Tree};
use crate::{Error, ErrorKind, Position};

/// One value of a [`Text`](crate::Text). Read it through [`JsonLike`], or query it. It displays as compact JSON.
///
/// A value that is reached through a YAML alias is where its text is, at the anchor.
#[derive(Clone, Copy)]
pub struct Node<'doc> {
    source: &'doc Source<'doc>,
    document: usize,
    /// The byte from which the spans of its document count.
    base: usize,
    root: Tree<'doc>,
    tree: Tree<'doc>,
    /// The object that it is a member of, and its name there.
    member: Option<(Tree<'doc>, Name<'doc>)>,
}

impl<'doc> Node<'doc> {
    pub(crate) fn root(
        source: &'doc Source<'doc>,
        document: usize,
        base: usize,
        tree: Tree<'doc>,
    ) -> Self {
        Self { source, document, base, root: tree, tree, member: None }
    }

    /// The index of its document, counted from zero.
    pub fn document(self) -> usize {
        self.document
    }

    /// Where it is written, in bytes of the whole text. A TOML table without braces reaches from the
    /// first line that names it to the last line within it.
    pub fn span(self) -> Range<usize> {
        self.in_text(self.tree.resolved().span())
    }

    /// The line and column at which it starts.
    pub fn position(self) -> Position {
        self.source.position(self.span().start)
    }

    /// The value exactly as it is written.
    pub fn source(self) -> &'doc str {
        &self.source.text[self.span()]
    }

    /// What the comment at the end of its line says, unless another value is in between. That is the
    /// first line of a YAML block or a TOML table, and the last of anything else.
    pub fn comment(self) -> Option<&'doc str> {
        self.tree.resolved().comment()
    }

    /// Where its name is written, if it is a member.
    pub fn name_span(self) -> Option<Range<usize>> {
        let span = match self.member? {
            (_, Name::Json(name)) => name.as_node().span(),
            (object, Name::Plain(name)) => object.name_span(name)?,
        };
        Some(self.in_text(span))
    }

    /// The line and column at which its name starts, if it is a member.
    pub fn name_position(self) -> Option<Position> {
        self.name_span().map(|span| self.source.position(span.start))
    }

    /// Reads the value into a serde type, as `serde_json` would read its JSON. A date is a string.
    ///
    /// # Errors
    ///
    /// If a part of the value does not fit the type, with the path and position of that part.
    pub fn deserialize<T: DeserializeOwned>(self) -> Result<T> {
        let json = self.to_string();
        let copy =
            jp_text::Document::parse(&json).map_err(|it| ErrorKind::Json(it.kind().clone()))?;
        copy.root().deserialize().map_err(|error| self.mismatch(Tree::Json(copy.root()), &error))
    }

    /// Restates an error about a `copy` of this value for the text.
    #[cold]
    fn mismatch(self, copy: Tree<'_>, error: &jp_text::Error) -> Error {
        let mut path = way(self.root, self.tree.resolved().span(), self.kind());
        let mut part = self;
        for key in way(copy, error.offset()..error.offset() + 1, None) {
            let child = match &key {
                Key::Index(index) => part.element(*index),
                Key::Name(name) => part.member(name).map(|(_, child)| child),
            };
            part = child.unwrap_or(part);
            path.push(key.into_owned());
        }
        let mismatch = Error::from(ErrorKind::Mismatch(error.kind().to_string()));
        mismatch.at(part.span().start, part.position()).within(&path)
    }

    /// The node of the format's own crate, and the byte of the text from which its spans count.
    #[cfg(feature = "unstable")]
    pub fn tree(self) -> (Tree<'doc>, usize) {
        (self.tree, self.base)
    }

    /// The position of a byte of that crate's text.
    #[cfg(feature = "unstable")]
    pub fn position_of(self, offset: usize) -> Position {
        self.source.position(self.base + offset)
    }

    fn in_text(self, span: Range<usize>) -> Range<usize> {
        self.base + span.start..self.base + span.end
    }

    fn with_element(self, tree: Tree<'doc>) -> Self {
        Self { tree, member: None, ..self }
    }

    fn with_member(self, (name, tree): (Name<'doc>, Tree<'doc>)) -> (Cow<'doc, str>, Self) {
        (name.into(), Self { tree, member: Some((self.tree, name)), ..self })
    }
}

/// The way from `root` to the value of this `kind` that is written at `span`. Without a kind, to the
/// innermost value whose text or name holds the span.
fn way(root: Tree<'_>, span: Range<usize>, kind: impl Into<Option<Kind>>) -> NormalizedPath<'_> {
    let kind = kind.into();
    let holds = |outer: Range<usize>| outer.start <= span.start && span.end <= outer.end;
    // TOML's tables can overlap, so several children may have to be tried.
    let (mut pending, mut last) =
        (vec![(root, NormalizedPath::default())], NormalizedPath::default());
    while let Some((node, path)) = pending.pop() {
        if Some(node.kind()) == kind && node.span() == span {
            return path;
        }
        let mut try_child = |key: Key<'static>, child| {
            pending.push((child, path.keys().iter().cloned().chain([key]).collect()));
        };
        // An alias leads out of its own text.
        if node.resolved().span() == node.span() {
            for (index, child) in node.elements().into_iter().flatten().enumerate() {
                holds(child.span()).then(|| try_child(index.into(), child));
            }
            for (name, child) in node.members().into_iter().flatten() {
                let start =
                    if let Name::Json(name) = name { name.as_node().span() } else { child.span() };
                holds(start.start..child.span().end)
                    .then(|| try_child(Cow::from(name).into_owned().into(), child));
            }
        }
        last = path;
    }
    last
}

impl<'doc> JsonLike<'doc> for Node<'doc> {
    type Name = Cow<'doc, str>;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        self.tree.view().map(|rest| Elements(self, rest), |rest| Members(self, rest))
    }

    fn kind(self) -> Kind {
        self.tree.kind()
    }

    fn child_count(self) -> usize {
        self.tree.child_count()
    }

    fn has_children(self) -> bool {
        self.tree.has_children()
    }

    fn element(self, index: usize) -> Option<Self> {
        self.tree.element(index).map(|it| self.with_element(it))
    }

    fn member(self, name: &str) -> Option<(Self::Name, Self)> {
        self.tree.member(name).map(|it| self.with_member(it))
    }

    fn identity(self) -> usize {
        self.tree.identity()
    }

    fn json_text(self) -> Option<&'doc str> {
        self.tree.json_text()
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        self.tree.spelling()
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&jp_value::to_json_string(self.tree))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.source()).finish()
    }
}

/// The elements of an array in a [`Text`](crate::Text).
#[derive(Debug)]
pub struct Elements<'doc>(Node<'doc>, tree::Elements<'doc>);

impl<'doc> Iterator for Elements<'doc> {
    type Item = Node<'doc>;

    fn next(&mut self) -> Option<Self::Item> {
        self.1.next().map(|it| self.0.with_element(it))
    }
}

/// The members of an object in a [`Text`](crate::Text). Of a repeated name, only the last copy counts.
#[derive(Debug)]
pub struct Members<'doc>(Node<'doc>, tree::Members<'doc>);

impl<'doc> Iterator for Members<'doc> {
    type Item = (Cow<'doc, str>, Node<'doc>);

    fn next(&mut self) -> Option<Self::Item> {
        self.1.next().map(|it| self.0.with_member(it))
    }
}

/// A [`Node`] that a query has selected, and the way that it took. It has all methods of the node, and
/// displays as that does.
#[derive(Clone, Debug)]
pub struct Match<'doc> {
    node: Node<'doc>,
    path: NormalizedPath<'doc>,
    is_name: bool,
}

impl<'doc> Match<'doc> {
    /// Adds what `query` selects in the document of `root` to `matches`.
    pub(crate) fn find(query: &Query, root: Node<'doc>, matches: &mut Vec<Self>) -> Result {
        for selection in query.selections(root.tree)? {
            let is_name = matches!(selection, Selection::Name(_));
            let (Selection::Node(found) | Selection::Name(found)) = selection;
            let member = found.parent().zip(found.key()).and_then(|(parent, key)| {
                Some((parent.value(), parent.value().member(key.as_name()?)?.0))
            });
            let node = Node { tree: found.value(), member, ..root };
            matches.push(Self { node, path: found.path(), is_name });
        }
        Ok(())
    }

    /// The value. If the query selects a name, the value of that member.
    pub fn node(&self) -> Node<'doc> {
        self.node
    }

    /// Where it is in its document.
    pub fn path(&self) -> &NormalizedPath<'doc> {
        &self.path
    }

    /// The name, if the query selects that with `~` and not the value.
    pub fn selected_name(&self) -> Option<&str> {
        self.path.keys().last().filter(|_| self.is_name)?.as_name()
    }
}

impl fmt::Display for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}

impl<'doc> Deref for Match<'doc> {
    type Target = Node<'doc>;

    fn deref(&self) -> &Node<'doc> {
        &self.node
    }
}
