//! [`JsonLike`] for Python objects, which are read where they lie.

mod abort;
mod children;
mod direct;
mod keys;
mod pins;
mod reader;
mod sharing;
mod stand_ins;
mod surrogates;

use std::borrow::Cow;

use jp_value::{JsonLike, Kind, Number, Spelling, View};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use abort::or_abort;
use children::{Elements, Members};
pub(crate) use keys::{Name, twins};
pub(crate) use reader::{Purpose, Reach, Reader};

/// An object that its [`Reader`] keeps alive.
pub(crate) type Pinned<'r> = Borrowed<'r, 'r, PyAny>;

/// A Python object as a node of a document.
#[derive(Clone, Copy)]
pub(crate) struct Object<'r> {
    pinned: Pinned<'r>,
    reader: &'r Reader,
    /// Data can hold itself, and this is what ends a walk of it.
    depth: u32,
    class: Class,
}

/// An [`Object`] but for what its parent knows. Unlike that, it is returned in registers, which is
/// why the functions that read a child give this.
type Child<'r> = (Pinned<'r>, Class);

// As wide as the depth, since an `Object` with padding is slow to copy.
#[repr(u32)]
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    None,
    Bool,
    Int,
    Float,
    /// A number that is read from its digits: a `Decimal` or an infinity.
    Spelled,
    Str,
    List,
    Tuple,
    Dict,
    /// It may keep its own order or values, so it is read through its methods.
    DictSubclass,
    /// Not JSON, but a string to the YAML or TOML that is being written: a date or an infinity.
    Noted,
    /// Not JSON.
    Opaque,
}

impl Class {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(object: &Bound<'_, PyAny>) -> Self {
        if object.is_exact_instance_of::<PyString>() {
            Self::Str
        } else if object.is_exact_instance_of::<PyDict>() {
            Self::Dict
        } else if object.is_exact_instance_of::<PyInt>() {
            Self::Int
        } else if object.is_exact_instance_of::<PyList>() {
            Self::List
        } else if let Ok(float) = object.cast_exact::<PyFloat>() {
            Self::of_float(float.value())
        } else if object.is_none() {
            Self::None
        } else if object.is_exact_instance_of::<PyBool>() {
            Self::Bool
        } else {
            Self::of_other(object)
        }
    }

    #[inline]
    fn of_float(value: f64) -> Self {
        match value {
            _ if value.is_finite() => Self::Float,
            _ if value.is_nan() => Self::Opaque,
            _ => Self::Spelled,
        }
    }

    #[inline(never)]
    fn of_other(object: &Bound<'_, PyAny>) -> Self {
        if object.is_instance_of::<PyTuple>() {
            Self::Tuple
        } else if object.is_instance_of::<PyDict>() {
            Self::DictSubclass
        } else if object.is_instance_of::<PyList>() {
            Self::List
        } else if object.is_instance_of::<PyString>() {
            Self::Str
        } else if object.is_instance_of::<PyInt>() {
            Self::Int
        } else if let Ok(float) = object.cast::<PyFloat>() {
            Self::of_float(float.value())
        } else if or_abort(stand_ins::is_decimal_number(object)) {
            Self::Spelled
        } else {
            Self::Opaque
        }
    }
}

impl Reader {
    /// Counts an object as read, and finds its class.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'r>(&'r self, pinned: Pinned<'r>) -> Child<'r> {
        self.count();
        match Class::of(&pinned) {
            Class::Spelled | Class::Opaque if self.in_notation(pinned).is_some() => {
                (pinned, Class::Noted)
            }
            class => (pinned, class),
        }
    }
}

impl<'r> Object<'r> {
    #[inline]
    fn new(pinned: Pinned<'r>, reader: &'r Reader, depth: u32) -> Self {
        Self { pinned, reader, depth, class: reader.read(pinned).1 }
    }

    #[inline]
    fn child(self, (pinned, class): Child<'r>) -> Self {
        Self { pinned, class, depth: self.depth.saturating_add(1), ..self }
    }

