//! A stream of JSON documents of any length, on all cores and in order.
//!
//! One thread cuts the text into blocks where a document probably ends. Workers each take a block
//! and run the job on it as if a document began there. The calling thread takes the blocks in
//! order, and so knows whether one did: if so it uses the worker's output, and if not it joins the
//! block to the unfinished document and runs the job itself. A wrong guess costs only time.

use std::io::{self, Read};
use std::mem;
use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use jp_text::Input as Extent;
use memchr::{memmem, memrchr};

use crate::failure::{Failure, Result};
use crate::formats::json::Scanner;
use crate::job::Tally;
use crate::output::Output;
use crate::position::Position;

/// Small enough to stay in a core's cache between reading and parsing.
const BLOCK: usize = 256 << 10;
/// The text under way at one time, in three blocks for each worker. Long lines make long blocks.
const IN_FLIGHT: usize = 8 << 20;
const MAX_WORKERS: usize = 32;
/// How long input must pause before an unfinished document is looked at again.
const PAUSE: Duration = Duration::from_millis(10);

/// A block, and what came of it if it starts a document and holds no fault.
struct Guess {
    text: Vec<u8>,
    outcome: Option<Outcome>,
}

struct Outcome {
    output: Vec<u8>,
    tally: Tally,
    consumed: usize,
    distance: Position,
}

/// The next block, or the end of the input.
type Next<T> = io::Result<Option<T>>;

/// Carries on where `scanner` has got to, with the text that `reader` gives.
pub(crate) fn run(
    reader: Box<dyn Read + Send>,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result {
    let workers = start_threads(reader, scanner)?;
    let mut turn = 0;
    let mut unfinished = Unfinished::default();
    while !scanner.is_satisfied() {
        output.flush()?;
        let guess = match workers[turn].recv_timeout(unfinished.patience()) {
            Ok(Ok(Some(guess))) => guess,
            Ok(Ok(None)) => return unfinished.scan(scanner, Extent::Complete, output),
            Ok(Err(error)) => {
                unfinished.scan(scanner, Extent::Partial, output)?;
                let position = scanner.position + Position::after(&unfinished.text);
                return Err(Failure::from(error).at(position));
            }
            Err(RecvTimeoutError::Timeout) => {
                unfinished.scan(scanner, Extent::Partial, output)?;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::new("a thread failed")),
        };
        turn = (turn + 1) % workers.len();
        if let Some(outcome) = guess.outcome.filter(|_| unfinished.text.is_empty()) {
            output.write_apart(&outcome.output)?;
            scanner.advance(outcome.distance, outcome.tally);
            unfinished.text.extend_from_slice(&guess.text[outcome.consumed..]);
            unfinished.scanned = unfinished.text.len();
        } else {
            unfinished.text.extend_from_slice(&guess.text);
            // Waiting for twice the text keeps the work on one long document linear.
            if unfinished.text.len() >= 2 * unfinished.scanned {
                unfinished.scan(scanner, Extent::Partial, output)?;
            }
        }
    }
    Ok(())
}

/// The start of a document whose end was not there when it was last scanned.
#[derive(Default)]
struct Unfinished {
    text: Vec<u8>,
    scanned: usize,
    took: Duration,
}

impl Unfinished {
    fn scan(&mut self, scanner: &mut Scanner, extent: Extent, output: &mut Output<'_>) -> Result {
        let start = Instant::now();
        let consumed = scanner.scan(&self.text, extent, output)?;
        self.text.drain(..consumed);
        (self.scanned, self.took) = (self.text.len(), start.elapsed());
        Ok(())
    }

    /// How long to wait for another block before scanning what has come since the last time.
    fn patience(&self) -> Duration {
        if self.text.len() > self.scanned { PAUSE.max(4 * self.took) } else { Duration::MAX }
    }
}

/// Returns each worker's results. The workers get the blocks in turn.
///
/// Nobody waits for these threads, as the reader may be stuck on a pipe for good. They end when
/// the input does, or when the receivers are dropped.
fn start_threads(
    reader: Box<dyn Read + Send>,
    scanner: &Scanner,
) -> Result<Vec<Receiver<Next<Guess>>>> {
    let workers = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS);
    let longest = IN_FLIGHT / (3 * workers);
    let (mut inboxes, mut results) = (Vec::new(), Vec::new());
    for _ in 0..workers {
        let (inbox, blocks) = mpsc::sync_channel::<Next<Vec<u8>>>(1);
        let (outbox, guesses) = mpsc::sync_channel(1);
        let mut scanner = scanner.for_worker();
        thread::Builder::new().spawn(move || {
            let mut guess = |text| Guess::make(text, &mut scanner, longest);
            blocks
                .iter()
                .try_for_each(|next| outbox.send(next.map(|text| text.map(&mut guess))).ok())
        })?;
        inboxes.push(inbox);
        results.push(guesses);
    }
    thread::Builder::new().spawn(move || {
        let mut inboxes = inboxes.iter().cycle();
        let mut send = |next| inboxes.next().is_some_and(|inbox| inbox.send(next).is_ok());
        let ending = cut(reader, longest, |text| send(Ok(Some(text))));
        send(ending.map(|()| None));
    })?;
    Ok(results)
}

impl Guess {
    fn make(text: Vec<u8>, scanner: &mut Scanner, longest: usize) -> Self {
        let mut output = Output::held(2 * (text.len() + longest));
        let done = scanner.scan(&text, Extent::Partial, &mut output);
        let (distance, tally) = (mem::take(&mut scanner.position), mem::take(&mut scanner.tally));
        // After a fault the calling thread does the block again. It knows the line to report, and
        // need not hold its output.
        let outcome = done.ok().map(|consumed| Outcome {
            output: output.into_buffer(),
            tally,
            consumed,
            distance,
        });
        Self { text, outcome }
    }
}

/// Hands out the text in blocks, each as soon as it is there, for as long as `take` says yes.
/// A block without a seam ends once it is longer than `longest`.
fn cut(
    mut reader: impl Read,
    longest: usize,
    mut take: impl FnMut(Vec<u8>) -> bool,
) -> io::Result<()> {
    let mut buffer = vec![0; BLOCK];
    let mut held = Vec::new();
    loop {
        let length = match reader.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(length @ 1..) => length,
            ending => {
                take(held);
                return ending.map(drop);
            }
        };
        let text = &buffer[..length];
        let anywhere = || (held.len() >= longest).then_some(length);
        let (block, rest) = text.split_at(seam(text).or_else(anywhere).unwrap_or(0));
        if !block.is_empty() {
            held.extend_from_slice(block);
            if !take(mem::take(&mut held)) {
                return Ok(());
            }
        }
        held.extend_from_slice(rest);
    }
}

/// Where a document probably ends in `text`.
fn seam(text: &[u8]) -> Option<usize> {
    // Of an indented document, only the first line starts with a brace. To hold back the lines
    // after that would delay a slow pipe, but a slow pipe does not fill the buffer.
    let before_object = (text.len() == BLOCK).then(|| memmem::rfind(text, b"\n{")).flatten();
    let last = before_object
        .or_else(|| memrchr(b'\n', text))
        .or_else(|| matches!(text, [.., b'}' | b']']).then(|| text.len() - 1))
        .or_else(|| memmem::rfind(text, b"}{"))?;
    Some(last + 1)
}
