//! YAML 1.2. A document that an edit changes is written anew; the others keep every byte.

mod load;
mod tags;
mod write;

use jp_patch::Patch;

pub(crate) use self::load::Loader;
use super::{Edited, Loss, json, with_line_ends_of};
use crate::failure::{Failure, Result};
use crate::position::Position;

impl load::Document {
    pub(crate) fn with_json<T>(
        &self,
        text: &str,
        work: impl FnOnce(&jp_text::Document<'_>) -> Result<T>,
    ) -> Result<T> {
        json::with_value(&self.value, work).map_err(|failure| self.locate(text, failure))
    }

    pub(crate) fn says_more_than_json(&self) -> bool {
        tags::says_more_than_json(&self.value)
    }

    /// Says which document of `text` failed, if it is one of several.
    fn locate(&self, text: &str, failure: Failure) -> Failure {
        if self.span.len() == text.len() {
            return failure;
        }
        failure.near(Position::after(&text.as_bytes()[..self.span.start]))
    }
}

/// The text after the patch that `derive` makes for each of its documents.
pub(crate) fn edit(
    text: &str,
    mut derive: impl FnMut(&jp_text::Document<'_>) -> Result<Patch>,
) -> Result<Edited> {
    let (mut edited, mut copied) = (String::new(), 0);
    let (mut comments, mut anchors) = (false, false);
    let mut loader = Loader::new(text);
    while let Some(mut document) = loader.next_document()? {
        let patch = document.with_json(text, &mut derive)?;
        let before = jp_text::to_string(&document.value);
        let tags = tags::Inherited::by(&patch, &document.value);
        patch.apply(&mut document.value).map_err(|error| document.locate(text, error.into()))?;
        tags.put_back(&mut document.value);
        if jp_text::to_string(&document.value) == before {
            continue;
        }
        let old = &text[document.span.clone()];
        let marker = if old.starts_with("---") { "---\n" } else { "" };
        let mut new = format!("{marker}{}", write::write(&document.value, document.habits));
        // To some readers, a line end after the last line of a block scalar is part of it.
        if new.lines().last().map(str::trim_start) == old.rsplit('\n').next().map(str::trim_start) {
            new.pop();
        }
        match Loader::new(&new).next_document() {
            Ok(Some(written)) if jp_value::equal(&written.value, &document.value) => {}
            _ => return Err(Failure::new("the result cannot be written as YAML")),
        }
        edited += &text[copied..document.span.start];
        edited += &with_line_ends_of(old, new);
        copied = document.span.end;
        comments |= document.has_comments;
        anchors |= document.has_anchors;
    }
    let lost = match (comments, anchors) {
        (true, true) => Some(Loss::CommentsAndAnchors),
        (true, false) => Some(Loss::Comments),
        (false, true) => Some(Loss::Anchors),
        (false, false) => None,
    };
    Ok(Edited { text: edited + &text[copied..], lost })
}

/// What has to stand between another stream and `text`.
pub(crate) fn separator_before(text: &str) -> &'static str {
    let is_content = |line: &&str| !matches!(line.trim_start().chars().next(), None | Some('#'));
    match text.lines().find(is_content) {
        Some(line) if line.starts_with('%') => "...\n",
        Some(line) if line.starts_with("---") => "",
        _ => "---\n",
    }
}