    /// A new reference to the very object.
    #[inline]
    pub(crate) fn get(self) -> Py<PyAny> {
        pins::retain(self.pinned).unbind()
    }

    pub(crate) fn pinned(self) -> Pinned<'r> {
        self.pinned
    }

    pub(crate) fn address(self) -> usize {
        self.pinned.as_ptr().addr()
    }

    /// Refuses an opaque object, though not one that holds some.
    pub(crate) fn json(self) -> PyResult<Self> {
        if self.class == Class::Opaque { Err(stand_ins::not_json(self.pinned)) } else { Ok(self) }
    }
}

impl<'r> JsonLike<'r> for Object<'r> {
    type Name = Name<'r>;
    type Elements = Elements<'r>;
    type Members = Members<'r>;

    #[inline]
    fn view(self) -> View<'r, Elements<'r>, Members<'r>> {
        let known = match self.class {
            Class::None => Some(View::Null),
            Class::Bool => self.as_bool().map(View::Bool),
            Class::Int | Class::Float | Class::Spelled => self.as_number().map(View::Number),
            Class::Str | Class::Noted => self.as_string().map(View::String),
            Class::List | Class::Tuple => Some(View::Array(Elements::of(self))),
            Class::Dict | Class::DictSubclass => Some(View::Object(Members::of(self))),
            Class::Opaque => None,
        };
        known.unwrap_or_else(|| View::String(self.reader.token(self.pinned).into()))
    }

    /// An opaque object is a string that has no text, so a filter can neither compare nor match
    /// it. A copy goes by `view` and gets its token, as does what [`Reader::comparing`] runs.
    #[inline]
    fn kind(self) -> Kind {
        match self.class {
            Class::None => Kind::Null,
            Class::Bool => Kind::Bool,
            Class::Int | Class::Float | Class::Spelled => Kind::Number,
            Class::Str | Class::Noted | Class::Opaque => Kind::String,
            Class::List | Class::Tuple => Kind::Array,
            Class::Dict | Class::DictSubclass => Kind::Object,
        }
    }

    #[inline]
    fn as_bool(self) -> Option<bool> {
        Some(self.pinned.cast_exact::<PyBool>().ok()?.is_true())
    }

    #[inline]
    fn as_number(self) -> Option<Number<'r>> {
        match self.class {
            Class::Int if let Some(small) = self.small_int() => Some(small.into()),
            Class::Float => Number::from_f64(self.pinned.cast::<PyFloat>().ok()?.value()),
            Class::Int | Class::Spelled => self.reader.digits(self.pinned),
            _ => None,
        }
    }

    #[inline]
    fn as_string(self) -> Option<Cow<'r, str>> {
        match self.class {
            Class::Str => Some(self.reader.text(self.pinned, self.utf8())),
            Class::Noted => Some(self.spelling()?.text),
            Class::Opaque if self.reader.is_comparing.get() => {
                Some(self.reader.token(self.pinned).into())
            }
            _ => None,
        }
    }

    #[inline]
    fn stand_in_prefix() -> Option<&'static str> {
        Some(&stand_ins::TOKEN_PREFIX)
    }

    #[inline]
    fn spelling(self) -> Option<Spelling<'r>> {
        (self.class == Class::Noted).then(|| self.reader.in_notation(self.pinned))?
    }

    #[inline]
    fn elements(self) -> Option<Elements<'r>> {
        (self.kind() == Kind::Array).then(|| Elements::of(self))
    }

    #[inline]
    fn members(self) -> Option<Members<'r>> {
        (self.kind() == Kind::Object).then(|| Members::of(self))
    }

    #[inline]
    fn child_count(self) -> usize {
        self.reader.note_counted(self.pinned);
        self.len()
    }

    #[inline]
    fn has_children(self) -> bool {
        self.len() > 0
    }

    #[inline]
    fn element(self, index: usize) -> Option<Self> {
        self.reader.element(self.pinned, self.class, index).map(|element| self.child(element))
    }

    #[inline]
    fn member(self, name: &str) -> Option<(Name<'r>, Self)> {
        if self.kind() == Kind::Object { self.look_up(name) } else { None }
    }
}
