//! A `str` with half of a surrogate pair, which a Rust string cannot hold.
//!
//! Each half reads as one character of Unicode's empty thirteenth plane, so patterns match around
//! it, and it counts as one. Strings that are made from it get the half back.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::RangeInclusive;

use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::abort::{abort, or_abort};
use super::stand_ins::not_json;
use super::{Pinned, Purpose, Reader};

const STAND_INS: RangeInclusive<char> = '\u{DD800}'..='\u{DDFFF}';
const SHIFT: u32 = 0xD_0000;
const CODEC: (&str, &str) = ("utf-32-le", "surrogatepass");

/// What the characters of `STAND_INS` mean in the strings that have been read.
#[derive(Default)]
pub(super) struct Surrogates(Cell<Option<Meaning>>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Halves,
    Themselves,
}

impl Reader {
    /// The characters of a `str`, which has its `utf8` unless it has a half.
    #[inline]
    pub(super) fn text<'r>(&self, string: Pinned<'r>, utf8: Option<&'r str>) -> Cow<'r, str> {
        match (utf8, self.purpose) {
            (Some(text), Purpose::Edit) => {
                self.surrogates.note_whole(text);
                Cow::Borrowed(text)
            }
            (Some(text), _) => Cow::Borrowed(text),
            (None, Purpose::Export) => abort(not_json(string)),
            (None, _) => Cow::Owned(self.surrogates.read(string)),
        }
    }
}

impl Surrogates {
    #[cold]
    fn read(&self, string: Pinned<'_>) -> String {
        let py = string.py();
        let arguments = (string, CODEC.0, CODEC.1);
        let bytes =
            or_abort(py.get_type::<PyString>().call_method1(intern!(py, "encode"), arguments));
        let bytes: &[u8] = or_abort(bytes.extract().map_err(PyErr::from));
        let codes = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes);
        self.note(Meaning::Halves);
        self.note_whole(&codes.clone().filter_map(char::from_u32).collect::<String>());
        codes.filter_map(|code| char::from_u32(code).or(char::from_u32(code + SHIFT))).collect()
    }

    /// Notes a string with no halves that may be copied.
    #[inline]
    fn note_whole(&self, text: &str) {
        if !text.is_ascii() && text.contains(|it| STAND_INS.contains(&it)) {
            self.note(Meaning::Themselves);
        }
    }

    fn note(&self, meaning: Meaning) {
        if self.0.replace(Some(meaning)).is_some_and(|earlier| earlier != meaning) {
            abort(PyValueError::new_err(
                "the data has both half of a surrogate pair and one of the unassigned characters \
                 U+DD800 to U+DDFFF, which stand in for those",
            ));
        }
    }

    #[inline]
    pub(super) fn has_halves(&self) -> bool {
        self.0.get() == Some(Meaning::Halves)
    }

    #[inline]
    pub(super) fn restore<'py>(&self, py: Python<'py>, text: &str) -> Bound<'py, PyAny> {
        if !self.has_halves() {
            return PyString::new(py, text).into_any();
        }
        let code = |it| u32::from(it) - if STAND_INS.contains(&it) { SHIFT } else { 0 };
        let bytes: Vec<u8> = text.chars().map(code).flat_map(u32::to_le_bytes).collect();
        or_abort(PyBytes::new(py, &bytes).call_method1(intern!(py, "decode"), CODEC))
    }
}
