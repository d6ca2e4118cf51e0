//! The values that patches carry.

#[cfg(feature = "unstable")]
mod compose;
#[cfg(feature = "query")]
mod digits;
mod node;
mod print;
#[cfg(feature = "query")]
mod respell;
mod serialize;
mod writer;

use std::sync::Arc;

use jp_value::{JsonLike, NumberBuf, Spelling, discard, equal, to_value};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::{Error, ErrorKind};

pub(crate) use node::Subtree;
pub use node::{PayloadElements, PayloadMembers, PayloadNode};
pub(crate) use writer::Writer;

/// A JSON value inside a patch. Make one from whatever converts into a `serde_json::Value`, or
/// with [`copy_of`](Self::copy_of) from a node of any document. As in a `Value`, a float that is not
/// finite becomes null.
///
/// Unlike a `Value`, it keeps the spelling of numbers (`1.10`, `1E5`) wherever its source did, and
/// the [`Spelling`] of a value from YAML or TOML. It is cloned in constant time, and is dropped,
/// compared and displayed without recursion. `{}` writes compact JSON and `{:#}` indented JSON.
#[derive(Clone)]
pub struct Payload {
    tape: Arc<[Entry]>,
    depth: usize,
}

/// One item of a value in document order. An object's entries are names and values in turn.
#[derive(Clone, Debug)]
enum Entry {
    Null,
    Bool(bool),
    Number(NumberBuf),
    String(Box<str>),
    /// With the number of entries inside it.
    Array(usize),
    Object(usize),
    /// That of the value which follows.
    Spelling(Box<Spelling<'static>>),
}

impl Entry {
    /// Makes all of `tape` the container that it starts with.
    fn close(tape: &mut [Self]) {
        if let [Self::Array(len) | Self::Object(len), inside @ ..] = tape {
            *len = inside.len();
        }
    }
}

impl Payload {
    /// Copies a value of any type and depth. Of a repeated name, the last copy counts.
    pub fn copy_of<'doc>(value: impl JsonLike<'doc>) -> Self {
        let mut writer = Writer::default();
        writer.value(value);
        writer.finish()
    }

    /// The value, to read through [`JsonLike`].
    #[inline]
    pub fn root(&self) -> PayloadNode<'_> {
        PayloadNode::first(&self.tape).0
    }

    /// The value as a `serde_json::Value`.
    ///
    /// # Errors
    ///
    /// If it is more than 1,024 levels deep, or has a number that `serde_json` cannot hold.
    pub fn to_value(&self) -> Result<Value, Error> {
        Ok(to_value(self.root(), jp_value::DEFAULT_MAX_DEPTH).map_err(ErrorKind::from_copy)?)
    }

    /// The same value, without the comments on and above its own line.
    #[cfg(feature = "unstable")]
    #[must_use]
    pub fn without_own_comments(self) -> Self {
        self.respelled(|spelling| (spelling.above, spelling.beside) = Default::default())
    }

    /// Whether it has [stand-ins](JsonLike::stand_in_prefix), and a copy of `node`, which shows
    /// them, equals it.
    pub(crate) fn stands_for<'doc, J: JsonLike<'doc>>(&self, node: J) -> bool {
        let Some(prefix) = J::stand_in_prefix() else { return false };
        let is_stand_in =
            |it: &Entry| matches!(it, Entry::String(text) if text.starts_with(prefix));
        self.tape.iter().any(is_stand_in) && Self::copy_of(node) == *self
    }

    /// Changes the spelling of the root, if it has one.
    pub(crate) fn respelled(mut self, change: impl FnOnce(&mut Spelling<'static>)) -> Self {
        if let [Entry::Spelling(spelling), ..] = Arc::make_mut(&mut self.tape) {
            change(spelling);
        }
        self
    }

    /// How many levels below the root the deepest node lies.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }
}

impl<T: Into<Value>> From<T> for Payload {
    fn from(value: T) -> Self {
        let value = value.into();
        let payload = Self::copy_of(&value);
        discard(value);
        payload
    }
}

impl PartialEq for Payload {
    /// As for the `test` operation: `1 == 1.0`, and member order does not count.
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.tape, &other.tape) || equal(self.root(), other.root())
    }
}

impl PartialEq<Value> for Payload {
    fn eq(&self, other: &Value) -> bool {
        equal(self.root(), other)
    }
}

impl<'de> Deserialize<'de> for Payload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer).map(Self::from)
    }
}
