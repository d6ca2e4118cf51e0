//! One large document, in pieces on all cores.
//!
//! The calling thread cuts the text, workers parse the pieces and run the job on them, and the calling
//! thread takes them back in order. A fault at the very end must still mean no output, so a
//! [`Collector`] holds that back until the document has ended, or is past the size that could be held.

mod edits;
mod results;

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use jp_layout::Position;
use jp_text::split::{Piece, Split, Splitter};
use jp_text::{Document, ErrorKind, Parser, Query};

use self::edits::Edits;
use self::results::Results;
use super::block::Block;
use super::limit::{MAX_HELD, too_large};
use super::stream::{Blocks, worker_count};
use crate::failure::{Failure, Result};
use crate::formats::json::Scanner;
use crate::job::{Job, Tally};
use crate::output::Output;

/// Sizes are smaller in a debug build, so that small tests take every path.
const SCALE: usize = if cfg!(debug_assertions) { 64 } else { 1 };
/// A document up to this size is simply held.
pub(crate) const LARGE: usize = (16 << 20) / SCALE;
/// In a file that is larger than that, a first document is taken for a large one from this size on.
pub(super) const PROBABLY_LARGE: usize = LARGE / 16;
const PIECE: usize = (192 << 10) / SCALE;
/// How much text a message may need on either side of a fault.
const CONTEXT: usize = 100;

/// What becomes of the output of a large document.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Handling {
    /// It waits until the document is known to be sound.
    #[default]
    Withheld,
    /// It goes out at once, since the caller can take it back. After a failure that
    /// [`needs_whole`](Failure::needs_whole), the caller starts again with [`Self::Whole`].
    Provisional,
    /// The document is held in memory, and not cut.
    Whole,
}

/// How a job's work on the pieces becomes its output.
trait Collector {
    /// What a worker makes of one piece.
    type Work: Send;

