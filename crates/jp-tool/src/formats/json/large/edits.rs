//! The new text of a large document. If the pieces turn out to depend on each other, or the edit fails on
//! one, it is made on the whole document instead, which also gives the error in that document's terms.

use std::io::Write;
use std::mem;

use jp_text::Document;
use jp_text::split::{Edited, Entangled, Joiner, Part, Piece};

use super::{Collector, Ending};
use crate::failure::{Failure, Result};
use crate::input::Handling;
use crate::input::limit::Limit;
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::output::spool::Spool;
use crate::places::Place;

pub(super) struct Edits<'a> {
    joiner: Joiner,
    tally: Tally,
    /// The new text, for as long as it is held back.
    withheld: Option<Spool>,
    old: Old<'a>,
    limit: Limit,
    failure: Option<Failure>,
}

/// How to get at the old text again.
enum Old<'a> {
    Mapped(&'a [u8]),
    Kept(Spool),
    /// The caller starts over.
    Reread,
    TooLarge,
}

impl<'a> Edits<'a> {
    pub(super) fn new(handling: Handling, original: Option<&'a [u8]>, limit: Limit) -> Self {
        let (withheld, old) = match (handling, original) {
            (Handling::Provisional, _) => (None, Old::Reread),
            (_, Some(text)) => (Some(Spool::default()), Old::Mapped(text)),
            (_, None) => (Some(Spool::default()), Old::Kept(Spool::default())),
        };
        Self { joiner: Joiner::new(), tally: Tally::default(), withheld, old, limit, failure: None }
    }

    /// Passes on what `join` writes.
    fn write(
        &mut self,
        output: &mut Output<'_>,
        join: impl FnOnce(&mut Joiner, &mut dyn FnMut(&[u8])) -> Result<(), Entangled>,
    ) -> Result {
        let mut written = Ok(());
        let joined = join(&mut self.joiner, &mut |text| {
            if written.is_ok() {
                written = match &mut self.withheld {
                    Some(spool) => spool.write_all(text).map_err(Failure::from),
                    None => output.write(text),
                };
            }
        });
        self.failure = joined.err().map(Failure::new);
        written
    }
}

impl Collector for Edits<'_> {
    type Work = Result<(Edited, Tally)>;

    fn work(job: &dyn Job, piece: &Piece, excerpt: &Document<'_>, _: Option<Place>) -> Self::Work {
        let mut output = Output::held_in(Vec::with_capacity(excerpt.text().len()), usize::MAX);
        let mut tally = Tally::default();
        if let Some(part) = Part::union(&piece.parts().map_err(Failure::new)?) {
            job.in_part(&part).run(Subject::of_json(excerpt), &mut output, &mut tally)?;
            tally.edit.report_mut().locate(&part);
        }
        let new = tally.report().is_changed().then(|| output.into_buffer());
        Ok((piece.edited(excerpt, new).map_err(Failure::new)?, tally))
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    fn take(&mut self, piece: &Piece, work: Option<Self::Work>, output: &mut Output<'_>) -> Result {
        if let Old::Kept(spool) = &mut self.old {
            piece.source().iter().try_for_each(|text| spool.write_all(text))?;
        }
        match work.filter(|_| !self.has_failed()) {
            Some(Ok((edited, tally))) => {
                self.tally.add(tally);
                return self.write(output, |joiner, write| joiner.push(edited, write));
            }
            Some(Err(failure)) => self.failure = Some(failure),
            None => {}
        }
        Ok(())
    }

    fn release(&mut self, output: &mut Output<'_>) -> Result {
        self.old = Old::TooLarge;
        if let Some(failure) = self.failure.take() {
            return Err(too_large_to_hold(failure));
        }
        self.withheld.take().map_or(Ok(()), |mut spool| spool.replay(0..spool.len(), output))
    }

    fn finish(mut self, length: u64, output: &mut Output<'_>) -> Result<Ending> {
        if !self.has_failed() {
            self.write(output, |joiner, write| mem::take(joiner).finish(write))?;
        }
        let Some(failure) = self.failure.take() else {
            return self.release(output).map(|()| Ending::Done(self.tally.into()));
        };
        let length = usize::try_from(length).ok().filter(|&length| length <= self.limit.bytes());
        match (self.old, length) {
            (Old::TooLarge, _) | (_, None) => Err(too_large_to_hold(failure)),
            (Old::Mapped(text), Some(length)) => {
                Ok(Ending::Whole(text[..length.min(text.len())].to_vec()))
            }
            (Old::Kept(spool), _) => spool.into_bytes().map(Ending::Whole),
            (Old::Reread, _) => Err(failure.asking_for_whole()),
        }
    }
}

fn too_large_to_hold(failure: Failure) -> Failure {
    failure.note(
        "the document is too large to be edited whole; an index above counts within its piece",
    )
}
