//! TOML as `toml::Value`.

use std::iter::Map;

use toml::{Value, map};

use super::fold;
use super::toml_scalar::{build_number, check_depth, no_null, parse_spelled, view_float};
use crate::json_like_mut::own_root;
use crate::{BuildError, JsonLike, JsonLikeMut, NodeMut, Notation, Spelling, View};

type Entry<'doc> = (&'doc String, &'doc Value);
type Member<'doc> = (&'doc str, &'doc Value);

impl<'doc> JsonLike<'doc> for &'doc Value {
    type Name = &'doc str;
    type Elements = std::slice::Iter<'doc, Value>;
    type Members = Map<map::Iter<'doc, String, Value>, fn(Entry<'doc>) -> Member<'doc>>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        match self {
            Value::String(text) => View::String(text.into()),
            Value::Integer(value) => View::Number((*value).into()),
            Value::Float(value) => view_float(*value),
            Value::Boolean(value) => View::Bool(*value),
            Value::Datetime(date) => View::String(date.to_string().into()),
            Value::Array(elements) => View::Array(elements.iter()),
            Value::Table(members) => View::Object(members.iter().map(member)),
        }
    }

    fn child_count(self) -> usize {
        match self {
            Value::Array(elements) => elements.len(),
            Value::Table(members) => members.len(),
            _ => 0,
        }
    }

    fn spelling(self) -> Option<Spelling<'doc>> {
        let text = match self {
            Value::Datetime(_) | Value::Float(_) => self.as_string()?,
            _ => return None,
        };
        Some(Spelling::new(Notation::Toml, text))
    }

    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn member(self, name: &str) -> Option<Member<'doc>> {
        self.as_table()?.get_key_value(name).map(member)
    }
}

fn member((name, value): Entry<'_>) -> Member<'_> {
    (name, value)
}

impl JsonLikeMut for Value {
    type Slot = (usize, String);

    own_root!();

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self, BuildError> {
        fold(value, check_depth, |node, level| {
            Ok(match level {
                View::Null => return Err(no_null()),
                View::Bool(value) => value.into(),
                View::Number(number) => build_number(number)?,
                View::String(text) => parse_spelled(node)
                    .map(Self::Datetime)
                    .or_else(|| parse_spelled(node).map(Self::Float))
                    .unwrap_or_else(|| text.into_owned().into()),
                View::Array(elements) => Self::Array(elements),
                View::Object(members) => Self::Table(
                    members.into_iter().map(|(name, value)| (name.into().into(), value)).collect(),
                ),
            })
        })
    }

    fn duplicate<'a>(node: &'a Self) -> Result<Self, BuildError>
    where
        Self: 'a,
    {
        fold(node, check_depth, |_, _| Ok(()))?;
        Ok(node.clone())
    }

    fn rename((position, _): &Self::Slot, name: &str) -> Self::Slot {
        (*position, name.to_owned())
    }
}

impl NodeMut<Value> for &mut Value {
    collection_methods!(Value, Value::as_array_mut, Value::as_table_mut, |name| name.into());

    fn into_member(self, name: &str) -> Option<Self> {
        self.as_table_mut()?.get_mut(name)
    }

    fn set_member(&mut self, name: &str, value: Value) -> Option<Value> {
        self.as_table_mut().expect("an object").insert(name.to_owned(), value)
    }
}
