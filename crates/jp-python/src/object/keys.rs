//! The keys of a `dict` as member names. One that is not a `str` is named as `json.dumps` names it:
//! `200`, `1.5`, `true`, `null`. Any other, such as a date, goes by its `str()`.

use std::borrow::Cow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};

use super::abort::{abort, or_abort, unless_refused};
use super::{Class, Object, Pinned, Purpose, Reader};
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
    /// The name for a key of this `dict`.
    #[inline]
    pub(super) fn name_of(self, key: Pinned<'r>) -> Name<'r> {
        if self.reader.purpose == Purpose::Select || key.is_instance_of::<PyString>() {
            return Name { key, reader: self.reader };
        }
        let name = Name { key: self.in_text(key).unwrap_or(key), reader: self.reader };
        self.refuse_twin(name);
        name
    }

    /// The `str` by which the text that is being written knows a key of another type.
    #[cold]
    fn in_text(self, key: Pinned<'r>) -> Option<Pinned<'r>> {
        let speller = self.reader.speller.get()?.bind(key.py());
        let name = or_abort(speller.call_method1(intern!(key.py(), "name"), (self.pinned, key)));
        (!name.is_none()).then(|| self.reader.pin(&name))
    }

    /// An edit names a member by a pointer, which could not tell `1` from `"1"`.
    #[cold]
    fn refuse_twin(self, name: Name<'r>) {
        let text = name.spelled();
        if self.item(self.reader.string(&text)).is_some() {
            abort(twins(&text));
        }
    }

    /// The member of this `dict` that has `name`. A `str` key comes before any other.
    #[inline]
    pub(super) fn look_up(self, name: &str) -> Option<(Name<'r>, Self)> {
        let key = self.reader.string(name);
        let (key, value) = match self.item(key) {
            Some(value) => (key, value),
            None if may_spell_scalar(name) || self.reader.purpose == Purpose::Edit => {
                self.look_up_other(name)?
            }
            None => return None,
        };
        Some((Name { key, reader: self.reader }, self.child(value)))
    }

    #[inline(never)]
    fn look_up_other(self, name: &str) -> Option<(Pinned<'r>, Pinned<'r>)> {
        let py = self.reader.py();
        let surrogates = &self.reader.surrogates;
        if surrogates.has_halves() {
            let key = self.reader.pin(&surrogates.restore(py, name));
            if let Some(value) = self.item(key) {
                return Some((key, value));
            }
        }
        let key = scalar_key(py, name).or_else(|| self.reader.stand_ins_if_any()?.key(py, name))?;
        let mut key = self.reader.pin(&key);
        let value = self.item(key)?;
        // To a `dict`, `True` and `1.0` are `1`, so only the key that it holds can tell.
        if matches!(name, "0" | "1" | "false" | "true") || name.ends_with(".0") {
            let mut keys = or_abort(self.pinned.try_iter()).map(or_abort);
            key = self
                .reader
                .pin(&keys.find(|held| unless_refused(py, || held.eq(key)) == Some(true))?);
        }
        (Name { key, reader: self.reader }.spelled() == name).then_some((key, value))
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
