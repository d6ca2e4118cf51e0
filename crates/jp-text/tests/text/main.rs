//! JSON text: reading it, streams of it, and edits that keep its layout. The public suites are in `cts/`.
#![cfg(feature = "query")]

pub mod cutting;
mod deserialize;
mod generate;
mod layout;
mod limits;
mod moves;
mod properties;
mod reading;
#[cfg(feature = "unstable")]
mod shortcuts;
mod splitting;
mod streams;

use jp_text::{Document, Error, Parser, Patch, Scanner};
use serde_json::Value;

/// A parser for each scanner that this CPU can run.
fn parsers(comments: bool) -> [Parser; 2] {
    [Scanner::PORTABLE, Scanner::detect()]
        .map(|scanner| Parser::new().scanner(scanner).allow_comments(comments))
}

/// Reads a text with each scanner, and checks that they agree.
#[track_caller]
fn read(text: &(impl AsRef<[u8]> + ?Sized), comments: bool) -> Result<Document<'_>, Error> {
    let [portable, fastest] = parsers(comments).map(|parser| parser.into_document(text));
    let outline = |outcome: &Result<Document<'_>, Error>| {
        outcome.as_ref().map(|it| (it.root().to_string(), it.index_size())).map_err(Error::clone)
    };
    assert_eq!(outline(&portable), outline(&fastest), "{}", text.as_ref().escape_ascii());
    fastest
}

#[track_caller]
fn value(text: &str) -> Value {
    let document = read(text, true).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    jp_value::to_value(document.root(), 1024).unwrap()
}

/// Reads a patch, and keeps the spelling of its numbers and the order of its members.
fn patch(operations: &str) -> Patch {
    Patch::from_json(Document::parse(operations).unwrap().root()).unwrap()
}
