//! A stream of JSON documents of any length, on all cores and in order.
//!
//! One thread cuts the text into blocks where a document probably ends. Workers each take a block
//! and run the job on it as if a document began there. The calling thread takes the blocks in
//! order, and so knows whether one did: if so it uses the worker's output, and if not it joins the
//! block to the unfinished document and runs the job itself. A wrong guess costs only time.

use std::io::{self, Read};
use std::mem;
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use jp_layout::Position;
use jp_text::Input as Extent;

use super::block::{self, Block};
use super::large::{self, LARGE, Outlook, Rest, thread_failed};
use crate::failure::{Failure, Result};
use crate::formats::json::{Advance, Scanner};
use crate::output::Output;

/// The text under way at one time, in three blocks for each worker. Long lines make long blocks.
const IN_FLIGHT: usize = 8 << 20;
const MAX_WORKERS: usize = 32;
/// How long input must pause before an unfinished document is looked at again.
const PAUSE: Duration = Duration::from_millis(10);

/// A block, and what came of it if it starts a document and holds no fault.
struct Guess {
    text: Block,
    outcome: Option<Outcome>,
}

struct Outcome {
    consumed: usize,
    advance: Advance,
}

/// The next block, or the end of the input.
type Next<T> = io::Result<Option<T>>;

pub(super) fn worker_count() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get).min(MAX_WORKERS)
}

