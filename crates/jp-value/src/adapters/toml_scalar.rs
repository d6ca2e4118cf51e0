//! Where the scalars of TOML and JSON differ.

use std::str::FromStr;

use crate::{BuildError, JsonLike, Notation, Number, View};

/// The parsers of `toml` and `toml_edit` refuse what is nested deeper.
const MAX_DEPTH: usize = 80;

/// JSON has no infinity and no NaN, so those read as strings.
pub(super) fn view_float<'doc, E, M>(value: f64) -> View<'doc, E, M> {
    match Number::from_f64(value) {
        Some(number) => View::Number(number),
        None if value.is_nan() => View::String("nan".into()),
        None => View::String(if value < 0.0 { "-inf" } else { "inf" }.into()),
    }
}

/// The number as whichever of TOML's two types its spelling says.
pub(super) fn build_number<T: From<i64> + From<f64>>(number: Number<'_>) -> Result<T, BuildError> {
    let built = if number.is_integer() {
        number.as_i64().map(T::from)
    } else {
        Some(number.to_f64()).filter(|float| float.is_finite()).map(T::from)
    };
    built.ok_or_else(|| BuildError::new(format!("{number} does not fit TOML's 64-bit numbers")))
}

pub(super) fn no_null() -> BuildError {
    BuildError::new("TOML has no null")
}

pub(super) fn check_depth(depth: usize) -> Result<(), BuildError> {
    if depth > MAX_DEPTH {
        return Err(BuildError::new(format!("TOML has a depth limit of {MAX_DEPTH}")));
    }
    Ok(())
}

/// What `node` is in TOML, if it comes from there and is something that JSON takes for a string: a
/// date, `inf` or `nan`.
pub(super) fn parse_spelled<'doc, T: FromStr>(node: impl JsonLike<'doc>) -> Option<T> {
    let text = node.spelling().filter(|spelling| spelling.notation == Notation::Toml)?.text;
    if text.starts_with(['"', '\'']) { None } else { text.parse().ok() }
}
