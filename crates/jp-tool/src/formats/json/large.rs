//! One large document, in pieces on all cores.
//!
//! Workers take turns to cut a piece off the text, then parse it and run the job on it. The calling thread
//! takes the pieces back in order. A fault at the very end must still mean no output, so a [`Collector`]
//! holds that back until the document has ended, or is past the size that could be held.

mod edits;
mod pieces;
mod reach;
mod results;
mod workers;

use jp_text::Document;
use jp_text::split::Piece;

use self::edits::Edits;
use self::pieces::{More, Pieces, split};
pub(super) use self::pieces::{Outlook, outlook};
use self::reach::Reach;
use self::results::Results;
use self::workers::Done;
use super::feeder::Feeder;
use crate::failure::Result;
use crate::input::limit::MAX_HELD;
use crate::input::{SCALE, SMALL};
use crate::job::{Job, Tally};
use crate::output::Output;
use crate::places::Place;

/// A document up to this size is simply held.
pub(super) const LARGE: usize = 16 * SMALL;
const PIECE: usize = (192 << 10) / SCALE;

/// How a job's work on the pieces becomes its output.
trait Collector {
    /// What a worker makes of one piece.
    type Work: Send + 'static;

    /// Runs on any thread. A job that needs places is told where the piece starts.
    fn work(
        job: &dyn Job,
        piece: &Piece,
        excerpt: &Document<'_>,
        start: Option<Place>,
    ) -> Self::Work;

    /// Whether the job has failed, so that the remaining pieces need only be validated.
    fn has_failed(&self) -> bool;

    /// Is given each piece in its turn.
    fn take(&mut self, piece: &Piece, work: Option<Self::Work>, output: &mut Output<'_>) -> Result;

    /// The document is past the size that could be held, so output may precede a fault.
    fn release(&mut self, output: &mut Output<'_>) -> Result;

    fn finish(self, length: u64, output: &mut Output<'_>) -> Result<Ending>;
}

enum Ending {
    Done(Box<Tally>),
    /// The job has to run on all of the document after all. This is its text.
    Whole(Vec<u8>),
}

/// What is left for the caller to read.
pub(super) enum Rest {
    /// What follows the document.
    After(Vec<u8>),
    /// All of the document, and what follows it.
    Whole(Vec<u8>),
}

/// Deals with the document that begins with `start` and goes on in `more`. `original` is the same text
/// once more, if the input has it.
pub(super) fn run(
    start: Vec<u8>,
    more: More<'_>,
    original: Option<&[u8]>,
    feeder: &mut Feeder,
    output: &mut Output<'_>,
) -> Result<Rest> {
    // glibc hands freed memory back to the system, and would fault it in again for each piece, until it has
    // seen a larger allocation come and go.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(32 * PIECE)));
    let pieces = Pieces::new(start, more, feeder);
    if feeder.job.keeps_text() {
        let edits = Edits::new(feeder.options.handling, original, feeder.limit.clone());
        collect(pieces, edits, feeder, output)
    } else {
        let results =
            Results::new(feeder.job.clone(), split(feeder).is_some_and(|it| it.is_in_order()));
        collect(pieces, results, feeder, output)
    }
}

fn collect<C: Collector>(
    mut pieces: Pieces<'_>,
    mut collector: C,
    feeder: &mut Feeder,
    output: &mut Output<'_>,
) -> Result<Rest> {
    if let Some(text) = pieces.take_if_uncut()? {
        return Ok(Rest::Whole(text));
    }
    let mut reach = Reach::from(feeder.position);
    let pieces = workers::run::<C>(pieces, feeder, |Done { piece, distance, work }, workers| {
        let work =
            work.map_err(|error| reach.fault(&error, &piece, &workers.following(), feeder))?;
        collector.take(&piece, work, output)?;
        workers.only_validate(collector.has_failed());
        reach.pass(&piece, distance);
        if reach.length > MAX_HELD as u64 { collector.release(output) } else { Ok(()) }
    })?;
    let rest = pieces.finish(reach.position)?;
    let is_alone = feeder.tally.documents == 0 && rest.trim_ascii().is_empty();
    let ending = collector.finish(reach.length, output);
    match ending.map_err(|it| if is_alone { it } else { it.near(feeder.position) })? {
        Ending::Done(tally) => {
            feeder.tally.add_document(*tally);
            (feeder.position, feeder.is_in_record) = (reach.position, false);
            Ok(Rest::After(rest))
        }
        Ending::Whole(mut text) => {
            text.extend(rest);
            Ok(Rest::Whole(text))
        }
    }
}
