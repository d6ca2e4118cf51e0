//! A stream of JSON documents of any length, on all cores and in order.
//!
//! One thread cuts the text into blocks where a document probably ends. Workers each take a block
//! and run the job on it as if a document began there. The calling thread takes the blocks in
//! order, and so knows whether one did: if so it uses the worker's output, and if not it joins the
//! block to the unfinished document and runs the job itself. A wrong guess costs only time.

use std::io::{self, Read};
use std::mem;
use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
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
/// With two blocks under way for each, this bounds the memory.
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

type Pending = io::Result<Receiver<Guess>>;
type Assignment = (Vec<u8>, SyncSender<Guess>);

/// Carries on where `scanner` has got to, with the text that `reader` gives.
pub(crate) fn run(
    reader: Box<dyn Read + Send>,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result {
    let blocks = start_threads(reader, scanner)?;
    let mut unfinished = Unfinished::default();
    while !scanner.is_satisfied() {
        output.flush()?;
        let guess = match blocks.recv_timeout(unfinished.patience()) {
            Ok(Ok(guess)) => guess.recv().map_err(|_| Failure::new("a worker thread failed"))?,
            Ok(Err(error)) => {
                unfinished.scan(scanner, Extent::Partial, output)?;
                let position = scanner.position + Position::after(&unfinished.text);
                return Err(Failure::from(error).at(position));
            }
            Err(RecvTimeoutError::Timeout) => {
                unfinished.scan(scanner, Extent::Partial, output)?;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return unfinished.scan(scanner, Extent::Complete, output);
            }
        };
        if let Some(outcome) = guess.outcome.filter(|_| unfinished.text.is_empty()) {
            output.write(&outcome.output)?;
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

/// Nobody waits for these threads, as the reader may be stuck on a pipe for good. They end when
/// the input does, or when the receiver is dropped.
fn start_threads(reader: Box<dyn Read + Send>, scanner: &Scanner) -> Result<Receiver<Pending>> {
    let workers = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS);
    let (assign, assignments) = mpsc::channel::<Assignment>();
    let assignments = Arc::new(Mutex::new(assignments));
    for _ in 0..workers {
        let (assignments, scanner) = (Arc::clone(&assignments), scanner.for_worker());
        thread::Builder::new().spawn(move || work(&assignments, scanner))?;
    }
    let (announce, blocks) = mpsc::sync_channel(2 * workers);
    thread::Builder::new().spawn(move || {
        let outcome = cut(reader, |text| {
            let (deliver, guess) = mpsc::sync_channel(1);
            assign.send((text, deliver)).is_ok() && announce.send(Ok(guess)).is_ok()
        });
        if let Err(error) = outcome {
            let _ = announce.send(Err(error));
        }
    })?;
    Ok(blocks)
}

fn work(assignments: &Mutex<Receiver<Assignment>>, mut scanner: Scanner) {
    let next = || assignments.lock().ok()?.recv().ok();
    while let Some((text, deliver)) = next() {
        let mut output = Output::default();
        let done = scanner.scan(&text, Extent::Partial, &mut output);
        let (distance, tally) = (mem::take(&mut scanner.position), mem::take(&mut scanner.tally));
        // A fault is met again by the calling thread, which knows its line.
        let outcome = done.ok().map(|consumed| Outcome {
            output: output.into_buffer(),
            tally,
            consumed,
            distance,
        });
        let _ = deliver.send(Guess { text, outcome });
    }
}

/// Hands out the text in blocks, each as soon as it is there, for as long as `take` says yes.
fn cut(mut reader: impl Read, mut take: impl FnMut(Vec<u8>) -> bool) -> io::Result<()> {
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
        let (block, rest) = buffer[..length].split_at(block_end(&buffer[..length]));
        if !block.is_empty() {
            held.extend_from_slice(block);
            if !take(mem::take(&mut held)) {
                return Ok(());
            }
        }
        held.extend_from_slice(rest);
    }
}

/// Where to end a block in `text`: never inside a number, a word or a character.
fn block_end(text: &[u8]) -> usize {
    // Of an indented document, only the first line starts with a brace. To hold back the lines
    // after that would delay a slow pipe, but a slow pipe does not fill the buffer.
    let if_full = |seam: &[u8]| (text.len() == BLOCK).then(|| memmem::rfind(text, seam)).flatten();
    let at = if_full(b"\n{")
        .or_else(|| memrchr(b'\n', text))
        .or_else(|| if_full(b"}{"))
        .or_else(|| text.iter().rposition(|byte| b"\r }]\"".contains(byte)));
    at.map_or(0, |at| at + 1)
}
