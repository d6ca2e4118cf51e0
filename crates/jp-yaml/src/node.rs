//! The handle to one value of a document.

mod children;
pub(crate) mod comments;
mod syntax;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use jp_value::{JsonLike, Kind, Number, NumberBuf, Spelling, View};

pub use self::children::{Elements, Members};
use crate::index::{Entry, Form};
use crate::schema::Plain;
use crate::{Document, Schema};

/// One value of a [`Document`]. Read it through [`JsonLike`], or query it.
///
/// An alias reads as the value of its anchor. It displays as a YAML document of its own, with its
/// text and comments as they are.
#[derive(Clone, Copy)]
pub struct Node<'doc> {
    pub(crate) document: &'doc Document<'doc>,
    /// Of its entry in the index.
    pub(crate) position: usize,
    /// Whether the way to it went through an alias or a merge key.
    pub(crate) is_shared: bool,
    /// Whether its members include the shadowed copies of a repeated key.
    pub(crate) shows_shadowed: bool,
}

impl Document<'_> {
    /// The top-level value.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { document: self, position: 0, is_shared: false, shows_shadowed: false }
    }
}

impl<'doc> Node<'doc> {
    /// Where the node lies in the text that was read, in bytes, with its anchor and tag. That of an
    /// alias is the alias, and that of a value that is left out is empty.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.entry().start.get()..self.entry().end.get()
    }

    /// Where the key of this mapping's member `name` lies. That of an inherited member lies in the
    /// mapping that it comes from.
    ///
    /// ```
    /// let document = jp_yaml::Document::parse("a: 1\n'b': 2\n")?;
    /// assert_eq!(document.root().name_span("b"), Some(5..8));
    /// # Ok::<(), jp_yaml::Error>(())
    /// ```
    pub fn name_span(self, name: &str) -> Option<Range<usize>> {
        let (_, (key, _)) = (self.kind() == Kind::Object).then(|| self.row_named(name))??;
        Some(key.span())
    }

    /// The node exactly as it is written.
    pub fn source(self) -> &'doc str {
        &self.document.text[self.span()]
    }

    /// The value's tag as it is written, such as `!Ref` or `!!binary`; in full, as `!<...>`, if it
    /// depends on a `%TAG` directive.
    pub fn tag(self) -> Option<&'doc str> {
        let node = self.resolved();
        let written = node.properties().find(|property| property.starts_with('!'))?;
        Some(self.document.index.tags.get(&node.position).map_or(written, String::as_str))
    }

    /// The document that it is in.
    pub fn document(self) -> &'doc Document<'doc> {
        self.document
    }

    /// The names that this mapping lists more than once, one for each copy that a later one shadows.
    pub fn repeated_names(self) -> impl Iterator<Item = &'doc str> {
        self.resolved().shadowed().map(|(key, _)| key.as_name())
    }

    /// Whether this is a number such as `0555`, which is decimal as it was read here but octal to
    /// a reader of YAML 1.1.
    pub fn has_leading_zero(self) -> bool {
        self.kind() == Kind::Number
            && self.document.schema == Schema::Core
            && matches!(
                self.as_name().trim_start_matches(['+', '-']).as_bytes(),
                [b'0', b'0'..=b'9', ..]
            )
    }

    #[inline]
    pub(crate) fn entry(self) -> &'doc Entry {
        &self.document.index.entries[self.position]
    }

    /// The node at another position of the same index.
    #[inline]
    pub(crate) fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    /// Of its own entry and all those within it.
    #[inline]
    pub(crate) fn positions(self) -> Range<usize> {
        self.position..self.position + self.entry().extent.get()
    }

    /// The node that has the anchor, if this is an alias.
    #[inline]
    pub(crate) fn resolved(self) -> Self {
        match self.entry().form {
            Form::Alias(target) => Self { position: target.get(), is_shared: true, ..self },
            _ => self,
        }
    }

    /// What it is called as a key: a scalar's text whatever its type, and a collection's JSON.
    #[inline]
    pub(crate) fn as_name(self) -> &'doc str {
        let (node, index) = (self.resolved(), &self.document.index);
        match node.entry().form {
            Form::Scalar { start, end, is_decoded: true, .. } => {
                &index.decoded[start.get()..end.get()]
            }
            Form::Scalar { start, end, .. } => &self.document.text[start.get()..end.get()],
            _ => index.names.get(&node.position).map_or("", String::as_str),
        }
    }

    #[inline]
    fn string(self) -> &'doc str {
        let (text, names) = (self.as_name(), &self.document.index.names);
        if names.is_empty() {
            text
        } else {
            names.get(&self.resolved().position).map_or(text, String::as_str)
        }
    }

    fn number(self) -> Number<'doc> {
        let respelled = self.document.index.numbers.get(&self.resolved().position);
        respelled
            .map(NumberBuf::as_number)
            .or_else(|| Number::parse(self.as_name()))
            .unwrap_or_default()
    }
}

impl<'doc> JsonLike<'doc> for Node<'doc> {
    type Name = &'doc str;
    type Elements = Elements<'doc>;
    type Members = Members<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    #[inline]
    fn view(self) -> View<'doc, Elements<'doc>, Members<'doc>> {
        match self.kind() {
            Kind::Null => View::Null,
            Kind::Bool => View::Bool(matches!(
                self.document.schema.resolve(self.as_name()),
                Plain::Bool(true)
            )),
            Kind::Number => View::Number(self.number()),
            Kind::String => View::String(Cow::Borrowed(self.string())),
            Kind::Array => View::Array(Elements(self.rows())),
            Kind::Object => View::Object(Members::of(self)),
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        self.entry().kind
    }

    #[inline]
    fn child_count(self) -> usize {
        if let Form::Collection { len, .. } = self.resolved().entry().form { len.get() } else { 0 }
    }

    #[inline]
    fn has_children(self) -> bool {
        self.child_count() > 0
    }

    fn element(self, index: usize) -> Option<Self> {
        (self.kind() == Kind::Array).then(|| self.row(index))?.map(|(_, element)| element)
    }

    fn member(self, name: &str) -> Option<(&'doc str, Self)> {
        let (_, (key, value)) = (self.kind() == Kind::Object).then(|| self.row_named(name))??;
        Some((key.as_name(), value))
    }

    /// The address of the node's entry, unless aliases show it in several places.
    #[inline]
    fn identity(self) -> usize {
        if self.is_shared { 0 } else { std::ptr::from_ref(self.entry()).addr() }
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        Some(self.spelled())
    }
}

impl serde::Serialize for Node<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        jp_value::serializable(*self).serialize(serializer)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.source()).finish()
    }
}
