//! JSON text: one document, or a stream of them.

use std::io::Write;
use std::sync::Arc;

use jp_text::{Document, ErrorKind, Input as Extent, Parser};
use jp_value::JsonLike;

use super::{Format, misread};
use crate::encoding::{Charset, MARK};
use crate::failure::{Failure, Result};
use crate::input::{Input, stream};
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::position::Position;

/// Runs `job` on each document of `input`.
pub(crate) fn read(
    input: &mut Input,
    format: Format,
    job: Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let (mut scanner, mut output) = (Scanner::new(format, job), Output::to(sink));
    let outcome = scanner.read(input, &mut output);
    // The results before a fault are good.
    output.flush().and(outcome).map(|()| scanner.tally)
}

/// Calls `work` with the one document of `text`, which may have comments.
pub(crate) fn with_text<T>(
    text: &(impl AsRef<[u8]> + ?Sized),
    work: impl FnOnce(&Document<'_>) -> Result<T>,
) -> Result<T> {
    match Parser::new().allow_comments(true).parse(text) {
        Ok(document) => work(&document),
        Err(error) => Err(super::invalid(explain(&error), text.as_ref(), error.offset())),
    }
}

/// Calls `visit` for the documents of a whole text, for as long as it says to go on.
pub(crate) fn each_document(
    text: &str,
    mut visit: impl FnMut(&Document<'_>) -> Result<bool>,
) -> Result {
    let (mut parser, mut start) = (Parser::new().allow_comments(true), 0);
    loop {
        match parser.parse_next(&text[start..], Extent::Complete) {
            Ok(Some(document)) if visit(&document)? => start += document.text().len(),
            Ok(_) => return Ok(()),
            Err(error) => {
                return Err(super::invalid(
                    explain(&error),
                    text.as_bytes(),
                    start + error.offset(),
                ));
            }
        }
    }
}

/// Calls `work` with a value of another format as a JSON document.
pub(crate) fn with_value<'doc, T>(
    value: impl JsonLike<'doc>,
    work: impl FnOnce(&Document<'_>) -> Result<T>,
) -> Result<T> {
    with_text(&jp_text::to_string(value), work)
}

/// Finds the documents in the pieces of a text, and runs a job on each.
pub(crate) struct Scanner {
    format: Format,
    job: Arc<dyn Job>,
    parser: Parser,
    /// Where the next piece starts.
    pub(crate) position: Position,
    pub(crate) tally: Tally,
}

impl Scanner {
    fn new(format: Format, job: Arc<dyn Job>) -> Self {
        let parser =
            Parser::new().allow_comments(matches!(format, Format::AnyJson | Format::Jsonc));
        Self { format, job, parser, position: Position::default(), tally: Tally::default() }
    }

    pub(crate) fn for_worker(&self) -> Self {
        Self::new(self.format, Arc::clone(&self.job))
    }

    pub(crate) fn is_satisfied(&self) -> bool {
        self.job.is_satisfied(&self.tally)
    }

    /// Takes account of a piece that a worker has dealt with.
    pub(crate) fn advance(&mut self, distance: Position, tally: Tally) {
        self.position = self.position + distance;
        self.tally.add(tally);
    }

    fn read(&mut self, input: &mut Input, output: &mut Output<'_>) -> Result {
        if let Some(text) = input.map() {
            // Only the first document is read this way. If it is one of many, mapped pages would
            // pile up, and one core would do all the work.
            let end = self.step(&text, 0, Extent::Complete, output)?;
            if skip_blanks(&text[end..], self.format).is_empty() {
                return self.job.between(&text[end..], output);
            }
            self.position = Position::after(&text[..end]);
            self.parser = self.for_worker().parser;
            input.skip(end)?;
        } else if matches!(self.format, Format::Json | Format::Jsonc) {
            return self.step(&input.read_bytes()?, 0, Extent::Complete, output).map(drop);
        } else if input.is_small() {
            return self.scan(&input.read_bytes()?, Extent::Complete, output).map(drop);
        }
        stream::run(input.reader()?, self, output)
    }

    /// Runs the job on each whole document of the next piece, and returns how much of it is done.
    pub(crate) fn scan(
        &mut self,
        text: &[u8],
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let mut done = 0;
        while done < text.len() && !self.is_satisfied() {
            match self.step(text, done, extent, output)? {
                end if end == done => break,
                end => done = end,
            }
        }
        self.position = self.position + Position::after(&text[..done]);
        Ok(done)
    }

    /// Deals with the blanks after `from` and the document after them, if all of that is there.
    /// Returns how far it got.
    fn step(
        &mut self,
        text: &[u8],
        from: usize,
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let start = text.len() - skip_blanks(&text[from..], self.format).len();
        self.job.between(&text[from..start], output)?;
        let rest = &text[start..];
        let parsed = match self.format {
            Format::Json | Format::Jsonc => self.parser.parse(rest).map(Some),
            _ if rest.is_empty() => return Ok(start),
            Format::Jsonl => match (memchr::memchr(b'\n', rest), extent) {
                (None, Extent::Partial) => return Ok(start),
                (end, _) => self.parser.parse(&rest[..end.unwrap_or(rest.len())]).map(Some),
            },
            _ => self.parser.parse_next(rest, extent),
        };
        match parsed {
            Ok(Some(document)) => {
                let end = start + document.text().len();
                self.tally.documents += 1;
                self.job.run(&document, output, &mut self.tally).map_err(|failure| {
                    let is_alone = self.tally.documents == 1
                        && skip_blanks(&text[end..], self.format).is_empty();
                    let root = Position::after(&text[..start + document.root().span().start]);
                    if is_alone { failure } else { failure.near(self.position + root) }
                })?;
                Ok(end)
            }
            Ok(None) => self.job.between(rest, output).map(|()| text.len()),
            Err(error) if is_waiting(&error, self.format, extent) => Ok(start),
            Err(error) => Err(self.fault(&error, text, start)),
        }
    }

    /// Describes an error in the document that starts at `start`.
    fn fault(&self, error: &jp_text::Error, text: &[u8], start: usize) -> Failure {
        let at = start + error.offset();
        let [beginning, position] =
            [start, at].map(|at| self.position + Position::after(&text[..at]));
        let failure = explain(error).at(position);
        if matches!(error.kind(), ErrorKind::SizeLimit(_)) {
            // Nothing is wrong with the text at this place.
            return failure;
        }
        let failure = misread(failure, text, at);
        let is_first = self.tally.documents == 0;
        // A line that was cut short shows only when a later one does not fit.
        let is_stream = !is_first || text[at.saturating_sub(1)..].starts_with(b"\n{");
        let is_barely_begun =
            text[start..at].iter().all(|&it| it.is_ascii_alphabetic() || b"[-".contains(&it));
        match error.kind() {
            ErrorKind::NotUtf8 => failure,
            _ if is_stream && beginning.line() < position.line() => failure
                .note(format_args!("in the document that starts on line {}", beginning.line())),
            ErrorKind::Unexpected { .. } | ErrorKind::InvalidNumber
                if is_first
                    && is_barely_begun
                    && !failure.has_notes()
                    && self.format == Format::AnyJson =>
            {
                failure.hint("if this is YAML or TOML, say so with --from")
            }
            _ => failure,
        }
    }
}

fn is_waiting(error: &jp_text::Error, format: Format, extent: Extent) -> bool {
    (format, extent, error.kind()) == (Format::AnyJson, Extent::Partial, &ErrorKind::UnexpectedEnd)
}

/// Files that were joined end to end bring their byte-order marks with them.
fn skip_blanks(mut text: &[u8], format: Format) -> &[u8] {
    loop {
        text = match text {
            [b' ' | b'\t' | b'\r' | b'\n', rest @ ..] => rest,
            _ if format != Format::Json && text.starts_with(MARK.as_bytes()) => &text[MARK.len()..],
            _ => return text,
        };
    }
}

fn explain(error: &jp_text::Error) -> Failure {
    match error.kind() {
        ErrorKind::NotUtf8 => Charset::Utf8.mismatch(),
        kind @ (ErrorKind::Comment | ErrorKind::TrailingComma) => {
            Failure::new(kind).hint("without --from, it is accepted")
        }
        kind => Failure::new(kind),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Idle;

    impl Job for Idle {
        fn run(&self, _: &Document<'_>, _: &mut Output<'_>, _: &mut Tally) -> Result {
            Ok(())
        }
    }

    #[test]
    fn a_document_past_the_size_limit_gets_no_hint_about_its_syntax() {
        let mut scanner = Scanner::new(Format::AnyJson, Arc::new(Idle));
        scanner.parser = Parser::new().max_size(4);
        let failure = scanner.scan(b"[1, 2, 3]", Extent::Complete, &mut Output::held(0));
        assert_eq!(
            failure.unwrap_err().to_string(),
            "jp: the document is larger than the size limit of 4 bytes\n"
        );
    }
}
