//! JSON documents, one after another in a text.

use jp_layout::{Comments, Trivia};
use jp_text::{Document, Input, Parser};

use super::Fault;
use crate::{ErrorKind, Format};

/// Precedes each document of an RFC 7464 sequence.
const RECORD_SEPARATOR: char = '\x1e';

/// The documents, each with the byte at which its text starts.
pub(super) fn read(body: &str, format: Format) -> Result<Vec<(usize, Document<'_>)>, Fault> {
    let parser = || Parser::new().allow_comments(matches!(format, Format::AnyJson | Format::Jsonc));
    let fault = |start: usize, error: jp_text::Error| {
        (ErrorKind::Json(error.kind().clone()), start + error.offset())
    };
    match parser().into_document(body) {
        Ok(only) => return Ok(vec![(0, only)]),
        Err(error) if matches!(format, Format::Json | Format::Jsonc) => {
            return Err(fault(0, error));
        }
        Err(_) => {}
    }
    let (mut scout, mut documents, mut rest) = (parser(), Vec::new(), body);
    loop {
        // Files that were joined end to end bring their byte-order marks with them.
        rest = rest.trim_start_matches([' ', '\t', '\r', '\n', RECORD_SEPARATOR, '\u{feff}']);
        let start = body.len() - rest.len();
        let found = scout.parse_next(rest, Input::Complete).map_err(|it| fault(start, it))?;
        let Some(found) = found else { return Ok(documents) };
        // What the scout finds borrows its memory, so each document is read again for keeping.
        let (own, after) = rest.split_at(found.text().len());
        // RFC 7464 section 2.4: only a blank shows that a number is all there.
        let is_record = body[..start].trim_ascii_end().ends_with(RECORD_SEPARATOR);
        let is_open = after.is_empty() || after.starts_with(RECORD_SEPARATOR);
        if is_record && is_open && own.ends_with(|it: char| it.is_ascii_digit()) {
            return Err((ErrorKind::Json(jp_text::ErrorKind::UnexpectedEnd), start + own.len()));
        }
        let comments = if format == Format::AnyJson { trailing_comments(after) } else { 0 };
        let (own, after) = rest.split_at(own.len() + comments);
        documents.push((start, parser().into_document(own).map_err(|it| fault(start, it))?));
        rest = after;
    }
}

/// How much of what comes `after` a document belongs to it: the comments that end its line, if any do.
fn trailing_comments(after: &str) -> usize {
    let trivia = Trivia::new(after.as_bytes(), Comments::Slashes);
    let (mut end, mut has_comment) = (0, false);
    loop {
        end = after.len() - after[end..].trim_start_matches([' ', '\t', '\r']).len();
        match (trivia.comment_end(end), after.as_bytes().get(end)) {
            (Some(next), _) => (end, has_comment) = (next, true),
            (None, None | Some(b'\n')) if has_comment => return after.len().min(end + 1),
            _ => return 0,
        }
    }
}
