//! Reading a patch, from a document or through serde (RFC 6902 sections 3 and 4).

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use jp_pointer::Pointer;
use jp_value::JsonLike;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::{Error, ErrorKind, Operation, Patch, Payload};

/// The members that mean something in an operation. Others are ignored.
const MEMBERS: [&str; 4] = ["op", "path", "from", "value"];

impl Patch {
    /// Reads a patch that is a document of any type. Its numbers keep their spelling, if the
    /// document does.
    ///
    /// # Errors
    ///
    /// If it is malformed. The error has the operation's index.
    pub fn from_json<'doc>(patch: impl JsonLike<'doc>) -> Result<Self, Error> {
        read_each(patch, Fields::operation).map(Self::from)
    }
}

pub(crate) fn read_each<'doc, J: JsonLike<'doc>, T>(
    patch: J,
    read: impl Fn(&Fields<J>) -> Result<T, ErrorKind>,
) -> Result<Vec<T>, Error> {
    let not_a =
        |what, node: J| malformed(format_args!("{what}, but this is of type {}", node.kind()));
    let read = |operation: J| {
        let members =
            operation.members().ok_or_else(|| not_a("an operation is an object", operation))?;
        read(&Fields::new(members.map(|(name, value)| (name.into(), value))))
    };
    let operations = patch.elements().ok_or_else(|| not_a("a patch is an array", patch))?;
    let numbered =
        |(index, operation)| read(operation).map_err(|kind| Error::from(kind).in_operation(index));
    operations.enumerate().map(numbered).collect()
}

/// The values of an operation's [`MEMBERS`], not yet checked.
pub(crate) struct Fields<J>([Field<J>; 4]);

#[derive(Clone, Copy)]
enum Field<J> {
    Missing,
    Given(J),
    Repeated,
}

impl<'doc, J: JsonLike<'doc>> Fields<J> {
    fn new(members: impl Iterator<Item = (Cow<'doc, str>, J)>) -> Self {
        let mut fields = [Field::Missing; 4];
        for (name, value) in members {
            if let Some((_, field)) =
                MEMBERS.iter().zip(&mut fields).find(|(known, _)| **known == name)
            {
                *field =
                    if let Field::Missing = field { Field::Given(value) } else { Field::Repeated };
            }
        }
        Self(fields)
    }

    pub(crate) fn operation(&self) -> Result<Operation, ErrorKind> {
        let (path, from) = (|| self.pointer("path"), || self.pointer("from"));
        Ok(match &*self.text("op")? {
            "add" => Operation::Add { path: path()?, value: self.value()? },
            "remove" => Operation::Remove { path: path()? },
            "replace" => Operation::Replace { path: path()?, value: self.value()? },
            "move" => Operation::Move { from: from()?, path: path()? },
            "copy" => Operation::Copy { from: from()?, path: path()? },
            "test" => Operation::Test { path: path()?, value: self.value()? },
            op @ ("addne" | "addap") => {
                return Err(malformed(format_args!("`{op}` is only for an extended patch")));
            }
            op => {
                let known = "add, remove, replace, move, copy or test";
                return Err(malformed(format_args!("unknown `op` {op:?}; expected {known}")));
            }
        })
    }

    pub(crate) fn text(&self, name: &str) -> Result<Cow<'doc, str>, ErrorKind> {
        let text = self.get(name)?.as_string();
        text.ok_or_else(|| malformed(format_args!("`{name}` must be a string")))
    }

    pub(crate) fn pointer(&self, name: &str) -> Result<Pointer<'static>, ErrorKind> {
        pointer(name, &self.text(name)?)
    }

    pub(crate) fn value(&self) -> Result<Payload, ErrorKind> {
        self.get("value").map(Payload::copy_of)
    }

    fn get(&self, name: &str) -> Result<J, ErrorKind> {
        match MEMBERS.iter().zip(self.0).find(|(known, _)| **known == name) {
            Some((_, Field::Given(value))) => Ok(value),
            Some((_, Field::Repeated)) => Err(malformed(format_args!("`{name}` is given twice"))),
            _ => Err(malformed(format_args!("`{name}` is missing"))),
        }
    }
}

/// Reads the text of the member `name` as a pointer.
pub(crate) fn pointer(name: &str, text: &str) -> Result<Pointer<'static>, ErrorKind> {
    text.parse().map_err(|error| {
        let is_query = name == "path" && text.starts_with('$');
        let hint = if is_query { "; a query is only for an extended patch" } else { "" };
        malformed(format_args!("`{name}` is {text:?}: {error}{hint}"))
    })
}

#[cold]
pub(crate) fn malformed(reason: fmt::Arguments<'_>) -> ErrorKind {
    ErrorKind::Malformed(reason.to_string())
}

impl FromStr for Patch {
    type Err = Error;

    /// Reads JSON text with `serde_json`. To keep the spelling of numbers, use
    /// [`from_json`](Patch::from_json) on a `jp_text::Document`.
    fn from_str(text: &str) -> Result<Self, Error> {
        serde_json::from_str(text).map_err(|error| {
            // Only a tree gives an error that has the operation's index.
            let tree = text.parse::<serde_json::Value>().ok();
            let indexed = tree.and_then(|tree| Self::from_json(&tree).err());
            indexed.unwrap_or_else(|| malformed(format_args!("{error}")).into())
        })
    }
}

impl<'de> Deserialize<'de> for Operation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(OperationVisitor(None))
    }
}

impl<'de> Deserialize<'de> for Patch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(PatchVisitor)
    }
}

struct PatchVisitor;

impl<'de> Visitor<'de> for PatchVisitor {
    type Value = Patch;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of patch operations")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Patch, A::Error> {
        let mut operations = Vec::new();
        while let Some(next) = array.next_element_seed(OperationVisitor(Some(operations.len())))? {
            operations.push(next);
        }
        Ok(operations.into())
    }
}

/// Reads an operation, and names its index in errors if it has one.
struct OperationVisitor(Option<usize>);

impl<'de> de::DeserializeSeed<'de> for OperationVisitor {
    type Value = Operation;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Operation, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for OperationVisitor {
    type Value = Operation;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(index) => write!(f, "operation {index} to be an object"),
            None => f.write_str("a patch operation"),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Operation, A::Error> {
        let mut members = Vec::<(String, serde_json::Value)>::new();
        while let Some(name) = object.next_key::<String>()? {
            if MEMBERS.contains(&name.as_str()) {
                members.push((name, object.next_value()?));
            } else {
                object.next_value::<IgnoredAny>()?;
            }
        }
        Fields::new(members.iter().map(|(name, value)| (name.into(), value)))
            .operation()
            .map_err(|kind| de::Error::custom(Error::from(kind).in_operation(self.0)))
    }
}
