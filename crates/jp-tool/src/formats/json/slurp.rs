//! `--slurp`: a file's documents as the elements of one array.
//!
//! One thread reads the documents as usual, and writes them into a pipe with a comma after each. The job
//! runs on what comes out, as on any other document, so a long stream is never held.

mod placed;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use jp_eval::Query;
use jp_eval::ast::{Root, Segment, SegmentKind, SelectorKind};

use super::large::Outlook;
use super::{Feeder, Options, stream};
use crate::failure::Result;
use crate::input;
use crate::input::block::Source;
use crate::input::limit::Limit;
use crate::job::{Job, Listing, Tally};
use crate::message::Remark;
use crate::output::Output;
use crate::threads;

/// Runs `job` on the array of the documents that `read` gives to the job that it is handed.
pub(crate) fn run(
    read: impl FnOnce(Arc<dyn Job>, &mut dyn Write) -> Result<Tally> + Send,
    (options, limit): (Options, Limit),
    job: Arc<dyn Job>,
    sink: &mut dyn Write,
) -> Result<Tally> {
    let (array, mut pipe) = io::pipe()?;
    let (gather, job) =
        if job.needs_places() { placed::jobs(job) } else { (Arc::new(Listing(",\n")) as _, job) };
    let gather = move || -> Result {
        pipe.write_all(b"[\n")?;
        read(gather, &mut pipe)?;
        Ok(pipe.write_all(b"]")?)
    };
    let (gathered, outcome) = threads::beside(gather, || {
        let mut output = Output::to(sink);
        let mut feeder = Feeder::new(options.of_array(), job, limit);
        let array = Source::new(None, Box::new(array));
        let outcome = stream::run(array, Outlook::Small, &mut feeder, &mut output);
        output.flush().and(outcome).map(|()| feeder.tally)
    })?;
    // A fault in a document leaves the array unclosed, and says more than that does.
    match gathered {
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ => outcome,
    }
}

/// On a terminal, explains why a filter on `$` has found nothing in a stream.
pub(crate) fn suggest(query: &Query, tally: &Tally, file: &Path) {
    let is_filter = |segment: &Segment| {
        let mut selectors = segment.selectors.iter();
        segment.kind == SegmentKind::Child
            && selectors.any(|it| matches!(it.kind, SelectorKind::Filter(_)))
    };
    let path = &query.ast().path;
    let filters_root = path.root == Root::Document && path.segments.first().is_some_and(is_filter);
    if filters_root && tally.matches == 0 && tally.documents > 1 && io::stderr().is_terminal() {
        Remark::new("nothing matches; `$[?...]` tests what is in each document")
            .hint("with --slurp, it tests the documents themselves")
            .in_file(input::name_of(file))
            .tell();
    }
}
