//! The pointer itself: its text, and what can be worked out without a document.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use jp_syntax::{Key, NormalizedPath};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::token::push_escaped;
use crate::{ParseError, ParseErrorKind, Token, Tokens};

/// A JSON Pointer (RFC 6901), such as `/users/0/name`. Its text is borrowed or owned.
///
/// ```
/// use jp_pointer::Pointer;
///
/// let mut pointer = Pointer::from_iter(["paths", "/users"]);
/// pointer.push(0);
/// assert_eq!(pointer.as_str(), "/paths/~1users/0");
/// assert!(Pointer::parse("/paths")?.is_ancestor_of(&pointer));
/// # Ok::<(), jp_pointer::ParseError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Pointer<'a>(Cow<'a, str>);

impl<'a> Pointer<'a> {
    /// The empty pointer, which refers to the whole document.
    pub const fn root() -> Self {
        Self(Cow::Borrowed(""))
    }

    /// Checks `text` and borrows it. [`str::parse`] gives a pointer that owns its text.
    ///
    /// # Errors
    ///
    /// If `text` is neither empty nor starts with `/`, or has a `~` without `0` or `1` after it.
    #[inline]
    pub fn parse(text: &'a str) -> Result<Self, ParseError> {
        if !text.is_empty() && !text.starts_with('/') {
            return Err(ParseError::new(ParseErrorKind::MissingSlash, 0));
        }
        if text.contains('~') {
            check_escapes(text)?;
        }
        Ok(Self(text.into()))
    }

    /// The text, with its escapes.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether this refers to the whole document.
    #[inline]
    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// The reference tokens, outermost first.
    #[inline]
    pub fn tokens(&self) -> Tokens<'_> {
        Tokens { rest: &self.0 }
    }

    /// The pointer without its last token, unless this is the root.
    #[inline]
    pub fn parent(&self) -> Option<Pointer<'_>> {
        self.split_last().map(|(parent, _)| parent)
    }

    /// The [parent](Self::parent) and the last token, unless this is the root.
    #[inline]
    pub fn split_last(&self) -> Option<(Pointer<'_>, Token<'_>)> {
        let mut tokens = self.tokens();
        let last = tokens.next_back()?;
        Some((Pointer(tokens.rest.into()), last))
    }

    /// Whether `other` lies strictly below this. Whole tokens count: `/a` is not above `/ab`.
    #[inline]
    pub fn is_ancestor_of(&self, other: &Pointer<'_>) -> bool {
        other.0.strip_prefix(self.as_str()).is_some_and(|rest| rest.starts_with('/'))
    }

    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Pointer<'_>> {
        self.0.rmatch_indices('/').map(|(end, _)| Pointer(self.0[..end].into()))
    }

    /// The way from `prefix` to this, if that is this pointer or one of its ancestors.
    ///
    /// ```
    /// use jp_pointer::Pointer;
    ///
    /// let pointer = Pointer::parse("/spec/ports/0")?;
    /// assert_eq!(pointer.strip_prefix(&Pointer::parse("/spec")?).unwrap(), "/ports/0");
    /// assert_eq!(pointer.strip_prefix(&Pointer::parse("/spec/port")?), None);
    /// # Ok::<(), jp_pointer::ParseError>(())
    /// ```
    pub fn strip_prefix(&self, prefix: &Pointer<'_>) -> Option<Pointer<'_>> {
        let rest = self.0.strip_prefix(prefix.as_str())?;
        (rest.is_empty() || rest.starts_with('/')).then(|| Pointer(rest.into()))
    }

    /// Appends the token for a name, which is escaped as needed, or for an index.
    pub fn push<'k>(&mut self, key: impl Into<Key<'k>>) {
        push_key(self.0.to_mut(), &key.into());
    }

    /// Goes up to the parent and returns the name that was left, unless this is the root.
    pub fn pop(&mut self) -> Option<String> {
        let (parent, last) = self.split_last()?;
        let (length, name) = (parent.0.len(), last.name().into_owned());
        self.0.to_mut().truncate(length);
        Some(name)
    }

    /// The pointer to a member or element of this one's target.
    #[must_use]
    pub fn child<'k>(&self, key: impl Into<Key<'k>>) -> Pointer<'static> {
        let key = key.into();
        let mut text = String::with_capacity(self.0.len() + room_for(&key));
        text.push_str(&self.0);
        push_key(&mut text, &key);
        Pointer(text.into())
    }

    /// This pointer's tokens followed by those of `other`.
    #[must_use]
    pub fn join(&self, other: &Pointer<'_>) -> Pointer<'static> {
        Pointer([self.as_str(), other.as_str()].concat().into())
    }

    /// Copies borrowed text, so that the pointer outlives it.
    pub fn into_owned(self) -> Pointer<'static> {
        Pointer(self.0.into_owned().into())
    }

    /// The part of this pointer that comes before `rest`, an iterator over its tokens.
    pub(crate) fn before(&self, rest: &Tokens<'_>) -> Pointer<'_> {
        Pointer(self.0[..self.0.len() - rest.rest.len()].into())
    }
}

