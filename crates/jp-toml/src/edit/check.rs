//! The checks before and after writing.

use jp_patch::{BuildError, Error, ErrorKind, Key, Pointer};
use jp_value::{JsonLike, Kind, View, equal};
use toml_datetime::Datetime;

use super::Value;
use super::spelling::{toml_spelling, with_seconds};
use crate::Document;
use crate::document::Form;

/// The parser refuses a value that is nested deeper.
const MAX_DEPTH: usize = crate::load::MAX_DEPTH as usize;

/// Finds the first new part of `root` that TOML has no way to write.
pub(super) fn can_be_held(root: Value<'_>) -> Result<(), Error> {
    let refuse = |reason: String, path: Pointer<'static>| {
        Err(ErrorKind::from(BuildError::new(reason)).at(path))
    };
    if root.kind() != Kind::Object {
        return refuse(
            format!("a TOML document is a table, not of type {}", root.kind()),
            Pointer::root(),
        );
    }
    // Headers and brackets each have the limit, so a document can have it twice.
    let mut pending = vec![(Pointer::root(), root, 2 * MAX_DEPTH)];
    while let Some((path, value, levels)) = pending.pop() {
        let fits = |number: jp_value::Number<'_>| {
            if number.is_integer() {
                number.as_i64().is_some()
            } else {
                number.to_f64().is_finite()
            }
        };
        match value.view() {
            View::Null => return refuse("TOML has no null".into(), path),
            View::Number(number) if !fits(number) => {
                return refuse(format!("{number} does not fit TOML's 64-bit numbers"), path);
            }
            _ if levels == 0 && value.has_children() => {
                return refuse(format!("TOML has a depth limit of {MAX_DEPTH}"), path);
            }
            _ => {}
        }
        let levels = if value.origin().is_some() { levels } else { levels.min(MAX_DEPTH) };
        let changed = value
            .children()
            .into_iter()
            .enumerate()
            .filter(|(_, it)| it.value.unchanged().is_none());
        pending.extend(changed.rev().map(|(index, it)| {
            (path.child(it.name.map_or(Key::Index(index), Key::Name)), it.value, levels - 1)
        }));
    }
    Ok(())
}

/// Compares what `text` says with `wanted`, and dates as dates.
pub(super) fn reads_as<'t>(text: &'t str, wanted: Value<'_>) -> Result<Document<'t>, Error> {
    let refuse = |reason: &dyn std::fmt::Display| {
        Error::from(ErrorKind::from(BuildError::new(format!(
            "the result cannot be written as TOML: {reason}"
        ))))
    };
    let document = Document::parse(text).map_err(|error| refuse(&error))?;
    let mut pending = vec![(Some(document.root()), wanted)];
    while let Some((read, wanted)) = pending.pop() {
        let date = |text: &str| text.parse::<Datetime>().ok();
        let is_same = read.is_some_and(|read| match (read.item().form, wanted.view()) {
            (Form::Date, View::String(wanted)) => {
                date(&with_seconds(document.meaning(read.span()))) == date(&with_seconds(&wanted))
            }
            (Form::String, View::String(text)) => {
                document.meaning(read.span()) == text
                    && (date(&text).is_none()
                        || toml_spelling(wanted).is_none_or(|it| date(&it.text).is_none()))
            }
            (_, View::Array(elements)) => {
                pending.extend(elements.enumerate().map(|(index, it)| (read.element(index), it)));
                read.kind() == Kind::Array && read.child_count() == wanted.child_count()
            }
            (_, View::Object(members)) => {
                pending.extend(
                    members.map(|(name, it)| (read.member(&name).map(|(_, read)| read), it)),
                );
                read.kind() == Kind::Object && read.child_count() == wanted.child_count()
            }
            _ => equal(read, wanted),
        });
        if !is_same {
            return Err(refuse(&"it would read as another value"));
        }
    }
    Ok(document)
}
