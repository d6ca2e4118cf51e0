//! [`JsonLike`] for `serde_json::Value`.

use std::borrow::Cow;

use serde_json::{Value, map};

use crate::find_member::find_member;
use crate::{JsonLike, Kind, Number, View};

impl<'doc> JsonLike<'doc> for &'doc Value {
    type Name = &'doc str;
    type Elements = std::slice::Iter<'doc, Value>;
    type Members = JsonMembers<'doc>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    #[inline]
    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        match self {
            Value::Null => View::Null,
            Value::Bool(value) => View::Bool(*value),
            Value::Number(number) => View::Number(number.into()),
            Value::String(text) => View::String(Cow::Borrowed(text)),
            Value::Array(elements) => View::Array(elements.iter()),
            Value::Object(members) => View::Object(JsonMembers(members.iter())),
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        match self {
            Value::Null => Kind::Null,
            Value::Bool(_) => Kind::Bool,
            Value::Number(_) => Kind::Number,
            Value::String(_) => Kind::String,
            Value::Array(_) => Kind::Array,
            Value::Object(_) => Kind::Object,
        }
    }

    #[inline]
    fn as_number(self) -> Option<Number<'doc>> {
        Value::as_number(self).map(Number::from)
    }

    #[inline]
    fn as_string(self) -> Option<Cow<'doc, str>> {
        self.as_str().map(Cow::Borrowed)
    }

    #[inline]
    fn elements(self) -> Option<Self::Elements> {
        self.as_array().map(|elements| elements.iter())
    }

    #[inline]
    fn members(self) -> Option<Self::Members> {
        self.as_object().map(|members| JsonMembers(members.iter()))
    }

    #[inline]
    fn child_count(self) -> usize {
        match self {
            Value::Array(elements) => elements.len(),
            Value::Object(members) => members.len(),
            _ => 0,
        }
    }

    #[inline]
    fn has_children(self) -> bool {
        self.child_count() > 0
    }

    #[inline]
    fn element(self, index: usize) -> Option<Self> {
        self.as_array()?.get(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn member(self, name: &str) -> Option<(&'doc str, Self)> {
        let (name, value) = find_member(self.as_object()?, name)?;
        Some((name, value))
    }

    #[inline]
    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    #[inline]
    fn as_json(self) -> Option<&'doc Value> {
        Some(self)
    }
}

/// The members of a `serde_json` object.
#[derive(Clone, Debug)]
pub struct JsonMembers<'doc>(map::Iter<'doc>);

impl<'doc> Iterator for JsonMembers<'doc> {
    type Item = (&'doc str, &'doc Value);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(name, value)| (name.as_str(), value))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}
