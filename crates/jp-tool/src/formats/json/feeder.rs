//! Finding the documents in a text that comes in blocks, and feeding each to a job.

use std::sync::Arc;

use jp_layout::Position;
use jp_text::{ErrorKind, Input as Extent, Parser, Repaired};

use super::fault::cut_off;
use super::options::{Options, RECORD_SEPARATOR};
use super::skipped::Skipped;
use crate::failure::{Failure, Result};
use crate::formats::Format;
use crate::input::limit::Limit;
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::places::Ruler;

/// After a document no longer than this, the next ones are read together, up to so many bytes of them.
const SHORT: usize = 16 << 10;
const MANY: usize = 128 << 10;

pub(super) struct Feeder {
    pub(super) options: Options,
    pub(super) job: Arc<dyn Job>,
    pub(super) limit: Limit,
    pub(super) parser: Parser,
    /// Where the next block starts.
    pub(super) position: Position,
    pub(super) tally: Tally,
    pub(super) skipped: Skipped,
    /// Whether a separator of RFC 7464 has come, and its document has not.
    pub(super) is_in_record: bool,
}

/// What a worker has made of a block.
pub(super) struct Advance {
    distance: Position,
    tally: Tally,
    skipped: Skipped,
    is_in_record: bool,
}

/// What a text begins with.
enum Next {
    /// A document of this length, on which the job has run.
    Document(usize),
    /// A document that starts at this offset, on which the job has failed.
    Failure {
        root: usize,
        length: usize,
        failure: Failure,
    },
    Comments,
    Fault(ErrorKind, usize),
}

impl Feeder {
    pub(super) fn new(options: Options, job: Arc<dyn Job>, limit: Limit) -> Self {
        let (position, tally, skipped, is_in_record) = Default::default();
        let options = Options { needs_places: job.needs_places(), ..options };
        Self {
            options,
            job,
            limit,
            parser: options.parser(),
            position,
            tally,
            skipped,
            is_in_record,
        }
    }

    pub(super) fn for_worker(&self) -> Self {
        Self::new(self.options, Arc::clone(&self.job), self.limit.clone())
    }

    pub(super) fn is_satisfied(&self) -> bool {
        self.job.is_satisfied(&self.tally)
    }

    /// What it has seen since the last time.
    pub(super) fn take_advance(&mut self) -> Advance {
        use std::mem::take;
        let (distance, is_in_record) = (take(&mut self.position), take(&mut self.is_in_record));
        Advance {
            distance,
            tally: take(&mut self.tally),
            skipped: take(&mut self.skipped),
            is_in_record,
        }
    }

    /// Takes account of a block that a worker has dealt with.
    pub(super) fn advance(&mut self, Advance { distance, tally, skipped, is_in_record }: Advance) {
        self.is_in_record = is_in_record;
        self.skipped.add(skipped, self.position);
        self.position = self.position + distance;
        self.tally.add(tally);
    }

    /// Frees the index, which a long document has made large.
    pub(super) fn shrink(&mut self) {
        self.parser = self.options.parser();
    }

    /// Whether the unfinished document that `text` begins with is one that could be cut.
    pub(super) fn may_cut(&self, text: &[u8]) -> bool {
        self.options.format != Format::JsonLines && matches!(text, [b'[' | b'{' | b'/', ..])
    }

    /// Runs the job on all that is left of the input.
    pub(super) fn finish(&mut self, text: &[u8], output: &mut Output<'_>) -> Result {
        if self.options.is_one_document() && self.tally.documents == 0 {
            return self.step(text, (0, self.position), Extent::Complete, output).map(drop);
        }
        self.scan(text, Extent::Complete, output).map(drop)
    }

    /// Runs the job on each whole document of the next block, and returns how much of it is done.
    pub(super) fn scan(
        &mut self,
        text: &[u8],
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let (mut done, mut position) = (0, self.position);
        while done < text.len() && !self.is_satisfied() {
            let end = match self.step(text, (done, position), extent, output)? {
                end if end == done => break,
                end if end - done > SHORT || self.options.is_one_document() => end,
                end if self.options.needs_places => end,
                end => self.many(text, end, output)?,
            };
            // While that much is still in the cache.
            (position, done) = (position + self.options.distance(&text[done..end]), end);
        }
        self.position = position;
        Ok(done)
    }

