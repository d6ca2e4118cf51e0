//! The results of a query on a large document, held back until their order is sure.

use std::io::Write;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use jp_text::Document;
use jp_text::split::{Part, Piece, Rank, Ranking};

use super::{Collector, Ending};
use crate::failure::{Failure, Result};
use crate::job::{Job, Subject, Tally};
use crate::output::Output;
use crate::output::spool::Spool;
use crate::places::{Place, Ruler};

/// By how many bytes the results of one part may outgrow its excerpt. Only `..` on deep values gets near.
const MAX_GROWTH: usize = 1 << 30;

pub(super) struct Results {
    job: Arc<dyn Job>,
    is_in_order: bool,
    spool: Spool,
    held: Ranking<(Range<u64>, Tally)>,
    /// Of the results that have been printed.
    tally: Tally,
    /// The ranks of the last results that were taken, and of the last that were printed.
    taken: Option<Rank>,
    printed: Option<Rank>,
    failure: Option<Failure>,
}

/// The results of one part, up to a failure if it had one.
pub(super) struct Found {
    rank: Rank,
    text: Vec<u8>,
    tally: Tally,
    failure: Option<Failure>,
}

impl Results {
    pub(super) fn new(job: Arc<dyn Job>, is_in_order: bool) -> Self {
        let (spool, held, tally) = Default::default();
        Self { job, is_in_order, spool, held, tally, taken: None, printed: None, failure: None }
    }

    fn print(&mut self, output: &mut Output<'_>) -> Result {
        let mut spool = mem::take(&mut self.spool);
        for (text, tally) in mem::take(&mut self.held) {
            if !self.job.is_satisfied(&self.tally) {
                spool.replay(text, output)?;
                self.tally.add(tally);
            }
        }
        self.printed.clone_from(&self.taken);
        Ok(())
    }
}

impl Collector for Results {
    type Work = Result<Vec<Found>>;

    fn work(
        job: &dyn Job,
        piece: &Piece,
        excerpt: &Document<'_>,
        start: Option<Place>,
    ) -> Self::Work {
        let ruler = |start: Place| {
            let ruler = Ruler::new(excerpt.visible_text(), piece.source_start(), start.position);
            move |offset| ruler.place(offset, start.document)
        };
        let places = start.map(ruler);
        let subject = Subject::of_json(excerpt).placed(places.as_ref());
        let run = |part: &Part| {
            let mut output = Output::held(excerpt.text().len().saturating_add(MAX_GROWTH));
            let mut tally = Tally::default();
            let failure = job.in_part(part).run(subject, &mut output, &mut tally).err();
            Found { rank: part.rank(excerpt.root()), text: output.into_buffer(), tally, failure }
        };
        Ok(piece.parts().map_err(Failure::new)?.iter().map(run).collect())
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    fn take(&mut self, _: &Piece, work: Option<Self::Work>, _: &mut Output<'_>) -> Result {
        let Some(work) = work.filter(|_| !self.has_failed()) else { return Ok(()) };
        for Found { rank, text, tally, failure } in work? {
            if self.printed.as_ref().is_some_and(|printed| rank.shadows(printed)) {
                return Err(Failure::new(
                    "a name is repeated, and results from its earlier copy have been printed",
                )
                .note("past 4 GiB, results do not wait for the end of the document"));
            }
            let start = self.spool.len();
            self.spool.write_all(&text)?;
            let has_matches = tally.matches > 0 || !text.is_empty();
            self.held.insert(&rank, has_matches.then_some((start..self.spool.len(), tally)));
            self.taken = if has_matches { Some(rank) } else { self.taken.take() };
            self.failure = self.failure.take().or(failure);
        }
        Ok(())
    }

    fn release(&mut self, output: &mut Output<'_>) -> Result {
        if self.is_in_order { self.print(output) } else { Ok(()) }
    }

    fn finish(mut self, _: u64, output: &mut Output<'_>) -> Result<Ending> {
        // After a failure, pieces were passed over whose results may have come first.
        if self.is_in_order || !self.has_failed() {
            self.print(output)?;
        }
        match self.failure {
            Some(failure) if !self.job.is_satisfied(&self.tally) => Err(failure),
            _ => Ok(Ending::Done(self.tally.into())),
        }
    }
}
