//! The keys and quotes that a new value is written with.

use std::borrow::Cow;

use jp_value::{JsonLike, Notation, Spelling};
use toml_datetime::Datetime;
use toml_writer::{ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder};

use super::Value;
use crate::Node;
use crate::document::Form;

pub(super) fn toml_spelling(value: Value<'_>) -> Option<Spelling<'_>> {
    value.spelling().filter(|spelling| spelling.notation == Notation::Toml)
}

/// A name as a key: as `value` had it if it did, and otherwise in quotes only if it needs them.
pub(super) fn key_text<'a>(name: &str, value: Value<'a>) -> Cow<'a, str> {
    let spelled = toml_spelling(value).filter(|spelling| spelling.name.as_deref() == Some(name));
    spelled.map_or_else(|| TomlKeyBuilder::new(name).as_default().to_toml_key().into(), |it| it.key)
}

pub(super) fn child_path(path: &str, name: &str, value: Value<'_>) -> String {
    format!("{path}{}{}", if path.is_empty() { "" } else { "." }, key_text(name, value))
}

/// A string in the quotes of `old` if those can hold it, or as a date if both are one.
pub(super) fn string_text(text: &str, old: Option<Node<'_>>, line_end: &str) -> String {
    if old.is_some_and(|old| old.item().form == Form::Date) && text.parse::<Datetime>().is_ok() {
        return with_seconds(text).into_owned();
    }
    let builder = TomlStringBuilder::new(text);
    let like_old = match old.map_or(&[][..], |old| old.source().as_bytes()) {
        [b'"', b'"', b'"', ..] => Some(builder.as_ml_basic()),
        [b'\'', b'\'', b'\'', ..] => builder.as_ml_literal(),
        [b'"', ..] => Some(builder.as_basic()),
        [b'\'', ..] => builder.as_literal(),
        _ => None,
    };
    // Readers differ on whether a `\r\n` in a string of several lines is part of it.
    let has_lines = old.is_some_and(|old| old.source().contains('\n'));
    let escaped =
        (line_end != "\n" && text.contains('\n') && !has_lines).then(|| builder.as_basic());
    escaped.or(like_old).unwrap_or_else(|| builder.as_default()).to_toml_value()
}

/// A date or time as TOML 1.0 has it, which cannot leave the seconds out.
pub(super) fn with_seconds(date: &str) -> Cow<'_, str> {
    match date.find(':').and_then(|colon| date.split_at_checked(colon + ":00".len())) {
        Some((minutes, rest)) if !rest.starts_with(':') => format!("{minutes}:00{rest}").into(),
        _ => date.into(),
    }
}
