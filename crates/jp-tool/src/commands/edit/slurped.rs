//! An edit under `--slurp`. The stream stays a stream, and each document is written by itself.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use jp_edit::{Element, Payload, Slurped};
use jp_text::{Input as Extent, Parser, Repaired};

use super::job::EditJob;
use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::formats::{Format, json};
use crate::input::Input;
use crate::job::{Job, Subject, Tally};
use crate::output::Output;

/// A stream's habits are taken from this many bytes at its start.
const SAMPLE: usize = 64 << 10;

pub(super) fn run(
    job: &EditJob,
    input: &mut Input,
    format: Format,
    args: InputArgs,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let args = InputArgs { slurp: false, ..args };
    let (mut sink, mut tally) = (Watched { sink, start: Vec::new(), last: None }, Tally::default());
    let added = match job.edit.slurped() {
        Slurped::Each(edit) => {
            let job = Arc::new(EditJob { edit, ..job.clone() });
            return json::read(input, format, args, job, sink.sink);
        }
        Slurped::Append { unless } => {
            let found = json::read(
                input,
                format,
                args,
                Arc::new(Copying { unless: unless.clone() }),
                &mut sink,
            )?;
            if let Some(value) = unless.filter(|_| found.matches > 0) {
                // The report has to show a match, and no change.
                return edited(job, [value.to_string().as_bytes()].into_iter(), false, &mut tally)
                    .map(|_| tally);
            }
            // Its first document shows how to lay out the new one.
            let (mut parser, start) = (Parser::new().allow_comments(true), &sink.start);
            let start = start.strip_prefix(b"\x1e").unwrap_or(start);
            let first = parser.parse_next(start, Extent::Complete).ok().flatten();
            let model = first.as_ref().map(|it| it.root().source().as_bytes());
            let mut elements = edited(job, model.into_iter(), false, &mut tally)?;
            elements.split_off(elements.len() - 1)
        }
        Slurped::Whole => {
            let text = input.read_bytes()?;
            let spans = json::spans(&text, format, args, input)?;
            let documents = spans.iter().map(|span| &text[span.clone()]);
            let mut elements = edited(job, documents, args.lenient, &mut tally)?;
            let placed = elements.iter().rposition(|it| it.place.is_some()).map_or(0, |it| it + 1);
            let mut output = Output::to(&mut sink);
            write_placed(&text, &spans, &elements[..placed], &mut output)?;
            output.flush()?;
            elements.split_off(placed)
        }
    };
    let (before, after) = framing(&sink.start);
    for Element { text, .. } in added {
        let break_first = if sink.last.is_some_and(|it| it != b'\n') { after } else { b"" };
        sink.write_all(&[break_first, before, &text.unwrap_or_default(), after].concat())?;
    }
    Ok(tally)
}

/// What the edit makes of the array of these documents.
fn edited<'a>(
    job: &EditJob,
    documents: impl Iterator<Item = &'a [u8]>,
    is_lenient: bool,
    tally: &mut Tally,
) -> Result<Vec<Element>> {
    // Each starts a line, as it does when it is read alone.
    let array = [b"[\n", &documents.collect::<Vec<_>>().join(&b",\n"[..])[..], b"]"].concat();
    let (mut parser, repaired) =
        (Parser::new().allow_comments(true), is_lenient.then(|| Repaired::new(&array)));
    let array = match &repaired {
        Some(repaired) => repaired.parse(&mut parser).map(|it| repaired.marking(it)),
        None => parser.parse(&array),
    };
    tally.documents = 1;
    let elements = job.edit.edited_elements(&array.map_err(Failure::new)?, &mut tally.edit);
    elements.map_err(|error| job.failure(error))
}

/// Writes all of the old `text`, with `elements` for the documents that are at `spans`.
fn write_placed(
    text: &[u8],
    spans: &[Range<usize>],
    elements: &[Element],
    output: &mut Output<'_>,
) -> Result {
    let (before, after) = framing(&text[..text.len().min(SAMPLE)]);
    let (mut rest, mut done) = (elements.split_inclusive(|it| it.place.is_some()).peekable(), 0);
    for (place, span) in spans.iter().enumerate() {
        output.write(&text[done..span.start])?;
        done = span.end;
        let here = rest.next_if(|run| run.last().is_some_and(|it| it.place == Some(place)));
        let Some([new @ .., kept]) = here else {
            output.leave_out_document();
            continue;
        };
        for element in new {
            output.write_apart(
                &[element.text.as_deref().unwrap_or_default(), after, before].concat(),
            )?;
        }
        output.write_apart(kept.text.as_deref().unwrap_or(&text[span.clone()]))?;
    }
    if rest.next().is_some() {
        return Err(Failure::new("the new text would lack a document"));
    }
    output.write(&text[done..])
}

/// What stands before and after a document in the stream that begins with `start`.
fn framing(start: &[u8]) -> (&'static [u8], &'static [u8]) {
    let has_crlf = memchr::memchr(b'\n', start).is_some_and(|at| start[..at].ends_with(b"\r"));
    let is_sequence = start.trim_ascii_start().starts_with(b"\x1e");
    (if is_sequence { b"\x1e" } else { b"" }, if has_crlf { b"\r\n" } else { b"\n" })
}

/// Passes a stream on as it is, and counts the documents that equal a value.
struct Copying {
    unless: Option<Payload>,
}

impl Job for Copying {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        subject.with_json(&mut |document| {
            let is_equal = |value: &Payload| jp_value::equal(document.root(), value.root());
            tally.matches += usize::from(self.unless.as_ref().is_some_and(is_equal));
            output.write(document.kept_text().as_bytes())
        })
    }

    fn between(&self, text: &[u8], output: &mut Output<'_>) -> Result {
        output.write(text)
    }

    fn keeps_text(&self) -> bool {
        true
    }
}

/// Remembers how what is written to it begins and ends.
struct Watched<'a> {
    sink: &'a mut dyn Write,
    start: Vec<u8>,
    last: Option<u8>,
}

impl Write for Watched<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.start.extend(text.iter().take(SAMPLE - self.start.len()));
        self.last = text.last().copied().or(self.last);
        self.sink.write_all(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
