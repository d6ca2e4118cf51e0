//! TOML, edited with its comments and layout.

mod comments;

use jp_patch::Patch;
use toml_edit::visit::Visit;
use toml_edit::{Datetime, Document, DocumentMut, Formatted};

use super::{Edited, Loss, invalid, json, with_line_ends_of};
use crate::failure::{Failure, Result};

pub(crate) fn parse(text: &str) -> Result<DocumentMut> {
    // TOML lets a parser do this, and so a string of several lines is the same on every system.
    let text = text.replace("\r\n", "\n");
    let document = Document::parse(&*text).map_err(|error| {
        let failure = Failure::new(format_args!("invalid TOML: {}", error.message()));
        match error.span() {
            Some(span) => invalid(failure, text.as_bytes(), span.start),
            None => failure,
        }
    })?;
    let mut first = FirstNonFinite(None);
    first.visit_table(document.as_table());
    if let Some(span) = first.0.and_then(Formatted::span) {
        let message = format!("JSON cannot hold the number `{}`", &text[span.clone()]);
        return Err(Failure::new(message).pointing_at(text.as_bytes(), span.start));
    }
    Ok(document.into_mut())
}

/// The text after the patch that `derive` makes for its document.
pub(crate) fn edit(
    text: &str,
    derive: impl FnOnce(&jp_text::Document<'_>) -> Result<Patch>,
) -> Result<Edited> {
    let mut document = parse(text)?;
    let patch = json::with_value(document.as_item(), derive)?;
    let before = document.to_string();
    let lost = comments::are_lost(&patch, document.as_item()).then_some(Loss::Comments);
    patch.apply(&mut document)?;
    let mut after = document.to_string();
    if after == before {
        return Ok(Edited { text: text.to_owned(), lost: None });
    }
    if !parse(&after).is_ok_and(|written| jp_value::equal(written.as_item(), document.as_item())) {
        return Err(Failure::new("the result cannot be written as TOML"));
    }
    if !text.is_empty() && !text.ends_with('\n') && after.ends_with('\n') {
        after.pop();
    }
    Ok(Edited { text: with_line_ends_of(text, after), lost })
}

/// Whether there is a date, which a copy by way of JSON would turn into a string.
pub(crate) fn says_more_than_json(document: &DocumentMut) -> bool {
    let mut dates = HasDate(false);
    dates.visit_document(document);
    dates.0
}

struct HasDate(bool);

impl Visit<'_> for HasDate {
    fn visit_datetime(&mut self, _: &Formatted<Datetime>) {
        self.0 = true;
    }
}

struct FirstNonFinite<'doc>(Option<&'doc Formatted<f64>>);

impl<'doc> Visit<'doc> for FirstNonFinite<'doc> {
    fn visit_float(&mut self, float: &'doc Formatted<f64>) {
        self.0 = self.0.or((!float.value().is_finite()).then_some(float));
    }
}
