//! Handing any value to a serializer.

use std::marker::PhantomData;

use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use crate::{CopyError, DEFAULT_MAX_DEPTH, JsonLike, Kind, View};

/// A node of any document, as something that serde can serialize.
///
/// Serializers recurse, so that fails for a value more than 1,024 levels deep. Numbers pass through
/// `serde_json::Number`, which may respell or round them.
pub fn serializable<'doc>(node: impl JsonLike<'doc>) -> impl Serialize {
    Nested { node, depth: 0, document: PhantomData }
}

#[derive(Clone, Copy)]
struct Nested<'doc, J> {
    node: J,
    depth: usize,
    document: PhantomData<&'doc ()>,
}

impl<'doc, J: JsonLike<'doc>> Serialize for Nested<'doc, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.node.kind() {
            _ if self.depth > DEFAULT_MAX_DEPTH => Err(too_deep()),
            Kind::Array => self.array(serializer),
            Kind::Object => self.object(serializer),
            _ => self.scalar(serializer),
        }
    }
}

// One function for each kind keeps the frames that repeat small, also in a debug build.
impl<'doc, J: JsonLike<'doc>> Nested<'doc, J> {
    fn array<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut array = serializer.serialize_seq(Some(self.node.child_count()))?;
        if let Some(elements) = self.node.elements() {
            for node in elements {
                array.serialize_element(&Self { node, depth: self.depth + 1, ..*self })?;
            }
        }
        array.end()
    }

    fn object<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(self.node.child_count()))?;
        if let Some(members) = self.node.members() {
            for (name, node) in members {
                object.serialize_key(&*name.into())?;
                object.serialize_value(&Self { node, depth: self.depth + 1, ..*self })?;
            }
        }
        object.end()
    }

    fn scalar<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.node.view() {
            View::Bool(value) => serializer.serialize_bool(value),
            View::String(text) => serializer.serialize_str(&text),
            View::Number(number) => match number.to_json() {
                Some(number) => number.serialize(serializer),
                None => Err(Error::custom(CopyError::NumberOutOfRange(number.to_string()))),
            },
            _ => serializer.serialize_unit(),
        }
    }
}

#[cold]
fn too_deep<E: Error>() -> E {
    E::custom(CopyError::DepthLimit(DEFAULT_MAX_DEPTH))
}
