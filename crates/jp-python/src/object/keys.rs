//! The keys of a `dict` as member names. One that is not a `str` is named as `json.dumps` names it:
//! `200`, `1.5`, `true`, `null`. Any other, such as a date, goes by its `str()`.

use std::borrow::Cow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};

use super::abort::{abort, or_abort, unless_refused};
use super::{Child, Class, Object, Pinned, Purpose, Reader};
use crate::error::PatchError;

/// A key, whose name is worked out only when it is needed.
#[derive(Clone, Copy)]
pub(crate) struct Name<'r> {
    key: Pinned<'r>,
    reader: &'r Reader,
}

impl<'r> Name<'r> {
    pub(crate) fn key(self) -> Pinned<'r> {
        self.key
    }

    #[cold]
    fn spelled(self) -> String {
        let py = self.reader.py();
        let spell_as = |class: Bound<'r, _>| {
            Bound::into_any(class).call_method1(intern!(py, "__repr__"), (self.key,))?.extract()
        };
        let spelled = match Class::of(&self.key) {
            Class::None => Ok("null".to_owned()),
            Class::Bool => self.key.is_truthy().map(|value| value.to_string()),
            Class::Int => spell_as(py.get_type::<PyInt>()),
            Class::Float => spell_as(py.get_type::<PyFloat>()),
            _ => self.key.str().map(|text| text.to_string_lossy().into_owned()),
        };
        or_abort(spelled)
    }
}

impl<'r> From<Name<'r>> for Cow<'r, str> {
    #[inline]
    fn from(name: Name<'r>) -> Self {
        let is_string = name.key.is_instance_of::<PyString>();
        let text = match is_string.then(|| name.key.extract().ok()) {
            // The path of a node has no reader that could give it its halves back.
            Some(utf8) if utf8.is_some() || name.reader.purpose != Purpose::Select => {
                name.reader.text(name.key, utf8)
            }
            _ => name.spelled().into(),
        };
        if name.reader.purpose == Purpose::Edit && (!is_string || may_spell_scalar(&text)) {
            name.reader.stand_ins().note_key(&text, (!is_string).then_some(name.key));
        }
        text
    }
}

impl<'r> Object<'r> {
    /// The member of this `dict` that has `name`.
    #[inline]
    pub(super) fn look_up(self, name: &str) -> Option<(Name<'r>, Self)> {
        let (reader, mut key) = (self.reader, self.pinned);
        let value = reader.member(self.pinned, name, &mut key)?;
        Some((Name { key, reader }, self.child(value)))
    }
}

impl<'r> Reader {
    /// The name for a key of a `dict`.
    #[inline]
    pub(super) fn name_of(&'r self, dict: Pinned<'r>, key: Pinned<'r>) -> Name<'r> {
        let key = if self.purpose == Purpose::Select { key } else { self.checked(dict, key) };
        Name { key, reader: self }
    }

    /// An edit names a member by a pointer, which could not tell `1` from `"1"`.
    #[inline(never)]
    fn checked(&'r self, dict: Pinned<'r>, key: Pinned<'r>) -> Pinned<'r> {
        if key.is_instance_of::<PyString>() {
            return key;
        }
        let key = self.in_text(dict, key).unwrap_or(key);
        let name = Name { key, reader: self }.spelled();
        if self.item(dict, self.string(&name)).is_some() {
            abort(twins(&name));
        }
        key
    }

    /// The `str` by which the text that is being written knows a key of another type.
    #[cold]
    fn in_text(&self, dict: Pinned<'_>, key: Pinned<'_>) -> Option<Pinned<'_>> {
        let speller = self.speller.get()?.bind(self.py());
        let name = or_abort(speller.call_method1(intern!(self.py(), "name"), (dict, key)));
        (!name.is_none()).then(|| self.pin(&name))
    }

    /// The value for a name, whose key goes to `key`. A `str` comes before any other.
    #[inline(never)]
    fn member(&'r self, dict: Pinned<'r>, name: &str, key: &mut Pinned<'r>) -> Option<Child<'r>> {
        *key = self.string(name);
        let value = match self.item(dict, *key) {
            Some(value) => value,
            None if may_spell_scalar(name) || self.purpose == Purpose::Edit => {
                let value;
                (*key, value) = self.other_member(dict, name)?;
                value
            }
            None => return None,
        };
        Some(self.read(value))
    }

    #[inline(never)]
    fn other_member(&'r self, dict: Pinned<'r>, name: &str) -> Option<(Pinned<'r>, Pinned<'r>)> {
        let py = self.py();
        if self.surrogates.has_halves() {
            let key = self.pin(&self.surrogates.restore(py, name));
            if let Some(value) = self.item(dict, key) {
                return Some((key, value));
            }
        }
        let key = scalar_key(py, name).or_else(|| self.stand_ins_if_any()?.key(py, name))?;
        let mut key = self.pin(&key);
        let value = self.item(dict, key)?;
        // To a `dict`, `True` and `1.0` are `1`, so only the key that it holds can tell.
        if matches!(name, "0" | "1" | "false" | "true") || name.ends_with(".0") {
            let mut keys = or_abort(dict.try_iter()).map(or_abort);
            key = self.pin(&keys.find(|held| unless_refused(py, || held.eq(key)) == Some(true))?);
        }
        (Name { key, reader: self }.spelled() == name).then_some((key, value))
    }
}

pub(crate) fn twins(name: &str) -> PyErr {
    PatchError::new_err(format!("two keys of one dict have the name {name:?}"))
}

#[inline]
fn may_spell_scalar(name: &str) -> bool {
    matches!(name.as_bytes(), [b'0'..=b'9' | b'-', ..] | b"true" | b"false" | b"null")
}

/// The key that is not a `str` and may have this name.
fn scalar_key<'py>(py: Python<'py>, name: &str) -> Option<Bound<'py, PyAny>> {
    let class = match name {
        "null" => return Some(py.None().into_bound(py)),
        "true" | "false" => return Some(PyBool::new(py, name == "true").to_owned().into_any()),
        _ if jp_value::Number::parse(name)?.is_integer() => py.get_type::<PyInt>(),
        _ => py.get_type::<PyFloat>(),
    };
    unless_refused(py, || class.call1((name,)))
}
