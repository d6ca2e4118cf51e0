//! One large document, in pieces on all cores.
//!
//! Workers take turns to cut a piece off the text, then parse it and run the job on it. The calling thread
//! takes the pieces back in order. A fault at the very end must still mean no output, so a [`Collector`]
//! holds that back until the document has ended, or is past the size that could be held.

mod edits;
mod results;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use jp_layout::Position;
use jp_text::split::{Piece, Split, Splitter};
use jp_text::{Document, ErrorKind, Query};

use self::edits::Edits;
use self::results::Results;
use super::options::Options;
use super::scanner::Scanner;
use crate::failure::{Failure, Result};
use crate::input::block::Block;
use crate::input::limit::{Limit, MAX_HELD, too_large};
use crate::input::queue::{PLACES, Queue, thread_failed, worker_count};
use crate::input::{Handling, SCALE, SMALL};
use crate::job::{Job, Tally};
use crate::output::Output;

/// A document up to this size is simply held.
pub(super) const LARGE: usize = 16 * SMALL;
const PIECE: usize = (192 << 10) / SCALE;
/// How much text a message may need on either side of a fault.
const CONTEXT: usize = 100;

/// How a job's work on the pieces becomes its output.
trait Collector {
    /// What a worker makes of one piece.
    type Work: Send + 'static;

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
pub(super) enum Outlook {
    Small,
    Cut,
    /// The job needs nearly all of it at once.
    Held,
}

/// Tries the start of a text that is longer than [`LARGE`].
pub(super) fn outlook(scanner: &Scanner, text: &[u8]) -> Outlook {
    let mut splitter = splitter(scanner);
    for (number, block) in text.chunks(PIECE).enumerate() {
        splitter.push(block);
        while splitter.next_piece().is_some() {}
        match splitter.rest().len() {
            _ if splitter.is_closed() || splitter.is_done() => return Outlook::Small,
            held if held > LARGE => break,
            held if number * PIECE > held + SMALL => return Outlook::Cut,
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

/// Deals with the document that begins with `start` and goes on in `more`. `original` is the same text
/// once more, if the input has it.
pub(super) fn run(
    start: Vec<u8>,
    more: More<'_>,
    original: Option<&[u8]>,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result<Rest> {
    // glibc hands freed memory back to the system, and would fault it in again for each piece, until it has
    // seen a larger allocation come and go.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(32 * PIECE)));
    let pieces = Pieces {
        splitter: splitter(scanner),
        limit: scanner.limit.clone(),
        options: scanner.options,
        first: None,
        block: start.into(),
        fed: 0,
        more,
        failure: None,
    };
    if scanner.job.keeps_text() {
        let edits = Edits::new(scanner.options.handling, original, scanner.limit.clone());
        collect(pieces, edits, scanner, output)
    } else {
        let results =
            Results::new(scanner.job.clone(), split(scanner).is_some_and(|it| it.is_in_order()));
        collect(pieces, results, scanner, output)
    }
}

type More<'a> = &'a mut (dyn FnMut() -> Result<Option<Block>> + Send);

/// The pieces of one document, read as they are asked for.
struct Pieces<'a> {
    splitter: Splitter,
    limit: Limit,
    options: Options,
    /// One that has been put back.
    first: Option<Piece>,
    block: Block,
    /// How much of `block` the splitter has had.
    fed: usize,
    more: More<'a>,
    /// Why the input ended, unless it simply did.
    failure: Option<Failure>,
}

impl Pieces<'_> {
    fn next(&mut self) -> Option<Piece> {
        self.first.take().or_else(|| self.cut())
    }

    fn cut(&mut self) -> Option<Piece> {
        let mut has_ended = false;
        loop {
            let splitter = &mut self.splitter;
            splitter.set_max_size(self.limit.bytes());
            if self.failure.is_some() || splitter.is_closed() && !self.options.is_one_document() {
                return None;
            }
            match splitter.next_piece() {
                None if !has_ended && !splitter.is_done() => {}
                piece => return piece,
            }
            if let Some(text) = self.block[self.fed..].chunks(3 * PIECE / 2).next() {
                splitter.push(text);
                self.fed += text.len();
                continue;
            }
            match (self.more)() {
                Ok(Some(block)) => (self.block, self.fed) = (block, 0),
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
        [self.splitter.rest(), &self.block[self.fed..]]
    }
}

/// What a worker gets for its place in the queue.
enum Turn<T> {
    Piece(T),
    /// Nothing for now, since long pieces are under way.
    Passed,
    End,
}

struct Done<W> {
    piece: Piece,
    distance: Position,
    work: Result<Option<W>, jp_text::Error>,
}

/// What the workers share with each other and the calling thread.
struct Shared<'a> {
    pieces: Mutex<Pieces<'a>>,
    /// How many bytes the pieces under way have, and may have.
    under_way: AtomicUsize,
    room: usize,
    has_failed: AtomicBool,
}

impl Shared<'_> {
    fn take(&self) -> Turn<Piece> {
        if self.under_way.load(Ordering::Relaxed) > self.room {
            return Turn::Passed;
        }
        let Some(piece) = self.pieces.lock().ok().and_then(|mut it| it.next()) else {
            return Turn::End;
        };
        self.under_way.fetch_add(piece.source()[1].len(), Ordering::Relaxed);
        Turn::Piece(piece)
    }

    fn worker<C: Collector>(
        &self,
        job: &dyn Job,
        options: Options,
    ) -> impl FnMut(Turn<Piece>) -> Turn<Done<C::Work>> {
        let mut parser = options.parser();
        move |turn| {
            let piece = match turn {
                Turn::Piece(piece) => piece,
                Turn::Passed => return Turn::Passed,
                Turn::End => return Turn::End,
            };
            let is_wanted = !self.has_failed.load(Ordering::Relaxed);
            let mut work = |piece: &Piece| {
                let excerpt = piece.parse(&mut parser)?;
                Ok(is_wanted.then(|| C::work(job, piece, &excerpt)))
            };
            let work = match work(&piece) {
                Err(_) if options.lenient => work(&piece.repaired()),
                outcome => outcome,
            };
            let [first, rest] = piece.source().map(Position::after);
            Turn::Piece(Done { piece, distance: first + rest, work })
        }
    }

    /// The start of what follows the last piece that `queue` has given.
    fn following<W: 'static>(&self, queue: &mut Queue<Turn<Done<W>>>) -> Vec<u8> {
        let mut text = Vec::new();
        while let Some(Ok(turn)) = queue.drain() {
            if let Turn::Piece(done) = turn {
                text.extend(first_bytes(done.piece.source()));
            }
        }
        text.extend(self.pieces.lock().map(|it| first_bytes(it.rest())).unwrap_or_default());
        text
    }
}

fn collect<C: Collector>(
    mut pieces: Pieces<'_>,
    mut collector: C,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result<Rest> {
    let Some(first) = pieces.next() else {
        return Err(pieces.failure.unwrap_or_else(|| Failure::new("the input has ended")));
    };
    match first.into_document_text() {
        Ok(mut text) => {
            pieces.rest().iter().for_each(|rest| text.extend_from_slice(rest));
            return Ok(Rest::Whole(text));
        }
        Err(piece) => pieces.first = Some(*piece),
    }
    let shared = Shared {
        pieces: Mutex::new(pieces),
        under_way: AtomicUsize::new(0),
        room: 2 * PIECE * PLACES * worker_count(),
        has_failed: AtomicBool::new(false),
    };
    let (mut position, mut length, mut before) = (scanner.position, 0, Vec::new());
    thread::scope(|scope| -> Result {
        let (mut queue, workers) = Queue::new();
        for places in workers {
            let work = shared.worker::<C>(&*scanner.job, scanner.options);
            thread::Builder::new().spawn_scoped(scope, || places.serve(|| shared.take(), work))?;
        }
        loop {
            let Done { piece, distance, work } = match queue.next(Duration::MAX) {
                Ok(Turn::Piece(done)) => done,
                Ok(Turn::Passed) => continue,
                Ok(Turn::End) => return Ok(()),
                Err(_) => return Err(thread_failed()),
            };
            let work = work.map_err(|error| {
                fault(&error, &piece, [&before, &shared.following(&mut queue)], position, scanner)
            })?;
            collector.take(&piece, work, output)?;
            shared.has_failed.store(collector.has_failed(), Ordering::Relaxed);
            let [first, rest] = piece.source();
            shared.under_way.fetch_sub(rest.len(), Ordering::Relaxed);
            (position, length) =
                (position + distance, piece.offset() + (first.len() + rest.len()) as u64);
            before.extend(first.iter().chain(&rest[rest.len().saturating_sub(CONTEXT)..]));
            before.drain(..before.len().saturating_sub(CONTEXT));
            if length > MAX_HELD as u64 {
                collector.release(output)?;
            }
        }
    })?;
    let pieces = shared.pieces.into_inner().unwrap_or_else(PoisonError::into_inner);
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
