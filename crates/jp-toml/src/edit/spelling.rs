//! The keys, quotes and comments that a new value is written with.

use std::borrow::Cow;

use jp_value::{JsonLike, Notation, Spelling};
use toml_edit::Datetime;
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
    if old.is_some_and(|old| matches!(old.item().form, Form::Date(_)))
        && text.parse::<Datetime>().is_ok()
    {
        return text.to_owned();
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

/// The comments above and beside a member or element that come with its value. Those above one that
/// has moved within the text stay where they are.
pub(super) fn comments(value: Value<'_>, name: Option<&str>) -> (Vec<String>, String) {
    match toml_spelling(value) {
        Some(spelling) if value.origin().is_some() => (Vec::new(), spelling.beside.into()),
        Some(spelling) if spelling.name.as_deref() == name => {
            (spelling.above.lines().map(str::to_owned).collect(), spelling.beside.into())
        }
        _ => Default::default(),
    }
}
