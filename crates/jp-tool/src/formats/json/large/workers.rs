//! The threads that take turns to cut a piece off, then parse it and run the job on it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use jp_layout::Position;
use jp_text::split::Piece;

use super::reach::CONTEXT;
use super::{Collector, Feeder, PIECE, Pieces};
use crate::failure::Result;
use crate::formats::json::Options;
use crate::input::queue::{PLACES, Queue, thread_failed, worker_count};
use crate::job::Job;
use crate::places::Place;

/// A piece, how far it reaches, and what has come of it unless it only had to be validated.
pub(super) struct Done<W> {
    pub(super) piece: Piece,
    pub(super) distance: Position,
    pub(super) work: Result<Option<W>, jp_text::Error>,
}

/// What a worker gets for its place in the queue.
enum Turn<T> {
    Piece(T),
    /// Nothing for now, since long pieces are under way.
    Passed,
    End,
}

/// The workers, as the calling thread sees them.
pub(super) struct Workers<'a, 'text, W> {
    shared: &'a Shared<'text>,
    queue: Queue<Turn<Done<W>>>,
}

/// Calls `take` for each piece in order, and gives back what has no more pieces.
pub(super) fn run<'text, C: Collector>(
    pieces: Pieces<'text>,
    feeder: &Feeder,
    mut take: impl FnMut(Done<C::Work>, &mut Workers<'_, 'text, C::Work>) -> Result,
) -> Result<Pieces<'text>> {
    let (job, options) = (&*feeder.job, feeder.options);
    let start = Place { position: feeder.position, document: feeder.tally.documents + 1 };
    let shared = Shared {
        rest: Mutex::new((pieces, options.needs_places.then_some(start))),
        options,
        under_way: AtomicUsize::new(0),
        room: 2 * PIECE * PLACES * worker_count(),
        only_validates: AtomicBool::new(false),
    };
    thread::scope(|scope| -> Result {
        let (queue, places) = Queue::new();
        let mut workers = Workers { shared: &shared, queue };
        for places in places {
            let work = shared.worker::<C>(job);
            crate::threads::spawn_in(scope, || places.serve(|| shared.take(), work))?;
        }
        loop {
            match workers.queue.next(Duration::MAX).map_err(|_| thread_failed())? {
                Turn::Piece(done) => {
                    let length = done.piece.source()[1].len();
                    take(done, &mut workers)?;
                    shared.under_way.fetch_sub(length, Ordering::Relaxed);
                }
                Turn::Passed => {}
                Turn::End => return Ok(()),
            }
        }
    })?;
    Ok(shared.rest.into_inner().unwrap_or_else(PoisonError::into_inner).0)
}

impl<W: Send + 'static> Workers<'_, '_, W> {
    pub(super) fn only_validate(&self, has_failed: bool) {
        self.shared.only_validates.store(has_failed, Ordering::Relaxed);
    }

    /// The start of what follows the last piece that was taken. No more can be taken after this.
    pub(super) fn following(&mut self) -> Vec<u8> {
        let first_bytes = |text: [&[u8]; 2]| -> Vec<u8> {
            text.into_iter().flatten().take(CONTEXT).copied().collect()
        };
        let mut text = Vec::new();
        while let Some(Ok(turn)) = self.queue.drain() {
            if let Turn::Piece(done) = turn {
                text.extend(first_bytes(done.piece.source()));
            }
        }
        text.extend(self.shared.rest.lock().map(|it| first_bytes(it.0.rest())).unwrap_or_default());
        text
    }
}

struct Shared<'text> {
    /// What is yet to be cut, and where that starts if the job needs places.
    rest: Mutex<(Pieces<'text>, Option<Place>)>,
    options: Options,
    /// How many bytes the pieces under way have, and may have.
    under_way: AtomicUsize,
    room: usize,
    only_validates: AtomicBool,
}

type Taken = (Piece, Option<Place>);

impl Shared<'_> {
    fn take(&self) -> Turn<Taken> {
        if self.under_way.load(Ordering::Relaxed) > self.room {
            return Turn::Passed;
        }
        let Ok(mut rest) = self.rest.lock() else { return Turn::End };
        let (Some(piece), start) = (rest.0.next(), rest.1) else { return Turn::End };
        if let Some(next) = &mut rest.1 {
            next.position = next.position + self.distance(&piece);
        }
        self.under_way.fetch_add(piece.source()[1].len(), Ordering::Relaxed);
        Turn::Piece((piece, start))
    }

    fn distance(&self, piece: &Piece) -> Position {
        let [first, rest] = piece.source().map(|text| self.options.distance(text));
        first + rest
    }

    fn worker<C: Collector>(
        &self,
        job: &dyn Job,
    ) -> impl FnMut(Turn<Taken>) -> Turn<Done<C::Work>> {
        let mut parser = self.options.parser();
        move |turn| {
            let (piece, start) = match turn {
                Turn::Piece(taken) => taken,
                Turn::Passed => return Turn::Passed,
                Turn::End => return Turn::End,
            };
            let is_wanted = !self.only_validates.load(Ordering::Relaxed);
            let mut work = |piece: &Piece| {
                let excerpt = piece.parse(&mut parser)?;
                Ok(is_wanted.then(|| C::work(job, piece, &excerpt, start)))
            };
            let work = match work(&piece) {
                Err(_) if self.options.lenient => work(&piece.repaired()),
                outcome => outcome,
            };
            Turn::Piece(Done { distance: self.distance(&piece), piece, work })
        }
    }
}
