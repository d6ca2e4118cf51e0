//! Normalized paths: the location of one node.

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::quote::{is_shorthand, write_quoted};

/// Where a node is within its parent. It displays as a selector, so a name is in quotes: for the bare
/// text, use [`as_name`](Self::as_name).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key<'a> {
    /// An element of an array.
    Index(usize),
    /// A member of an object.
    Name(Cow<'a, str>),
}

impl Key<'_> {
    /// The index, if this is an element's key.
    pub fn as_index(&self) -> Option<usize> {
        if let Self::Index(index) = self { Some(*index) } else { None }
    }

    /// The name, if this is a member's key.
    pub fn as_name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// Copies a borrowed name, so that the key outlives the document.
    pub fn into_owned(self) -> Key<'static> {
        match self {
            Self::Index(index) => Key::Index(index),
            Self::Name(name) => Key::Name(Cow::Owned(name.into_owned())),
        }
    }
}

impl fmt::Display for Key<'_> {
    /// Writes the selector for this key: `3` or `'name'`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{index}"),
            Self::Name(name) => write_quoted(f, name),
        }
    }
}

impl From<usize> for Key<'_> {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl<'a> From<&'a str> for Key<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name.into())
    }
}

impl From<String> for Key<'_> {
    fn from(name: String) -> Self {
        Self::Name(name.into())
    }
}

/// The keys that lead from the root to one node (RFC 9535 section 2.7). Names may be borrowed from
/// the document.
///
/// Paths order key by key, with a parent before its children and indices by value.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NormalizedPath<'a>(Vec<Key<'a>>);

impl<'a> NormalizedPath<'a> {
    /// The path `$`.
    pub const fn root() -> Self {
        Self(Vec::new())
    }

    /// The keys, outermost first. Their number is the node's depth.
    pub fn keys(&self) -> &[Key<'a>] {
        &self.0
    }

    /// Goes down to a child.
    pub fn push(&mut self, key: impl Into<Key<'a>>) {
        self.0.push(key.into());
    }

    /// Goes up to the parent and returns the key that was left, unless this is the root.
    pub fn pop(&mut self) -> Option<Key<'a>> {
        self.0.pop()
    }

    /// Displays the path with dots where the names allow it: `$.users[0]['e-mail']`.
    pub fn short(&self) -> impl fmt::Display {
        Short(&self.0)
    }

    /// Copies borrowed names, so that the path outlives the document.
    pub fn into_owned(self) -> NormalizedPath<'static> {
        self.into_iter().map(Key::into_owned).collect()
    }
}

struct Short<'a>(&'a [Key<'a>]);

impl fmt::Display for Short<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('$')?;
        self.0.iter().try_for_each(|key| match key {
            Key::Name(name) if is_shorthand(name) => write!(f, ".{name}"),
            _ => write!(f, "[{key}]"),
        })
    }
}

impl fmt::Display for NormalizedPath<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('$')?;
        self.0.iter().try_for_each(|key| write!(f, "[{key}]"))
    }
}

impl<'a, K: Into<Key<'a>>> FromIterator<K> for NormalizedPath<'a> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        Self(keys.into_iter().map(Into::into).collect())
    }
}

impl<'a> From<Vec<Key<'a>>> for NormalizedPath<'a> {
    fn from(keys: Vec<Key<'a>>) -> Self {
        Self(keys)
    }
}

impl<'a> IntoIterator for NormalizedPath<'a> {
    type Item = Key<'a>;
    type IntoIter = std::vec::IntoIter<Key<'a>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl serde::Serialize for NormalizedPath<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
