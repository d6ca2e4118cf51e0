//! Deserializing a node into a serde type, in the way of `serde_json`.

use std::borrow::Cow;

use jp_value::{JsonLike, Kind};
use serde::de::value::{BorrowedStrDeserializer, StringDeserializer};
use serde::de::{self, Deserialize, DeserializeSeed, Error as _, Visitor};
use serde::forward_to_deserialize_any;

use crate::{Elements, Error, ErrorKind, Members, Name, Node};

/// Serde recurses, and a type's own frames can be large.
const MAX_DEPTH: usize = 128;

type Result<T> = std::result::Result<T, Error>;

impl<'doc> Node<'doc> {
    /// Reads the value into a serde type, which may borrow the strings that have no escapes.
    ///
    /// ```
    /// let document = jp_text::Document::parse(r#"[["width", 80], ["height", 24]]"#)?;
    /// let sizes: Vec<(&str, u8)> = document.root().deserialize()?;
    /// assert_eq!(sizes[1], ("height", 24));
    /// # Ok::<(), jp_text::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the value does not fit the type or has more than 128 levels, with the position at fault.
    pub fn deserialize<T: Deserialize<'doc>>(self) -> Result<T> {
        Value { node: self, depth: 0 }.read(std::marker::PhantomData)
    }

    fn locate<T>(self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| error.or_at(self.document.text, self.start()))
    }
}

/// A node, and how many levels lie between it and the one that was asked for.
#[derive(Clone, Copy)]
struct Value<'doc> {
    node: Node<'doc>,
    depth: usize,
}

impl<'doc> Value<'doc> {
    fn read<S: DeserializeSeed<'doc>>(self, seed: S) -> Result<S::Value> {
        self.node.locate(seed.deserialize(self))
    }

    fn child(self, node: Node<'doc>) -> Result<Self> {
        if self.depth == MAX_DEPTH {
            return Err(Error::new(ErrorKind::DepthLimit(MAX_DEPTH), node.bytes(), node.start()));
        }
        Ok(Self { node, depth: self.depth + 1 })
    }

    fn visit_array<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        let mut array = Array { parent: self, rest: Elements::of(self.node) };
        let value = visitor.visit_seq(&mut array)?;
        match array.rest.next() {
            None => Ok(value),
            Some(_) => Err(Error::invalid_length(self.node.child_count(), &"fewer elements")),
        }
    }

    fn visit_object<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(Object { parent: self, rest: Members::of(self.node), value: self.node })
    }

    fn visit_scalar<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        match self.node.as_string() {
            Some(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Some(Cow::Owned(text)) => visitor.visit_string(text),
            None => match self.node.source() {
                "null" => visitor.visit_unit(),
                "true" => visitor.visit_bool(true),
                "false" => visitor.visit_bool(false),
                digits => visit_number(digits, visitor),
            },
        }
    }
}

fn visit_number<'doc, V: Visitor<'doc>>(digits: &str, visitor: V) -> Result<V::Value> {
    if let Ok(integer) = digits.parse() {
        return visitor.visit_u64(integer);
    }
    // Only a float can hold `-0`.
    if let Ok(integer @ ..0) = digits.parse() {
        return visitor.visit_i64(integer);
    }
    match digits.parse::<f64>() {
        Ok(float) if float.is_finite() => visitor.visit_f64(float),
        _ => Err(Error::custom("the number is out of range for a 64-bit float")),
    }
}

/// Methods that visit what `$text` parses as, if it does.
macro_rules! parse_or_any {
    ($self:ident, $text:expr, $($method:ident => $visit:ident)*) => {$(
        fn $method<V: Visitor<'doc>>($self, visitor: V) -> Result<V::Value> {
            match $text.parse() {
                Ok(value) => visitor.$visit(value),
                Err(_) => $self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'doc> de::Deserializer<'doc> for Value<'doc> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        match self.node.kind() {
            Kind::Array => self.visit_array(visitor),
            Kind::Object => self.visit_object(visitor),
            _ => self.visit_scalar(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        if self.node.kind() == Kind::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'doc>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'doc>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.node.as_string() {
            Some(Cow::Borrowed(name)) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            Some(Cow::Owned(name)) => visitor.visit_enum(StringDeserializer::new(name)),
            None if self.node.kind() != Kind::Object => self.deserialize_any(visitor),
            None if self.node.child_count() != 1 => {
                Err(Error::invalid_length(self.node.child_count(), &"one member, for the variant"))
            }
            None => {
                let object =
                    Object { parent: self, rest: Members::of(self.node), value: self.node };
                visitor.visit_enum(de::value::MapAccessDeserializer::new(object))
            }
        }
    }

    fn deserialize_ignored_any<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    parse_or_any!(self, self.node.source(), deserialize_i128 => visit_i128 deserialize_u128 => visit_u128);

    forward_to_deserialize_any! {
        <V: Visitor<'doc>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct map struct identifier
    }
}

struct Array<'doc> {
    parent: Value<'doc>,
    rest: Elements<'doc>,
}

impl<'doc> de::SeqAccess<'doc> for Array<'doc> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'doc>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.rest.next().map(|element| self.parent.child(element)?.read(seed)).transpose()
    }
}

struct Object<'doc> {
    parent: Value<'doc>,
    rest: Members<'doc>,
    /// That of the latest name.
    value: Node<'doc>,
}

impl<'doc> de::MapAccess<'doc> for Object<'doc> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'doc>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let object = self.parent.node;
        let live = self.rest.find(|(name, _)| !name.is_shadowed_in(object));
        let Some((name, value)) = live else { return Ok(None) };
        self.value = value;
        name.0.locate(seed.deserialize(Key(name))).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'doc>>(&mut self, seed: S) -> Result<S::Value> {
        self.parent.child(self.value)?.read(seed)
    }
}

/// A name, which can also stand for a number or a boolean.
struct Key<'doc>(Name<'doc>);

impl<'doc> Key<'doc> {
    fn as_string(&self) -> Value<'doc> {
        Value { node: self.0.as_node(), depth: 0 }
    }
}

impl<'doc> de::Deserializer<'doc> for Key<'doc> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        self.as_string().visit_scalar(visitor)
    }

    fn deserialize_option<V: Visitor<'doc>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'doc>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'doc>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.as_string().deserialize_enum(name, variants, visitor)
    }

    parse_or_any! {
        self, self.0.text(),
        deserialize_bool => visit_bool deserialize_f32 => visit_f32 deserialize_f64 => visit_f64
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16 deserialize_i32 => visit_i32
        deserialize_i64 => visit_i64 deserialize_i128 => visit_i128
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16 deserialize_u32 => visit_u32
        deserialize_u64 => visit_u64 deserialize_u128 => visit_u128
    }

    forward_to_deserialize_any! {
        <V: Visitor<'doc>>
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}