fn check_escapes(text: &str) -> Result<(), ParseError> {
    let mut tildes = text.match_indices('~').map(|(offset, _)| offset);
    match tildes.find(|offset| !matches!(text.as_bytes().get(offset + 1), Some(b'0' | b'1'))) {
        Some(offset) => Err(ParseError::new(ParseErrorKind::BadEscape, offset)),
        None => Ok(()),
    }
}

/// The bytes that a key's token and its slash mostly take.
fn room_for(key: &Key<'_>) -> usize {
    key.as_name().map_or(8, |name| name.len() + 1)
}

fn push_key(text: &mut String, key: &Key<'_>) {
    text.push('/');
    match key {
        Key::Index(index) => text.push_str(itoa::Buffer::new().format(*index)),
        Key::Name(name) => push_escaped(text, name),
    }
}

impl Ord for Pointer<'_> {
    /// Compares token by token, as text, so the pointers below one come right after it.
    fn cmp(&self, other: &Self) -> Ordering {
        self.tokens().map(Token::name).cmp(other.tokens().map(Token::name))
    }
}

impl PartialOrd for Pointer<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<str> for Pointer<'_> {
    /// Compares the text, with its escapes.
    fn eq(&self, text: &str) -> bool {
        self.0 == text
    }
}

impl PartialEq<&str> for Pointer<'_> {
    fn eq(&self, text: &&str) -> bool {
        self == *text
    }
}

impl PartialEq<Pointer<'_>> for &str {
    fn eq(&self, pointer: &Pointer<'_>) -> bool {
        pointer == self
    }
}

impl fmt::Display for Pointer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Pointer<'_> {
    /// Writes the text in quotes, with control characters escaped.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl AsRef<str> for Pointer<'_> {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl FromStr for Pointer<'_> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Pointer::parse(text).map(Pointer::into_owned)
    }
}

impl<'k, K: Into<Key<'k>>> FromIterator<K> for Pointer<'_> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut pointer = Self::root();
        keys.into_iter().for_each(|key| pointer.push(key));
        pointer
    }
}

impl From<&[Key<'_>]> for Pointer<'_> {
    fn from(keys: &[Key<'_>]) -> Self {
        let mut text = String::with_capacity(keys.iter().map(room_for).sum());
        for key in keys {
            push_key(&mut text, key);
        }
        Self(text.into())
    }
}

impl From<&NormalizedPath<'_>> for Pointer<'_> {
    fn from(path: &NormalizedPath<'_>) -> Self {
        path.keys().into()
    }
}

impl From<NormalizedPath<'_>> for Pointer<'_> {
    fn from(path: NormalizedPath<'_>) -> Self {
        path.keys().into()
    }
}

impl<'a> From<Token<'a>> for Key<'a> {
    /// Always a name: only a document can tell whether a token is an index.
    fn from(token: Token<'a>) -> Self {
        Self::Name(token.name())
    }
}

impl Serialize for Pointer<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Pointer<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Pointer::parse(&text).map_err(de::Error::custom)?;
        Ok(Self(text.into()))
    }
}
