//! The workers that take small files ahead of their turn.

use std::io::{self, Write};
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, thread};

use super::{Entry, Next, Work};
use crate::failure::{Failure, Result};
use crate::input::queue::{Queue, thread_failed};
use crate::input::{self, SMALL, descriptors};
use crate::terminal::{self, Remarks};
use crate::threads;

/// A larger file waits for its turn, and then has all cores if it can use them.
const LARGEST: u64 = 4 * SMALL as u64;
/// How many files a worker takes at a time, once there have proved to be many.
const MOST_FILES: usize = 32;
/// How much those may print together.
const MOST_PRINTED: usize = 8 * SMALL;

/// What has come of the work on a file.
pub(super) struct Held<T> {
    pub(super) outcome: Result<T>,
    pub(super) printed: Vec<u8>,
    pub(super) remarks: Remarks,
}

type Found<T> = Result<(Entry, Option<Held<T>>)>;

/// Calls `visit` for the entries in order, each with the outcome of `work` if that could be done ahead.
pub(super) fn run<T: Send + 'static>(
    entries: impl Iterator<Item = Result<Entry>> + Send,
    work: Work<'_, T>,
    visit: &mut dyn FnMut(Found<T>) -> Next,
) {
    let rest = Mutex::new((entries.fuse(), 0));
    let take = || {
        let Ok(mut rest) = rest.lock() else { return vec![Err(thread_failed())] };
        let (entries, taken) = &mut *rest;
        let count = (*taken / 8).clamp(1, MOST_FILES);
        *taken += count;
        entries.take(count).collect()
    };
    let work_on = |entries: Vec<Result<Entry>>| -> Vec<Found<T>> {
        let mut room = MOST_PRINTED;
        let mut hold = |entry| (attempt(&entry, work, &mut room), entry);
        entries.into_iter().map(|entry| entry.map(&mut hold).map(|(held, it)| (it, held))).collect()
    };
    let outcome = thread::scope(|scope| -> Result {
        let (mut queue, workers) = Queue::new();
        for places in workers.take(descriptors::most_workers()) {
            threads::spawn_in(scope, || places.serve(take, work_on))?;
        }
        loop {
            let found = queue.next(Duration::MAX).map_err(|_| thread_failed())?;
            if found.is_empty() || found.into_iter().try_for_each(&mut *visit).is_break() {
                return Ok(());
            }
        }
    });
    _ = outcome.map_err(|failure| visit(Err(failure)));
}

/// Does the work, if it is safe to do twice and what it prints fits in `room`.
fn attempt<T>(entry: &Entry, work: Work<'_, T>, room: &mut usize) -> Option<Held<T>> {
    let is_small = |file: fs::Metadata| file.is_file() && file.len() <= LARGEST;
    if input::is_stdin(&entry.path) || !fs::metadata(&entry.path).is_ok_and(is_small) {
        return None;
    }
    let mut sink = Bounded { printed: Some(Vec::new()), room: *room };
    let (outcome, remarks) = terminal::holding(|| work(entry, &mut sink));
    let printed = sink.printed?;
    *room -= printed.len();
    Some(Held { outcome, printed, remarks })
}

struct Bounded {
    /// Gone once there was too much.
    printed: Option<Vec<u8>>,
    room: usize,
}

impl Write for Bounded {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.printed.take_if(|printed| printed.len() + text.len() > self.room);
        self.printed.as_mut().ok_or_else(|| Failure::new("too much output to hold"))?.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
