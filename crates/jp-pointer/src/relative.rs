//! Relative JSON Pointers (draft-hha-relative-json-pointer-00).

use std::fmt;
use std::str::FromStr;

use jp_syntax::Key;
use jp_value::JsonLike;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::resolve::position;
use crate::token::natural;
use crate::{ParseError, ParseErrorKind, Pointer, ResolveError, ResolveErrorKind};

/// A way from one location to another: the levels to go up, perhaps an offset to a sibling element,
/// and then a pointer, or `#` for the key that was reached. `1/name`, `0+1` and `2#` are examples.
///
/// ```
/// use jp_pointer::{Key, Pointer, Referent, RelativePointer};
/// use serde_json::json;
///
/// let route = json!({"stops": ["Oslo", "Bergen"]});
/// let here = Pointer::parse("/stops/0")?;
/// let next = RelativePointer::parse("0+1")?.resolve(&here, &route)?;
/// assert_eq!(next, Referent::Value(&json!("Bergen")));
/// let list = RelativePointer::parse("1#")?.resolve(&here, &route)?;
/// assert_eq!(list, Referent::Key(Key::from("stops")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RelativePointer {
    /// Kept for printing, since the numbers below saturate.
    text: Box<str>,
    levels: usize,
    offset: Option<Offset>,
    /// `None` for `#`.
    down: Option<Pointer<'static>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Offset {
    Forward(usize),
    Back(usize),
}

/// What a [`RelativePointer`] refers to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Referent<'doc, J> {
    /// A value of the document.
    Value(J),
    /// The index or name that `#` asks for.
    Key(Key<'doc>),
}

impl RelativePointer {
    /// Reads a relative pointer. Its numbers may be of any length.
    ///
    /// # Errors
    ///
    /// If `text` is not one.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        let offset_of = |rest: &str| text.len() - rest.len();
        let (levels, mut rest) =
            leading_number(text).ok_or(ParseError::new(ParseErrorKind::BadLevels, 0))?;
        let mut offset = None;
        if let Some(digits) = rest.strip_prefix(['+', '-']) {
            let (distance, after) = leading_number(digits)
                .filter(|(distance, _)| *distance > 0)
                .ok_or(ParseError::new(ParseErrorKind::BadOffset, offset_of(digits)))?;
            let direction = if rest.starts_with('+') { Offset::Forward } else { Offset::Back };
            (offset, rest) = (Some(direction(distance)), after);
        }
        let down =
            (rest != "#").then(|| rest.parse()).transpose().map_err(|error: ParseError| {
                ParseError::new(error.kind(), offset_of(rest) + error.offset())
            })?;
        Ok(Self { text: text.into(), levels, offset, down })
    }

    /// What this refers to, starting from the value at `origin`.
    ///
    /// # Errors
    ///
    /// If `origin` or the target is missing, the way leads above the root, or an offset is applied
    /// to anything but an element.
    pub fn resolve<'doc, J: JsonLike<'doc>>(
        &self,
        origin: &Pointer<'_>,
        document: J,
    ) -> Result<Referent<'doc, J>, ResolveError> {
        origin.resolve(document)?;
        let ancestor = self.ancestor(origin)?;
        if self.offset.is_some() && !ancestor.is_root() {
            let key = ancestor.resolve_with_parent(document)?.key;
            key.as_index().ok_or_else(|| ancestor.error(ResolveErrorKind::NotAnElement))?;
        }
        let target = self.to_pointer(origin)?;
        Ok(match self.down {
            Some(_) => Referent::Value(target.resolve(document)?),
            None => Referent::Key(target.resolve_with_parent(document)?.key),
        })
    }

    /// Where this leads from `origin`, without a document, so that any token of digits passes for
    /// an index. For `#`, it is the location whose key is asked for.
    ///
    /// # Errors
    ///
    /// If the way leads above the root, or an offset is applied to a name or leads below zero.
    pub fn to_pointer(&self, origin: &Pointer<'_>) -> Result<Pointer<'static>, ResolveError> {
        let ancestor = self.ancestor(origin)?;
        let start = match self.offset {
            Some(offset) => sibling(&ancestor, offset).map_err(|kind| ancestor.error(kind))?,
            None => ancestor,
        };
        Ok(start.join(self.down.as_ref().unwrap_or(&Pointer::root())))
    }

    fn ancestor(&self, origin: &Pointer<'_>) -> Result<Pointer<'static>, ResolveError> {
        let depth = origin.tokens().count().checked_sub(self.levels);
        let depth = depth.ok_or_else(|| Pointer::root().error(ResolveErrorKind::NoParent))?;
        Ok(origin.tokens().take(depth).collect())
    }
}

fn sibling(element: &Pointer<'_>, offset: Offset) -> Result<Pointer<'static>, ResolveErrorKind> {
    let (array, token) = element.split_last().ok_or(ResolveErrorKind::NotAnElement)?;
    let index = position(token).ok_or(ResolveErrorKind::NotAnElement)?;
    let moved = match offset {
        Offset::Forward(distance) => index.checked_add(distance),
        Offset::Back(distance) => index.checked_sub(distance),
    };
    // `usize::MAX` may stand for any larger number.
    let moved = moved.filter(|moved| index.max(*moved) < usize::MAX);
    Ok(array.child(moved.ok_or(ResolveErrorKind::OffsetOutOfRange)?))
}

fn leading_number(text: &str) -> Option<(usize, &str)> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((natural(digits)?, rest))
}

impl fmt::Display for RelativePointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl FromStr for RelativePointer {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text)
    }
}

impl Serialize for RelativePointer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

impl<'de> Deserialize<'de> for RelativePointer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
