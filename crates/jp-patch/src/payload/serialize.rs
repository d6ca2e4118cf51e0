//! Making a payload of anything that serde can serialize.
//!
//! `serde_json` writes the text, and so decides what the JSON form is. Its `Value` would sort a
//! struct's fields and widen an `f32`, so the text is read straight into a payload.

use jp_value::{BuildError, Notation, Number, Spelling};
use serde::Serialize;
use serde_json::Deserializer;

use super::{Payload, Writer};
use crate::{Error, ErrorKind};

/// How the crates `toml` and `toml_edit` start a date or a time.
const TOML_DATE: &str = r#"{"$__toml_private_datetime":"#;

impl Payload {
    /// The JSON form of anything that serde can serialize.
    ///
    /// ```
    /// let payload = jp_patch::Payload::from_serialize(&(0.1_f32, 1..3))?;
    /// assert_eq!(payload.to_string(), r#"[0.1,{"start":1,"end":3}]"#);
    /// # Ok::<(), jp_patch::Error>(())
    /// ```
    ///
    /// Fields keep their order. A date of the crate `toml` becomes a string, which is written as a
    /// date again in TOML.
    ///
    /// # Errors
    ///
    /// If it has none, as for a map whose keys are arrays.
    pub fn from_serialize(value: &(impl Serialize + ?Sized)) -> Result<Self, Error> {
        let payload = serde_json::to_string(value).and_then(|text| read(&text));
        Ok(payload.map_err(|error| ErrorKind::from(BuildError::new(error.to_string())))?)
    }
}

/// Reads JSON that is known to be valid.
fn read(mut rest: &str) -> serde_json::Result<Payload> {
    let mut writer = Writer::default();
    while let Some(first) = rest.bytes().next() {
        let mut length = 1;
        match first {
            b'{' if rest.starts_with(TOML_DATE) && rest[TOML_DATE.len()..].starts_with('"') => {
                let (date, end) = string(&rest[TOML_DATE.len()..])?;
                length = TOML_DATE.len() + end + "}".len();
                if rest[..length].ends_with('}') {
                    writer.spelling(Spelling::new(Notation::Toml, date.as_str()));
                    writer.string(date);
                } else {
                    length = 1;
                    writer.open_object();
                }
            }
            b'{' => writer.open_object(),
            b'[' => writer.open_array(),
            b'}' => writer.close_without_repeats(),
            b']' => writer.close(),
            b'"' => {
                let text;
                (text, length) = string(rest)?;
                writer.string(text);
            }
            _ if first == b'-' || first.is_ascii_alphanumeric() => {
                let is_end = |next: char| !next.is_ascii_alphanumeric() && !"+-.".contains(next);
                length = rest.find(is_end).unwrap_or(rest.len());
                scalar(&mut writer, &rest[..length]);
            }
            _ => {}
        }
        rest = &rest[length..];
    }
    Ok(writer.finish())
}

/// The string that `text` starts with, and where it ends.
fn string(text: &str) -> serde_json::Result<(String, usize)> {
    let mut strings = Deserializer::from_str(text).into_iter();
    Ok((strings.next().transpose()?.unwrap_or_default(), strings.byte_offset()))
}

fn scalar(writer: &mut Writer, text: &str) {
    let Some(digits) = Number::parse(text) else {
        return writer.value(&text.parse::<bool>().map_or(serde_json::Value::Null, Into::into));
    };
    // A float equals all the digits that round to it, which the digits that it prints do not.
    let float = Number::from_f64(digits.to_f64());
    let prints_so = |float: &Number<'_>| float.to_json().is_some_and(|it| it.to_string() == text);
    writer.number(float.filter(prints_so).unwrap_or(digits));
}
