//! A stream of JSON documents of any length, on all cores and in order.
//!
//! The text is cut into blocks where a document probably ends. Workers each take a block and run the
//! job on it as if a document began there. The calling thread takes the blocks in order, and so knows
//! whether one did: if so it uses the worker's output, and if not it joins the block to the unfinished
//! document and runs the job itself. A wrong guess costs only time.

use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{io, mem};

use jp_layout::Position;
use jp_text::Input as Extent;

use super::feeder::{Advance, Feeder};
use super::large::{self, LARGE, Outlook, Rest};
use crate::failure::{Failure, Result};
use crate::formats::Format;
use crate::input::Input;
use crate::input::block::{Block, Cut, Source};
use crate::input::limit::MAX_HELD;
use crate::input::queue::{PLACES, Queue, thread_failed, worker_count};
use crate::output::Output;

/// The text under way at one time. Long lines make long blocks.
const IN_FLIGHT: usize = 8 << 20;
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

/// Runs the job of `feeder` on all of `input`.
pub(super) fn read(input: &mut Input, feeder: &mut Feeder, output: &mut Output<'_>) -> Result {
    if input.is_small() {
        let text = input.read_bytes()?;
        return feeder.finish(&text, output);
    }
    let mut mapped = feeder.options.may_map.then(|| input.map()).flatten();
    let outlook = mapped.as_ref().map_or(Outlook::Small, |text| outlook(feeder, text));
    if let Some(text) = mapped.as_mut().filter(|_| outlook == Outlook::Held) {
        // Only the first document is read this way. If it is one of many, one core would do all
        // the work.
        let end = feeder.step(text, (0, feeder.position), Extent::Complete, output)?;
        if feeder.options.skip_blanks(&text[end..]).is_empty() {
            return feeder.job.between(&text[end..], output);
        }
        feeder.position = feeder.options.distance(&text.split_off_front(end));
        feeder.shrink();
    }
    run(Source::new(mapped, input.reader()), outlook, feeder, output)
}

/// How to read the first document of a mapped file. One that is held is read where it lies.
fn outlook(feeder: &Feeder, text: &[u8]) -> Outlook {
    if text.len() <= LARGE {
        return Outlook::Held;
    }
    match large::outlook(feeder, text) {
        // The splitter can say why it is too large.
        Outlook::Held if text.len() > MAX_HELD => Outlook::Small,
        Outlook::Cut if feeder.options.format == Format::JsonLines => Outlook::Small,
        outlook => outlook,
    }
}

