//! What the libraries see of objects that JSON lacks, and the way back to those objects.
//!
//! | Object | Stand-in |
//! |---|---|
//! | `Decimal("1.10")` | The number `1.10e+00`, a spelling that no `int` or `float` has |
//! | `math.inf` | A number beyond any `Decimal` |
//! | A `datetime`, `math.nan` | A token: a string that no data holds |
//! | The key `200` | The name `200` |
//!
//! So a `datetime` can go into a patch as a string, and come out of it as itself.

use std::cell::{OnceCell, RefCell};
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use bumpalo::Bump;
use foldhash::HashMap;
use jp_value::{Notation, Number, Spelling};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString, PyType};
use pyo3::{PyTraverseError, PyVisit, intern};

use super::abort::{abort, or_abort, unless_refused};
use super::{Pinned, Purpose, Reader};
use crate::error::PatchError;

const INFINITY: &str = "1e+99999999999999999999";

pub(super) static TOKEN_PREFIX: LazyLock<String> =
    LazyLock::new(|| format!("\u{FFFF}{:016x}:", RandomState::new().hash_one(0)));

#[derive(Default)]
pub(super) struct StandIns {
    texts: Bump,
    /// The object for each token and each spelling of a number.
    originals: RefCell<HashMap<Box<str>, Py<PyAny>>>,
    /// The token of each group of objects that count as equal.
    tokens: OnceCell<Py<PyDict>>,
    /// The key that each name was read from; `None` once a `str` has had that name.
    keys: RefCell<HashMap<Box<str>, Option<Py<PyAny>>>>,
}

impl StandIns {
    fn keep(&self, text: &str, original: Pinned<'_>) -> &str {
        let mut originals = self.originals.borrow_mut();
        originals.entry(text.into()).or_insert_with(|| original.to_owned().unbind());
        self.texts.alloc_str(text)
    }

    fn original<'py>(&self, py: Python<'py>, text: &str) -> Option<Bound<'py, PyAny>> {
        Some(self.originals.borrow().get(text)?.bind(py).clone())
    }

    pub(super) fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        let (originals, keys) = (self.originals.borrow(), self.keys.borrow());
        originals.values().chain(keys.values().flatten()).try_for_each(|it| visit.call(it))?;
        visit.call(self.tokens.get())
    }

    pub(super) fn note_key(&self, name: &str, key: Option<Pinned<'_>>) {
        let mut keys = self.keys.borrow_mut();
        if key.is_none() || !keys.contains_key(name) {
            keys.insert(name.into(), key.map(|key| key.to_owned().unbind()));
        }
    }

    pub(super) fn key<'py>(&self, py: Python<'py>, name: &str) -> Option<Bound<'py, PyAny>> {
        Some(self.keys.borrow().get(name)?.as_ref()?.bind(py).clone())
    }
}

