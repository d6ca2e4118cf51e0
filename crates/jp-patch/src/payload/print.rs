//! Writing a payload as JSON text, or to a serializer.

use std::fmt;

use jp_value::{CopyError, DEFAULT_MAX_DEPTH, JsonLike, JsonStyle, View};
use serde::ser::{self, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::{Payload, PayloadElements, PayloadMembers, PayloadNode};
use crate::ErrorKind;

impl fmt::Display for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&JsonStyle::default().indented(f.alternate()).to_string(self.root()))
    }
}

impl fmt::Debug for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Payload {
    /// Serializers recurse, so this fails for a value more than 1,024 levels deep. Numbers pass
    /// through `serde_json::Number`, which may respell them.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.depth > DEFAULT_MAX_DEPTH {
            return Err(ser::Error::custom(ErrorKind::DepthLimit(DEFAULT_MAX_DEPTH)));
        }
        Shallow(self.root()).serialize(serializer)
    }
}

/// A node whose depth has been checked.
struct Shallow<'a>(PayloadNode<'a>);

impl Serialize for Shallow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.view() {
            View::Array(elements) => serialize_array(elements, serializer),
            View::Object(members) => serialize_object(members, serializer),
            _ => serialize_scalar(self.0, serializer),
        }
    }
}

// One function for each kind keeps the frames that repeat small, also in a debug build.

fn serialize_array<S: Serializer>(
    elements: PayloadElements<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut array = serializer.serialize_seq(Some(elements.clone().count()))?;
    for element in elements {
        array.serialize_element(&Shallow(element))?;
    }
    array.end()
}

fn serialize_object<S: Serializer>(
    members: PayloadMembers<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_map(Some(members.clone().count()))?;
    for (name, value) in members {
        object.serialize_key(name)?;
        object.serialize_value(&Shallow(value))?;
    }
    object.end()
}

fn serialize_scalar<S: Serializer>(
    node: PayloadNode<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match node.view() {
        View::Bool(value) => serializer.serialize_bool(value),
        View::String(text) => serializer.serialize_str(&text),
        View::Number(number) => match number.to_json() {
            Some(number) => number.serialize(serializer),
            None => Err(ser::Error::custom(CopyError::NumberOutOfRange(number.to_string()))),
        },
        _ => serializer.serialize_unit(),
    }
}
