//! JSON text: one document, or a stream of them.

mod fault;
mod feeder;
mod large;
mod options;
mod skipped;
pub(crate) mod slurp;
mod stream;

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use jp_layout::Position;
use jp_text::{Document, Input as Extent, Parser, Repaired};

pub(super) use self::fault::explain;
use self::feeder::Feeder;
pub(super) use self::options::Options;
use super::Format;
use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::job::{Idle, Job, Tally};
use crate::output::Output;

/// Runs `job` on each document of `input`, or under `--slurp` on the array of them.
pub(crate) fn read(
    input: &mut Input,
    format: Format,
    args: InputArgs,
    job: Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let (mut options, limit) = (Options::new(format, args, input.handling)?, input.limit());
    options.encoding = input.encoding;
    let mut each = |options, job, sink: &mut dyn Write| {
        let (mut feeder, mut output) = (Feeder::new(options, job, input.limit()), Output::to(sink));
        let outcome = stream::read(input, &mut feeder, &mut output);
        // The results before a fault are good.
        let outcome = output.flush().and(outcome);
        feeder.skipped.tell(&input.name);
        outcome.map(|()| feeder.tally)
    };
    if args.slurp {
        slurp::run(
            |gather, array| each(options.withheld(), gather, array),
            (options, limit),
            job,
            sink,
        )
    } else {
        each(options, job, sink)
    }
}

/// Where the documents are in `text`, which is all of `input`, without the comments around them.
pub(crate) fn spans(
    text: &[u8],
    format: Format,
    args: InputArgs,
    input: &Input,
) -> Result<Vec<Range<usize>>> {
    let mut options = Options::new(format, args, input.handling)?;
    options.encoding = input.encoding;
    let (mut feeder, mut output) =
        (Feeder::new(options, Arc::new(Idle), input.limit()), Output::held(0));
    let (mut parser, mut spans, mut done) = (options.parser(), Vec::new(), 0);
    let mut position = Position::default();
    loop {
        let start = text.len() - options.skip_blanks(&text[done..]).len();
        if start == text.len() {
            feeder.skipped.tell(&input.name);
            return Ok(spans);
        }
        let end = feeder.step(text, (done, position), Extent::Complete, &mut output)?;
        (position, done) = (position + Position::after(&text[done..end]), end);
        if feeder.tally.documents > spans.len() {
            let own = &text[start..done];
            let span = parser.parse(own).map(|it| it.root().span()).or_else(|_| {
                let repaired = Repaired::new(own);
                let span = repaired.parse(&mut parser).map_err(Failure::new)?.root().span();
                Ok::<_, Failure>(
                    repaired.original(span.start).len()..repaired.original(span.end).len(),
                )
            })?;
            spans.push(start + span.start..start + span.end);
        }
    }
}

/// Calls `work` with the one document of `text`, which may have comments.
pub(crate) fn with_text<T>(
    text: &(impl AsRef<[u8]> + ?Sized),
    work: impl FnOnce(&Document<'_>) -> Result<T>,
) -> Result<T> {
    match Parser::new().allow_comments(true).parse(text) {
        Ok(document) => work(&document),
        Err(error) => Err(invalid(error.kind(), text.as_ref(), error.offset())),
    }
}

/// Locates a syntax error in a whole text.
fn invalid(kind: &jp_text::ErrorKind, text: &[u8], at: usize) -> Failure {
    explain(kind, text, at).at(Position::after(&text[..at]))
}