    /// Runs on any thread.
    fn work(job: &dyn Job, piece: &Piece, excerpt: &Document<'_>) -> Self::Work;

    /// Whether the job has failed, so that the remaining pieces need only be validated.
    fn has_failed(&self) -> bool;

    /// Is given each piece in its turn.
    fn take(&mut self, piece: &Piece, work: Option<Self::Work>, output: &mut Output<'_>) -> Result;

    /// The document is past the size that could be held, so output may precede a fault.
    fn release(&mut self, output: &mut Output<'_>) -> Result;

    fn finish(self, length: u64, output: &mut Output<'_>) -> Result<Ending>;
}

enum Ending {
    Done(Tally),
    /// The job has to run on all of the document after all. This is its text.
    Whole(Vec<u8>),
}

/// How the first document of a text is best read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outlook {
    Small,
    Cut,
    /// The job needs nearly all of it at once.
    Held,
}

/// Tries the start of a text that is longer than [`LARGE`].
pub(crate) fn outlook(scanner: &Scanner, text: &[u8]) -> Outlook {
    let mut splitter = splitter(scanner);
    for (number, block) in text.chunks(PIECE).enumerate() {
        splitter.push(block);
        while splitter.next_piece().is_some() {}
        match splitter.rest().len() {
            _ if splitter.is_closed() || splitter.is_done() => return Outlook::Small,
            held if held > LARGE => break,
            held if number * PIECE > held + PROBABLY_LARGE => return Outlook::Cut,
            _ => {}
        }
    }
    Outlook::Held
}

fn splitter(scanner: &Scanner) -> Splitter {
    let whole = || Split::new(&Query::parse("$").expect("it is a query"));
    Splitter::new(split(scanner).unwrap_or_else(whole)).piece_size(PIECE)
}

fn split(scanner: &Scanner) -> Option<Split> {
    scanner.job.split().filter(|_| scanner.options.handling != Handling::Whole)
}

/// What is left for the caller to read.
pub(super) enum Rest {
    /// What follows the document.
    After(Vec<u8>),
    /// All of the document, and what follows it.
    Whole(Vec<u8>),
}

/// Deals with the document that begins with `start` and goes on in `blocks`. `original` is the same text
/// once more, if the input has it.
pub(super) fn run(
    start: Vec<u8>,
    blocks: &mut Blocks,
    original: Option<&[u8]>,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result<Rest> {
    let pieces =
        Pieces { splitter: splitter(scanner), start: start.into(), fed: 0, blocks, failure: None };
    if scanner.job.keeps_text() {
        let edits = Edits::new(scanner.options.handling, original, scanner.limit.clone());
        collect(pieces, edits, scanner, output)
    } else {
        let results =
            Results::new(scanner.job.clone(), split(scanner).is_some_and(|it| it.is_in_order()));
        collect(pieces, results, scanner, output)
    }
}

/// The pieces of one document, read as they are asked for.
struct Pieces<'a> {
    splitter: Splitter,
    start: Block,
    /// How much of `start` the splitter has had.
    fed: usize,
    blocks: &'a mut Blocks,
    /// Why the input ended, unless it simply did.
    failure: Option<Failure>,
}

impl Pieces<'_> {
    fn next(&mut self, scanner: &Scanner) -> Option<Piece> {
        let mut has_ended = false;
        loop {
            let splitter = &mut self.splitter;
            splitter.set_max_size(scanner.limit.bytes());
            if self.failure.is_some() || splitter.is_closed() && !scanner.options.is_one_document()
            {
                return None;
            }
            match splitter.next_piece() {
                None if !has_ended && !splitter.is_done() => {}
                piece => return piece,
            }
            if let Some(block) = self.start[self.fed..].chunks(3 * PIECE / 2).next() {
                splitter.push(block);
                self.fed += block.len();
                continue;
            }
            match self.blocks.next_raw() {
                Ok(Some(block)) => (self.start, self.fed) = (block, 0),
                Ok(None) => {
                    splitter.finish();
                    has_ended = true;
                }
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    /// What has been read and is in no piece.
    fn rest(&self) -> [&[u8]; 2] {
        [self.splitter.rest(), &self.start[self.fed..]]
    }
}

struct Done<W> {
    piece: Piece,
    distance: Position,
    work: Result<Option<W>, jp_text::Error>,
}

/// A piece, and whether to run the job on it.
type Worker<W> = (Sender<(Piece, bool)>, Receiver<Done<W>>);

fn start_worker<'scope, C: Collector<Work: 'scope>>(
    scope: &'scope Scope<'scope, '_>,
    scanner: &Scanner,
) -> Result<Worker<C::Work>> {
    let ((inbox, pieces), (outbox, done)) = (mpsc::channel::<(Piece, bool)>(), mpsc::channel());
    let (job, options) = (scanner.job.clone(), scanner.options);
    let mut parser = options.parser();
    thread::Builder::new().spawn_scoped(scope, move || {
        for (piece, is_wanted) in pieces {
            let work = |piece: &Piece, parser: &mut Parser| {
                piece
                    .parse(parser)
                    .map(|excerpt| is_wanted.then(|| C::work(&*job, piece, &excerpt)))
            };
            let work = match work(&piece, &mut parser) {
                Err(_) if options.lenient => work(&piece.repaired(), &mut parser),
                outcome => outcome,
            };
            let [first, rest] = piece.source().map(Position::after);
            if outbox.send(Done { piece, distance: first + rest, work }).is_err() {
                return;
            }
        }
    })?;
    Ok((inbox, done))
}

fn collect<C: Collector>(
    mut pieces: Pieces<'_>,
    mut collector: C,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result<Rest> {
    let Some(first) = pieces.next(scanner) else {
        return Err(pieces.failure.unwrap_or_else(|| Failure::new("the input has ended")));
    };
    let mut next = match first.into_document_text() {
        Ok(mut text) => {
            pieces.rest().iter().for_each(|rest| text.extend_from_slice(rest));
            return Ok(Rest::Whole(text));
        }
        Err(piece) => Some(*piece),
    };
    let (mut position, mut length, mut before) = (scanner.position, 0, Vec::new());
    thread::scope(|scope| -> Result {
        let workers = (0..worker_count()).map(|_| start_worker::<C>(scope, scanner));
        let workers = workers.collect::<Result<Vec<_>>>()?;
        let (mut turns, mut under_way) = (workers.iter().cycle(), VecDeque::new());
        let mut bytes_under_way = 0;
        loop {
            while bytes_under_way < 4 * PIECE * workers.len()
                && let Some(piece) = next.take().or_else(|| pieces.next(scanner))
                && let Some((inbox, done)) = turns.next()
            {
                let size = piece.source()[1].len().max(PIECE / 8);
                inbox.send((piece, !collector.has_failed())).map_err(|_| thread_failed())?;
                under_way.push_back((done, size));
                bytes_under_way += size;
            }
            let Some((done, size)) = under_way.pop_front() else { return Ok(()) };
            bytes_under_way -= size;
            let Done { piece, distance, work } = done.recv().map_err(|_| thread_failed())?;
            let work = work.map_err(|error| {
                let later = under_way.iter().filter_map(|(done, _)| done.recv().ok());
                let mut after: Vec<u8> =
                    later.flat_map(|done| first_bytes(done.piece.source())).collect();
                after.extend(first_bytes(pieces.rest()));
                fault(&error, &piece, [&before, &after], position, scanner)
            })?;
            collector.take(&piece, work, output)?;
            let [first, rest] = piece.source();
            (position, length) =
                (position + distance, piece.offset() + (first.len() + rest.len()) as u64);
            before.extend(first.iter().chain(&rest[rest.len().saturating_sub(CONTEXT)..]));
            before.drain(..before.len().saturating_sub(CONTEXT));
            if length > MAX_HELD as u64 {
                collector.release(output)?;
            }
        }
    })?;
    if let Some(failure) = pieces.failure {
        return Err(failure.at(position + Position::after(pieces.splitter.rest())));
    }
    let rest = pieces.rest().concat();
    let is_alone = scanner.tally.documents == 0 && rest.trim_ascii().is_empty();
    let ending = collector.finish(length, output);
    match ending.map_err(|it| if is_alone { it } else { it.near(scanner.position) })? {
        Ending::Done(tally) => {
            scanner.tally.add_document(tally);
            scanner.position = position;
            Ok(Rest::After(rest))
        }
        Ending::Whole(mut text) => {
            text.extend(rest);
            Ok(Rest::Whole(text))
        }
    }
}

fn first_bytes(text: [&[u8]; 2]) -> Vec<u8> {
    text.into_iter().flatten().take(CONTEXT).copied().collect()
}

pub(crate) fn thread_failed() -> Failure {
    Failure::new("a thread failed")
}

/// Describes an error in `piece`, which is at `position`, between these two texts.
fn fault(
    error: &jp_text::Error,
    piece: &Piece,
    [before, after]: [&[u8]; 2],
    position: Position,
    scanner: &Scanner,
) -> Failure {
    let ErrorKind::SizeLimit(limit) = *error.kind() else {
        let [first, rest] = piece.source();
        let (text, at) = ([before, first, rest, after].concat(), before.len() + error.offset());
        let position = position + Position::after(&text[before.len()..at]);
        return scanner.fault(error.kind(), (&text, at), scanner.position..position);
    };
    match (piece.needs_whole(), split(scanner)) {
        (Some((path, reason)), Some(_)) => {
            too_large(&format!("the value at {}", path.short()), limit)
                .note(format_args!("it cannot be read in pieces, since {reason}"))
        }
        (Some(_), None) => too_large("the document", limit)
            .note("only queries, and edits from a query that keep the layout, read it in pieces"),
        (None, _) => too_large("a value", limit),
    }
    .at(position)
}