impl Reader {
    /// A large `int`, a `Decimal` or an infinity, as a number.
    #[inline(never)]
    pub(super) fn digits(&self, number: Pinned<'_>) -> Option<Number<'_>> {
        let digits = or_abort(self.spell(number));
        Number::parse(self.stand_ins().keep(&digits, number))
    }

    fn spell(&self, number: Pinned<'_>) -> PyResult<String> {
        // An `int` of many thousand digits refuses `str()`, and a `Decimal` does not.
        let digits = decimal(self.py())?.call1((number,))?.str()?.to_str()?.to_owned();
        Ok(match (self.purpose, digits.strip_suffix("Infinity")) {
            (Purpose::Export, Some(_)) => return Err(not_json(number)),
            (Purpose::Export, None) => digits,
            (_, Some(sign)) => format!("{sign}{INFINITY}"),
            _ if number.is_instance_of::<PyInt>() => digits,
            // In the form that a `serde_json` number leaves as it is.
            _ if digits.contains('E') => digits.replace("E+", "e+0").replace("E-", "e-0"),
            _ => digits + "e+00",
        })
    }

    /// How the notation that is being written has a date or an infinity, if it does.
    #[cold]
    pub(super) fn in_notation(&self, object: Pinned<'_>) -> Option<Spelling<'static>> {
        let answer = self.speller.get()?.bind(self.py()).call1((object,));
        let (is_toml, text) =
            or_abort(answer.and_then(|it| it.extract::<Option<(bool, String)>>()))?;
        Some(Spelling::new(if is_toml { Notation::Toml } else { Notation::Yaml }, text))
    }

    /// The token of an opaque object. Those of one type that are equal and print alike share one.
    #[inline(never)]
    pub(super) fn token(&self, object: Pinned<'_>) -> &str {
        if self.purpose == Purpose::Export {
            abort(not_json(object));
        }
        let own = format!("{}{:x}", *TOKEN_PREFIX, object.as_ptr().addr());
        let token = unless_refused(self.py(), || self.shared_token(object, &own)).unwrap_or(own);
        self.stand_ins().keep(&token, object)
    }

    fn shared_token(&self, object: Pinned<'_>, own: &str) -> PyResult<String> {
        let py = self.py();
        object.hash()?;
        // `nan` is the one opaque float, and does not equal itself.
        let value = (!object.is_instance_of::<PyFloat>()).then_some(object);
        let tokens = self.stand_ins().tokens.get_or_init(|| PyDict::new(py).unbind()).bind(py);
        let group = (object.get_type(), value, object.repr()?);
        tokens.call_method1(intern!(py, "setdefault"), (group, own))?.extract()
    }

    /// The object for a string, which may be a token.
    #[inline]
    pub(crate) fn restore_string(&self, text: &str) -> Bound<'_, PyAny> {
        let stand_ins = self.stand_ins_if_any().filter(|_| text.starts_with(&*TOKEN_PREFIX));
        let original = stand_ins.and_then(|stand_ins| stand_ins.original(self.py(), text));
        original.unwrap_or_else(|| self.surrogates.restore(self.py(), text))
    }

    /// A text for people, with the `str()` of each object in place of its stand-in.
    pub(crate) fn restore_prose(&self, text: &str) -> PyResult<Py<PyAny>> {
        let Some(stand_ins) = self.stand_ins_if_any() else {
            return Ok(self.restore_string(text).unbind());
        };
        let ends_one = |it: char| !it.is_ascii_hexdigit() && !"\u{FFFF}:+-.".contains(it);
        let mut prose = String::new();
        for piece in text.split_inclusive(ends_one) {
            let word = piece.trim_end_matches(ends_one);
            match stand_ins.original(self.py(), word) {
                Some(original) => prose += &original.str()?.to_string_lossy(),
                None => prose += word,
            }
            prose += &piece[word.len()..];
        }
        Ok(self.restore_string(&prose).unbind())
    }

    /// The object for a number: the one it stands in for, or what `json.loads` would give.
    #[inline]
    pub(crate) fn restore_number(&self, number: Number<'_>) -> PyResult<Bound<'_, PyAny>> {
        let py = self.py();
        let stand_ins = self.stand_ins_if_any().filter(|all| !all.originals.borrow().is_empty());
        if let Some(original) = stand_ins.and_then(|all| all.original(py, &number.to_string())) {
            Ok(original)
        } else if !number.is_integer() {
            Ok(PyFloat::new(py, number.to_f64()).into_any())
        } else if let Some(small) = number.as_i64() {
            Ok(PyInt::new(py, small).into_any())
        } else {
            py.get_type::<PyInt>().call1((number.to_string(),))
        }
    }

    /// The key for a name in a copied `dict`: a `str`, unless only other keys have had that name.
    #[inline]
    pub(crate) fn restore_key(&self, name: &str) -> PyResult<Bound<'_, PyAny>> {
        let key = self.stand_ins_if_any().and_then(|stand_ins| stand_ins.key(self.py(), name));
        key.map_or_else(|| self.restore_name(name), Ok)
    }

    /// The `str` for a name, which an edit may have taken from a value.
    #[inline]
    pub(crate) fn restore_name(&self, name: &str) -> PyResult<Bound<'_, PyAny>> {
        let key = self.restore_string(name);
        if key.is_instance_of::<PyString>() {
            return Ok(key);
        }
        Err(PatchError::new_err(format!("a name must be a str, not {}", key.get_type().name()?)))
    }
}

fn decimal(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")
}

/// Whether this is a `Decimal` other than NaN.
pub(super) fn is_decimal_number(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(object.get_type().is_subclass(decimal(object.py())?)?
        && !object.call_method0(intern!(object.py(), "is_nan"))?.is_truthy()?)
}

pub(super) fn not_json(object: Pinned<'_>) -> PyErr {
    let is_decimal = decimal(object.py()).is_ok_and(|decimal| object.get_type().is(decimal));
    if is_decimal || object.is_instance_of::<PyFloat>() {
        PyValueError::new_err(format!("JSON has no number {}", *object))
    } else if object.is_instance_of::<PyString>() {
        PyValueError::new_err("a str with half of a surrogate pair is not JSON")
    } else {
        let name = object.get_type().name().map(|name| name.to_string()).unwrap_or_default();
        PyTypeError::new_err(format!("an object of type {name} is not JSON"))
    }
}
