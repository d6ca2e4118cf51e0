//! An `Edit` on text. Each change is written out, and the next one reads the result.

use jp_patch::Patch;
use jp_text::Rewrite;
use jp_yaml::Schema;
use pyo3::prelude::*;

use crate::edit::Change;
use crate::error::Result;
use crate::object::{Purpose, Reach, Reader};

pub(crate) struct Editor {
    /// Each with the quick way to make it in JSON, if there is one.
    changes: Vec<(Change, Option<Rewrite>)>,
}

/// Whether YAML's aliases change with their anchors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aliases {
    Follow,
    Keep,
}

impl Editor {
    pub(crate) fn new(changes: &Bound<'_, PyAny>) -> Result<Self> {
        let reader = Reader::new(changes.py(), Purpose::Export, Reach::DEFAULT);
        let mut changes = reader.run(|| Change::read_all(changes, &reader))?;
        if changes.is_empty() {
            // So that the text is still read, and written as it is.
            changes.push(Change::Patch(Patch::default()));
        }
        let with_rewrite = |change| {
            let rewrite = match &change {
                Change::Delete(query) => Some(Rewrite::removing(query)),
                Change::Set(query, value) => Some(Rewrite::setting(query, value)),
                Change::Rename(query, name) => Some(Rewrite::renaming(query, name)),
                _ => None,
            };
            (change, rewrite)
        };
        Ok(Self { changes: changes.into_iter().map(with_rewrite).collect() })
    }

    /// Appends the new text to `output`, or else nothing. `parser` reads the texts in between.
    pub(crate) fn json(
        &self,
        document: &jp_text::Document<'_>,
        parser: &mut jp_text::Parser,
        output: &mut Vec<u8>,
    ) -> Result {
        let start = output.len();
        change_json(&self.changes[0], document, output)?;
        self.changes[1..].iter().try_for_each(|change| {
            let text = output.split_off(start);
            change_json(change, &parser.parse(&text)?, output)
        })
    }

    pub(super) fn yaml(&self, text: &str, schema: Schema, aliases: Aliases) -> Result<String> {
        self.changes.iter().try_fold(text.to_owned(), |text: String, (change, _)| {
            let stream = jp_yaml::Parser::new().schema(schema).parse_stream(&text)?;
            let follows = aliases == Aliases::Follow && !matches!(change, Change::Patch(_));
            let derive = |document: &jp_yaml::Document<'_>| -> Result<Patch> {
                let patch = change.patch(document.root(), None)?;
                Ok(if follows { document.following_aliases(patch)? } else { patch })
            };
            match change.query() {
                // A text of nothing but comments is a null that an edit can fill.
                _ if stream.documents().is_empty() => {
                    let blank = jp_yaml::Document::parse(&text)?;
                    Ok(blank.patched(&derive(&blank)?)?)
                }
                Some(query) => stream.redacted(derive, query),
                None => stream.redacted_all(derive, &change.queries()),
            }
        })
    }

    pub(super) fn toml(&self, text: &str) -> Result<String> {
        self.changes.iter().try_fold(text.to_owned(), |text: String, (change, _)| {
            let document = jp_toml::Document::parse(&text)?;
            Ok(document.patched(&change.patch(document.root(), None)?)?)
        })
    }
}

fn change_json(
    (change, rewrite): &(Change, Option<Rewrite>),
    document: &jp_text::Document<'_>,
    output: &mut Vec<u8>,
) -> Result {
    if rewrite.as_ref().and_then(|rewrite| rewrite.write(document, output)).is_none() {
        let patch = change.patch(document.root(), None)?;
        let text = match change.query() {
            Some(query) => document.redacted(&patch, query)?,
            None => document.redacted_all(&patch, &change.queries())?,
        };
        output.extend_from_slice(text.as_bytes());
    }
    Ok(())
}