/// Carries on where `feeder` has got to, with the text of `source`.
pub(super) fn run(
    source: Source,
    outlook: Outlook,
    feeder: &mut Feeder,
    output: &mut Output<'_>,
) -> Result {
    let original = source.mapped();
    let (original, mut blocks) = (original.as_deref(), Blocks::start(source, feeder)?);
    let mut unfinished = Unfinished::default();
    if outlook == Outlook::Cut {
        unfinished.cut(&mut blocks, original, feeder, output)?;
    }
    while !feeder.is_satisfied() {
        output.flush()?;
        let guess = match blocks.next(unfinished.patience()) {
            Ok(Ok(Some(guess))) => guess,
            Ok(Ok(None)) => return feeder.finish(&unfinished.text, output),
            Ok(Err(error)) => {
                unfinished.scan(feeder, output)?;
                let position = feeder.position + Position::after(&unfinished.text);
                return Err(Failure::from(error).at(position));
            }
            Err(RecvTimeoutError::Timeout) => {
                unfinished.scan(feeder, output)?;
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(thread_failed()),
        };
        if let Some(outcome) =
            guess.outcome.filter(|_| unfinished.text.is_empty() && !feeder.is_in_record)
        {
            output.write_apart(&guess.text.output)?;
            feeder.advance(outcome.advance);
            unfinished.text.extend_from_slice(&guess.text[outcome.consumed..]);
            unfinished.scanned = unfinished.text.len();
            continue;
        }
        unfinished.text.extend_from_slice(&guess.text);
        let is_large = |unfinished: &Unfinished, feeder: &Feeder| {
            unfinished.text.len() > LARGE && !unfinished.is_held && feeder.may_cut(&unfinished.text)
        };
        // Waiting for twice the text keeps the work on one long document linear.
        let is_due = unfinished.text.len() >= 2 * unfinished.scanned;
        if is_due || is_large(&unfinished, feeder) || unfinished.text.len() > feeder.limit.bytes() {
            unfinished.scan(feeder, output)?;
        }
        if is_large(&unfinished, feeder) && !feeder.is_satisfied() {
            let original =
                original.and_then(|text| text.get(blocks.length - unfinished.text.len()..));
            unfinished.cut(&mut blocks, original, feeder, output)?;
        }
        feeder.limit.check(unfinished.text.len()).map_err(|it| it.at(feeder.position))?;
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
    fn scan(&mut self, feeder: &mut Feeder, output: &mut Output<'_>) -> Result {
        let start = Instant::now();
        let consumed = feeder.scan(&self.text, Extent::Partial, output)?;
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
        feeder: &mut Feeder,
        output: &mut Output<'_>,
    ) -> Result {
        feeder.shrink();
        let mut more = || blocks.next_raw();
        (self.text, self.is_held) =
            match large::run(mem::take(&mut self.text), &mut more, original, feeder, output)? {
                Rest::After(text) => (text, false),
                Rest::Whole(text) => (text, true),
            };
        self.scan(feeder, output)
    }

    /// How long to wait for another block before scanning what has come since the last time.
    fn patience(&self) -> Duration {
        if self.text.len() > self.scanned { PAUSE.max(4 * self.took) } else { Duration::MAX }
    }
}

/// The blocks of the input, in their order.
///
/// Nobody waits for its threads, as one may be stuck on a pipe for good. They end when this is dropped.
struct Blocks {
    source: Arc<Mutex<Source>>,
    guesses: Queue<Next<Guess>>,
    /// How many bytes have been taken.
    length: usize,
}

impl Blocks {
    fn start(source: Source, feeder: &Feeder) -> Result<Self> {
        let longest = IN_FLIGHT / (PLACES * worker_count());
        let (source, (guesses, workers)) = (Arc::new(Mutex::new(source)), Queue::new());
        for places in workers {
            let (mut feeder, source) = (feeder.for_worker(), Arc::clone(&source));
            let take = move || next_of(&source, Cut::AtSeam(longest));
            let mut guess = move |mut text: Block| {
                let outcome = Outcome::of(&mut text, &mut feeder, longest);
                Guess { text, outcome }
            };
            let work = move |next: Next<Block>| Ok(next?.map(&mut guess));
            crate::threads::spawn(move || places.serve(take, work))?;
        }
        Ok(Self { source, guesses, length: 0 })
    }

    fn next(&mut self, patience: Duration) -> Result<Next<Guess>, RecvTimeoutError> {
        let next = self.guesses.next(patience)?;
        if let Ok(Some(guess)) = &next {
            self.length = self.length.saturating_add(guess.text.len());
        }
        Ok(next)
    }

    /// For a caller that has no use for guesses.
    fn next_raw(&mut self) -> Result<Option<Block>> {
        let block = match self.guesses.drain() {
            Some(next) => next??.map(|guess| guess.text),
            None => next_of(&self.source, Cut::Anywhere)?,
        };
        self.length = self.length.saturating_add(block.as_ref().map_or(0, |it| it.len()));
        Ok(block)
    }
}

fn next_of(source: &Mutex<Source>, cut: Cut) -> Next<Block> {
    source.lock().map_err(|_| thread_failed())?.next(cut)
}

impl Outcome {
    /// After a fault the calling thread does the block again. It knows the line to report, and need not
    /// hold its output.
    fn of(text: &mut Block, feeder: &mut Feeder, longest: usize) -> Option<Self> {
        // A worker cannot know how many documents are before its block.
        if feeder.options.needs_places {
            return None;
        }
        let mut output = Output::held_in(mem::take(&mut text.output), 2 * (text.len() + longest));
        let consumed = feeder.scan(text, Extent::Partial, &mut output);
        let advance = feeder.take_advance();
        text.output = output.into_buffer();
        Some(Self { consumed: consumed.ok()?, advance })
    }
}