    /// Runs the job on some of the plain documents after `from`, and returns how far it got.
    fn many(&mut self, text: &[u8], from: usize, output: &mut Output<'_>) -> Result<usize> {
        let (job, mut done) = (&*self.job, from);
        for (blanks, document) in self.parser.parse_many(&text[from..text.len().min(from + MANY)]) {
            let (start, own) = (done + blanks.len(), document.text().as_bytes());
            let end = start + own.len();
            let is_a_line = || {
                memchr::memchr(b'\n', own).is_none()
                    && matches!(text[end..], [b'\n', ..] | [b'\r', b'\n', ..])
            };
            if job.is_satisfied(&self.tally)
                || self.options.format == Format::JsonLines && !is_a_line()
            {
                break;
            }
            job.between(blanks.as_bytes(), output)?;
            self.tally.documents += 1;
            let position = || self.position + Position::after(&text[..start]);
            job.run(Subject::of_json(&document), output, &mut self.tally)
                .map_err(|it| it.near(position()))?;
            done = end;
        }
        Ok(done)
    }

    /// Deals with the blanks after `from`, which is at `origin`, and the document after them, if all of that
    /// is there. Returns how far it got.
    #[inline]
    pub(super) fn step(
        &mut self,
        text: &[u8],
        (from, origin): (usize, Position),
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Result<usize> {
        let start = text.len() - self.options.skip_blanks(&text[from..]).len();
        self.job.between(&text[from..start], output)?;
        self.is_in_record |= text[from..start].contains(&RECORD_SEPARATOR);
        let mut rest = match (self.options.format, extent, &text[start..]) {
            (Format::Json | Format::Jsonc, Extent::Complete, rest) => rest,
            (Format::Json | Format::Jsonc, ..) | (.., []) => return Ok(start),
            (Format::JsonLines, _, rest) => {
                match (memchr::memchr2(b'\n', RECORD_SEPARATOR, rest), extent) {
                    (None, Extent::Partial) => return Ok(start),
                    (end, _) => &rest[..end.unwrap_or(rest.len())],
                }
            }
            (.., rest) => rest,
        };
        let options = self.options;
        let position = |offset| origin + options.distance(&text[from..start + offset]);
        let place = options.needs_places.then(|| position(0));
        let next = loop {
            let next = match self.is_in_record.then(|| cut_number(&text[start..], extent)).flatten()
            {
                Some(length) if self.options.skips_errors => {
                    Next::Fault(ErrorKind::UnexpectedEnd, length)
                }
                Some(length) => return Err(cut_off(text, start..start + length).at(position(0))),
                None => match self.next((rest, place), None, extent, output) {
                    Next::Fault(_, at) if self.options.lenient => {
                        self.next_repaired((rest, place), at, extent, output)
                    }
                    next => next,
                },
            };
            if !(self.is_in_record && self.options.skips_errors && matches!(next, Next::Fault(..)))
            {
                break next;
            }
            // A record may have several lines, and is passed over as a whole (RFC 7464 section 2.3).
            match (memchr::memchr(RECORD_SEPARATOR, &text[start..]), extent) {
                (None, Extent::Partial) => return Ok(start),
                (end, _) => match end.unwrap_or(text.len() - start) {
                    end if end > rest.len() => rest = &text[start..][..end],
                    _ => break next,
                },
            }
        };
        match next {
            Next::Document(length) => {
                self.is_in_record = false;
                Ok(start + length)
            }
            Next::Comments => self.job.between(rest, output).map(|()| text.len()),
            Next::Failure { root, length, failure } => {
                let is_last = self.options.skip_blanks(&text[start + length..]).is_empty();
                Err(if self.tally.documents == 1 && is_last {
                    failure
                } else {
                    failure.near(position(root))
                })
            }
            Next::Fault(ErrorKind::UnexpectedEnd, _)
                if (self.options.format, extent) == (Format::AnyJson, Extent::Partial) =>
            {
                Ok(start)
            }
            Next::Fault(kind, _)
                if self.options.skips_errors && !matches!(kind, ErrorKind::SizeLimit(_)) =>
            {
                let first = self.skipped.is_empty().then(|| position(0));
                self.skipped.note(first);
                self.is_in_record = false;
                self.job.between(rest, output).map(|()| start + rest.len())
            }
            Next::Fault(kind, at) => {
                Err(self.fault(&kind, (text, start + at), position(0)..position(at)))
            }
        }
    }

    /// Runs the job on the first document of `text`, which may be that of `repaired`. A job that needs
    /// places gets them from `start`.
    #[inline]
    fn next(
        &mut self,
        (text, start): (&[u8], Option<Position>),
        repaired: Option<&Repaired>,
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Next {
        let parsed = match self.options.format {
            Format::AnyJson => self.parser.parse_next(text, extent),
            _ => self.parser.parse(text).map(Some),
        };
        let document = match parsed {
            Ok(Some(document)) => document,
            Ok(None) => return Next::Comments,
            Err(error) => return Next::Fault(error.kind().clone(), error.offset()),
        };
        let length = document.text().len();
        self.tally.documents += 1;
        let repaired = repaired.filter(|_| self.job.keeps_text() || start.is_some());
        let document =
            if let Some(repaired) = repaired { repaired.marking(document) } else { document };
        let subject = Subject::of_json(&document);
        let outcome = match (start, repaired) {
            (Some(start), _) => {
                let (ruler, number) =
                    (Ruler::new(document.visible_text(), 0, start), self.tally.documents);
                let places = |offset| ruler.place(offset, number);
                self.job.run(subject.placed(Some(&places)), output, &mut self.tally)
            }
            (_, Some(_)) => run_restoring(&*self.job, subject, output, &mut self.tally),
            _ => self.job.run(subject, output, &mut self.tally),
        };
        match outcome {
            Ok(()) => Next::Document(length),
            Err(failure) => Next::Failure { root: document.root().span().start, length, failure },
        }
    }

    /// The same, for a document with a fault at `at`. Its end is not known, so more and more of `text` is
    /// repaired.
    #[cold]
    fn next_repaired(
        &mut self,
        (text, start): (&[u8], Option<Position>),
        at: usize,
        extent: Extent,
        output: &mut Output<'_>,
    ) -> Next {
        let mut reach =
            if self.options.format == Format::AnyJson { 2 * at + 256 } else { text.len() };
        loop {
            let is_all = reach >= text.len();
            let repaired = Repaired::new(&text[..reach.min(text.len())]);
            let extent = if is_all { extent } else { Extent::Partial };
            let original = |length| repaired.original(length).len();
            return match self.next((repaired.as_bytes(), start), Some(&repaired), extent, output) {
                Next::Fault(ErrorKind::UnexpectedEnd, _) | Next::Comments if !is_all => {
                    reach *= 4;
                    continue;
                }
                Next::Comments => Next::Comments,
                Next::Fault(kind, at) => Next::Fault(kind, original(at)),
                Next::Document(length) => Next::Document(original(length)),
                Next::Failure { root, length, failure } => {
                    Next::Failure { root: original(root), length: original(length), failure }
                }
            };
        }
    }
}

/// The length of the number that a record starts with, if no blank ends it (RFC 7464 section 2.4).
fn cut_number(record: &[u8], extent: Extent) -> Option<usize> {
    let length = record.iter().take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    let is_cut =
        record.get(length).map_or(extent == Extent::Complete, |it| *it == RECORD_SEPARATOR);
    (is_cut && matches!(record, [b'-' | b'0'..=b'9', ..])).then_some(length)
}

/// Runs a job that writes the text of `subject` anew, and undoes the repairs in that.
fn run_restoring(
    job: &dyn Job,
    subject: Subject<'_>,
    output: &mut Output<'_>,
    tally: &mut Tally,
) -> Result {
    let mut new = Output::held(usize::MAX);
    job.run(subject, &mut new, tally)?;
    let new = new.into_buffer();
    if new.is_empty() {
        output.leave_out_document();
    }
    output.write_apart(&Repaired::restore(&new))
}
