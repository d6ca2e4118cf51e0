//! Following a pointer through a document (RFC 6901 section 4).

mod error;

use std::borrow::Cow;

use jp_syntax::{Key, NormalizedPath};
use jp_value::{JsonLike, JsonLikeMut, Kind, NodeMut};

pub use self::error::{ResolveError, ResolveErrorKind};
use crate::{Index, Pointer, Token};

/// A value with the container that holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Child<'doc, J> {
    /// The array or object.
    pub parent: J,
    /// Where the value is in it.
    pub key: Key<'doc>,
    /// The value.
    pub value: J,
}

impl Pointer<'_> {
    /// The value that this refers to. Allocates only for a token with escapes, or an error.
    ///
    /// # Errors
    ///
    /// If there is none. The error names the token that failed.
    #[inline]
    pub fn resolve<'doc, J: JsonLike<'doc>>(&self, document: J) -> Result<J, ResolveError> {
        self.walk(document, |_, _| {})
    }

    /// Whether this refers to a value.
    pub fn exists<'doc>(&self, document: impl JsonLike<'doc>) -> bool {
        self.tokens().try_fold(document, |node, token| token.select(node)).is_some()
    }

    /// The value that this refers to, with its parent and its key there.
    ///
    /// # Errors
    ///
    /// If there is no such value, or it is the root.
    pub fn resolve_with_parent<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<Child<'doc, J>, ResolveError> {
        let mut last = None;
        let value = self.walk(document, |parent, key| last = Some((parent, key)))?;
        let (parent, key) = last.ok_or_else(|| self.error(ResolveErrorKind::NoParent))?;
        Ok(Child { parent, key: key.into_key(), value })
    }

    /// The same location as a normalized path. It takes the document to tell whether `/0` is
    /// `$[0]` or `$['0']`.
    ///
    /// # Errors
    ///
    /// If this refers to no value.
    pub fn to_path<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
    ) -> Result<NormalizedPath<'doc>, ResolveError> {
        let mut path = NormalizedPath::root();
        self.walk(document, |_, key| path.push(key.into_key()))?;
        Ok(path)
    }

    /// The value that this refers to, to change: a `&mut Value` in a `serde_json::Value`.
    ///
    /// # Errors
    ///
    /// If there is none.
    #[inline]
    pub fn resolve_mut<'doc, D: JsonLikeMut>(
        &self,
        document: &'doc mut D,
    ) -> Result<D::Mut<'doc>, ResolveError> {
        let mut node = document.root_mut();
        let mut tokens = self.tokens();
        while let Some(token) = tokens.next() {
            let kind = node.as_node().kind();
            let (child, len) = if kind == Kind::Object {
                (node.into_member(&token.name()), 0)
            } else {
                let len = node.as_node().child_count();
                (position(token).and_then(|index| node.into_element(index)), len)
            };
            node = child.ok_or_else(|| self.before(&tokens).error(fault(kind, len, token)))?;
        }
        Ok(node)
    }

    /// Follows the pointer, and shows `visit` each container on the way and the key taken there.
    #[inline]
    fn walk<'doc, J: JsonLike<'doc>>(
        &self,
        mut node: J,
        mut visit: impl FnMut(J, ChildKey<J::Name>),
    ) -> Result<J, ResolveError> {
        let mut tokens = self.tokens();
        while let Some(token) = tokens.next() {
            let Some((key, value)) = child(node, token) else {
                let kind = fault(node.kind(), node.child_count(), token);
                return Err(self.before(&tokens).error(kind));
            };
            visit(node, key);
            node = value;
        }
        Ok(node)
    }

    pub(crate) fn error(&self, kind: ResolveErrorKind) -> ResolveError {
        ResolveError::new(kind, self)
    }
}

impl Token<'_> {
    /// The member or element of `parent` that this token refers to.
    #[inline]
    pub fn select<'doc, J: JsonLike<'doc>>(self, parent: J) -> Option<J> {
        child(parent, self).map(|(_, value)| value)
    }
}

/// A key whose name has not been turned into text, which may cost an allocation.
enum ChildKey<Name> {
    Index(usize),
    Name(Name),
}

impl<Name> ChildKey<Name> {
    fn into_key<'doc>(self) -> Key<'doc>
    where
        Name: Into<Cow<'doc, str>>,
    {
        match self {
            Self::Index(index) => Key::Index(index),
            Self::Name(name) => Key::Name(name.into()),
        }
    }
}

#[inline]
fn child<'doc, J: JsonLike<'doc>>(node: J, token: Token<'_>) -> Option<(ChildKey<J::Name>, J)> {
    if node.kind() == Kind::Object {
        node.member(&token.name()).map(|(name, value)| (ChildKey::Name(name), value))
    } else {
        let index = position(token)?;
        Some((ChildKey::Index(index), node.element(index)?))
    }
}

#[inline]
pub(crate) fn position(token: Token<'_>) -> Option<usize> {
    if let Index::At(index) = token.index()? { Some(index) } else { None }
}

/// Why a node of this kind and length has no child for `token`.
pub(crate) fn fault(kind: Kind, len: usize, token: Token<'_>) -> ResolveErrorKind {
    match kind {
        Kind::Object => ResolveErrorKind::MissingMember,
        Kind::Array if token.index().is_none() => ResolveErrorKind::BadIndex,
        Kind::Array => ResolveErrorKind::OutOfRange { len },
        scalar => ResolveErrorKind::NotAContainer(scalar),
    }
}