/// Carries on where `scanner` has got to, with the text that `reader` gives. `original` is the same
/// text, if the input can be mapped.
pub(crate) fn run(
    reader: Box<dyn Read + Send>,
    original: Option<&[u8]>,
    outlook: Outlook,
    scanner: &mut Scanner,
    output: &mut Output<'_>,
) -> Result {
    let mut blocks = Blocks::start(reader, scanner, outlook)?;
    let mut unfinished = Unfinished::default();
    if outlook == Outlook::Cut {
        unfinished.cut(&mut blocks, original, scanner, output)?;
    }
    while !scanner.is_satisfied() {
        output.flush()?;
        let guess = match blocks.next(unfinished.patience()) {
            Ok(Ok(Some(guess))) => guess,
            Ok(Ok(None)) => return scanner.finish(&unfinished.text, output),
            Ok(Err(error)) => {
                unfinished.scan(scanner, output)?;
                let position = scanner.position + Position::after(&unfinished.text);
                return Err(Failure::from(error).at(position));
            }
            Err(RecvTimeoutError::Timeout) => {
                unfinished.scan(scanner, output)?;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(thread_failed()),
        };
        if let Some(outcome) = guess.outcome.filter(|_| unfinished.text.is_empty()) {
            output.write_apart(&guess.text.output)?;
            scanner.advance(outcome.advance);
            unfinished.text.extend_from_slice(&guess.text[outcome.consumed..]);
            unfinished.scanned = unfinished.text.len();
            continue;
        }
        unfinished.text.extend_from_slice(&guess.text);
        let is_large = |unfinished: &Unfinished, scanner: &Scanner| {
            unfinished.text.len() > LARGE
                && !unfinished.is_held
                && scanner.may_cut(&unfinished.text)
        };
        // Waiting for twice the text keeps the work on one long document linear.
        let is_due = unfinished.text.len() >= 2 * unfinished.scanned;
        if is_due || is_large(&unfinished, scanner) || unfinished.text.len() > scanner.limit.bytes()
        {
            unfinished.scan(scanner, output)?;
        }
        if is_large(&unfinished, scanner) && !scanner.is_satisfied() {
            let original =
                original.and_then(|text| text.get(blocks.length - unfinished.text.len()..));
            unfinished.cut(&mut blocks, original, scanner, output)?;
        }
        scanner.limit.check(unfinished.text.len()).map_err(|it| it.at(scanner.position))?;
    }
    Ok(())
}

/// The start of a document whose end was not there when it was last scanned.
#[derive(Default)]
struct Unfinished {
    text: Vec<u8>,
    scanned: usize,
    took: Duration,
    /// Whether the document has proved to be one that cannot be cut.
    is_held: bool,
}

impl Unfinished {
    fn scan(&mut self, scanner: &mut Scanner, output: &mut Output<'_>) -> Result {
        let start = Instant::now();
        let consumed = scanner.scan(&self.text, Extent::Partial, output)?;
        self.text.drain(..consumed);
        self.is_held &= consumed == 0;
        (self.scanned, self.took) = (self.text.len(), start.elapsed());
        Ok(())
    }

    /// Goes on to the end of a large document.
    fn cut(
        &mut self,
        blocks: &mut Blocks,
        original: Option<&[u8]>,
        scanner: &mut Scanner,
        output: &mut Output<'_>,
    ) -> Result {
        scanner.shrink();
        blocks.is_raw.store(true, Ordering::Relaxed);
        (self.text, self.is_held) =
            match large::run(mem::take(&mut self.text), blocks, original, scanner, output)? {
                Rest::After(text) => (text, false),
                Rest::Whole(text) => (text, true),
            };
        blocks.is_raw.store(false, Ordering::Relaxed);
        self.scan(scanner, output)
    }

    /// How long to wait for another block before scanning what has come since the last time.
    fn patience(&self) -> Duration {
        if self.text.len() > self.scanned { PAUSE.max(4 * self.took) } else { Duration::MAX }
    }
}

/// The blocks of the input, in their order.
///
/// Nobody waits for its threads, as the reader may be stuck on a pipe for good. They end when the input
/// does, or when this is dropped.
pub(super) struct Blocks {
    /// The workers get the blocks in turn.
    workers: Vec<Receiver<Next<Guess>>>,
    turn: usize,
    /// Tells the threads that guesses are of no use for now.
    is_raw: Arc<AtomicBool>,
    /// How many bytes have been taken.
    length: usize,
    has_ended: bool,
}

impl Blocks {
    fn start(reader: Box<dyn Read + Send>, scanner: &Scanner, outlook: Outlook) -> Result<Self> {
        let count = worker_count();
        let longest = IN_FLIGHT / (3 * count);
        let (mut inboxes, mut workers, is_raw) =
            (Vec::new(), Vec::new(), Arc::new(AtomicBool::new(outlook == Outlook::Cut)));
        for _ in 0..count {
            let (inbox, blocks) = mpsc::sync_channel::<Next<Block>>(1);
            let (outbox, guesses) = mpsc::sync_channel(1);
            let (mut scanner, is_raw) = (scanner.for_worker(), Arc::clone(&is_raw));
            thread::Builder::new().spawn(move || {
                let mut guess = |mut text: Block| {
                    let is_wanted = !is_raw.load(Ordering::Relaxed);
                    let outcome =
                        is_wanted.then(|| Outcome::of(&mut text, &mut scanner, longest)).flatten();
                    Guess { text, outcome }
                };
                blocks
                    .iter()
                    .try_for_each(|next| outbox.send(next.map(|text| text.map(&mut guess))).ok())
            })?;
            inboxes.push(inbox);
            workers.push(guesses);
        }
        let needs_no_seam = Arc::clone(&is_raw);
        thread::Builder::new().spawn(move || {
            let mut inboxes = inboxes.iter().cycle();
            let mut send = |next| inboxes.next().is_some_and(|inbox| inbox.send(next).is_ok());
            let ending = block::cut(reader, longest, &needs_no_seam, |text| send(Ok(Some(text))));
            send(ending.map(|()| None));
        })?;
        Ok(Self { workers, turn: 0, is_raw, length: 0, has_ended: false })
    }

    fn next(&mut self, patience: Duration) -> Result<Next<Guess>, RecvTimeoutError> {
        if self.has_ended {
            return Ok(Ok(None));
        }
        let next = self.workers[self.turn].recv_timeout(patience)?;
        self.turn = (self.turn + 1) % self.workers.len();
        match &next {
            Ok(Some(guess)) => self.length = self.length.saturating_add(guess.text.len()),
            _ => self.has_ended = true,
        }
        Ok(next)
    }

    pub(super) fn next_raw(&mut self) -> Result<Option<Block>> {
        Ok(self.next(Duration::MAX).map_err(|_| thread_failed())??.map(|guess| guess.text))
    }
}

impl Outcome {
    /// After a fault the calling thread does the block again. It knows the line to report, and need not
    /// hold its output.
    fn of(text: &mut Block, scanner: &mut Scanner, longest: usize) -> Option<Self> {
        let mut output = Output::held_in(mem::take(&mut text.output), 2 * (text.len() + longest));
        let consumed = scanner.scan(text, Extent::Partial, &mut output);
        let advance = scanner.take_advance();
        text.output = output.into_buffer();
        Some(Self { consumed: consumed.ok()?, advance })
    }
}
