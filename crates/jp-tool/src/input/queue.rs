//! Work on all cores, with the results in order.
//!
//! The thread that wants the results issues numbered places, as at a counter. A worker takes the next place
//! together with the next stretch of the input, and later puts its result there. So the text stays in the
//! cache of the core that read it, and no worker waits for one that has had bad luck.

use std::any::Any;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use crate::failure::Failure;

const MAX_WORKERS: usize = 32;
/// About the longest that a worker takes to fetch its text, unless it has to wait for that.
const TURN: Duration = Duration::from_micros(200);
/// How many places there are for each worker.
pub(crate) const PLACES: usize = 3;

pub(crate) fn worker_count() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS)
}

pub(crate) fn thread_failed() -> Failure {
    Failure::new("a thread failed")
}

/// A result of any type. A channel is a great deal of code to compile for each.
type Parcel = Box<dyn Any + Send>;

fn open<R: 'static>(parcel: Parcel) -> R {
    *parcel.downcast().expect("a queue and its places have one type of result")
}

/// The side that gets the results. Once it is dropped, the workers end.
pub(crate) struct Queue<R> {
    free: Sender<SyncSender<Parcel>>,
    issued: VecDeque<Receiver<Parcel>>,
    length: usize,
    results: PhantomData<R>,
}

/// The side of the workers.
pub(crate) struct Places<R>(Arc<Mutex<Receiver<SyncSender<Parcel>>>>, PhantomData<R>);

impl<R: 'static> Queue<R> {
    /// With the places for each worker.
    pub(crate) fn new() -> (Self, impl Iterator<Item = Places<R>>) {
        let ((free, places), count) = (mpsc::channel(), worker_count());
        let places = std::iter::repeat_n(Arc::new(Mutex::new(places)), count)
            .map(|it| Places(it, PhantomData));
        (
            Self { free, issued: VecDeque::new(), length: PLACES * count, results: PhantomData },
            places,
        )
    }

    pub(crate) fn next(&mut self, patience: Duration) -> Result<R, RecvTimeoutError> {
        while self.issued.len() < self.length {
            let (place, result) = mpsc::sync_channel(1);
            self.free.send(place).map_err(|_| RecvTimeoutError::Disconnected)?;
            self.issued.push_back(result);
        }
        let result = self.issued[0].recv_timeout(patience)?;
        self.issued.pop_front();
        Ok(open(result))
    }

    /// The next result that is under way, without asking for more.
    pub(crate) fn drain(&mut self) -> Option<Result<R, Failure>> {
        Some(self.issued.pop_front()?.recv().map(open).map_err(|_| thread_failed()))
    }
}

impl<R: Send + 'static> Places<R> {
    /// A core that falls idle can take longer to wake than another worker's turn lasts.
    fn turn(&self) -> Option<MutexGuard<'_, Receiver<SyncSender<Parcel>>>> {
        let start = Instant::now();
        while start.elapsed() < TURN {
            match self.0.try_lock() {
                Ok(places) => return Some(places),
                Err(_) => thread::yield_now(),
            }
        }
        self.0.lock().ok()
    }

    /// Workers `take` one at a time, and `work` side by side.
    pub(crate) fn serve<T>(self, mut take: impl FnMut() -> T, mut work: impl FnMut(T) -> R) {
        while let Some(places) = self.turn()
            && let Ok(place) = places.recv()
        {
            let taken = take();
            drop(places);
            if place.send(Box::new(work(taken))).is_err() {
                return;
            }
        }
    }
}
