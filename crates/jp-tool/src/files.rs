//! The files of a command, and the way through them: on all cores, with everything in their order.
//!
//! Workers take the small files ahead of time, and hold what those print. The calling thread hands that on
//! in order. What is large, or no regular file, it reads itself when its turn has come, and so does it with
//! a file that prints too much to hold. So the work on a file may be done twice, or for nothing.

mod ahead;
mod in_place;
mod walk;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use ignore::overrides::Override;

use self::ahead::Held;
pub(crate) use self::in_place::{Commit, Rewrite};
use crate::args::{FolderArgs, InputArgs};
use crate::failure::{Failure, Result, Status};
use crate::input;
use crate::job::Tally;
use crate::message::Remark;
use crate::output::spool::Spool;
use crate::output::{Output, Stdout};
use crate::terminal::progress::FileProgress;

/// The operands that name files and folders.
pub(crate) struct Files {
    operands: Vec<PathBuf>,
    globs: Override,
    input: InputArgs,
    skips_invalid: bool,
}

/// One file, or standard input.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    /// How to read this file. In a folder, a flag about one format holds only for the files of that format.
    pub(crate) input: InputArgs,
}

impl Entry {
    pub(crate) fn name(&self) -> String {
        input::name_of(&self.path)
    }

    /// Its name for a program to open, which need not be UTF-8.
    pub(crate) fn path_bytes(&self) -> &[u8] {
        if input::is_stdin(&self.path) {
            b"<stdin>"
        } else {
            self.path.as_os_str().as_encoded_bytes()
        }
    }
}

/// What a command does with one file, on any thread. All that it prints goes to the sink.
pub(crate) type Work<'a, T = Tally> = &'a (dyn Fn(&Entry, &mut dyn Write) -> Result<T> + Sync);

/// What is done with a file in its turn, and with what has come of the work on it so far.
type Take<'a, T> = &'a mut dyn FnMut(&Entry, Option<Held<T>>) -> Result<Next>;

/// A file whose turn has come.
pub(crate) struct Visit<'a> {
    pub(crate) entry: &'a Entry,
    held: Option<Held<Tally>>,
    work: Work<'a>,
    skips_invalid: bool,
}

impl Visit<'_> {
    /// Prints what the work on the file has printed, or does that work now.
    pub(crate) fn print_to(self, sink: &mut dyn Write) -> Result<Tally> {
        let is_skipped = |outcome: &Result<Tally>| {
            self.skips_invalid && outcome.as_ref().is_err_and(Failure::is_unparsed)
        };
        match self.held {
            Some(Held { outcome, .. }) if is_skipped(&outcome) => outcome,
            Some(Held { outcome, printed, remarks }) => {
                sink.write_all(&printed)?;
                remarks.say();
                outcome
            }
            // A fault may be at the very end.
            None if self.skips_invalid => {
                let mut spool = Spool::default();
                let outcome = (self.work)(self.entry, &mut spool);
                if !is_skipped(&outcome) {
                    let mut output = Output::to(sink);
                    spool.replay(0..spool.len(), &mut output).and_then(|()| output.flush())?;
                }
                outcome
            }
            None => (self.work)(self.entry, sink),
        }
    }
}

/// Whether to go on to the next file.
pub(crate) type Next = ControlFlow<()>;
pub(crate) const GO_ON: Result<Next> = Ok(ControlFlow::Continue(()));

impl Files {
    pub(crate) fn new(operands: Vec<PathBuf>, args: &FolderArgs, input: InputArgs) -> Result<Self> {
        let globs = walk::globs(&args.glob)?;
        Ok(Self { operands, globs, input, skips_invalid: args.skip_invalid })
    }

    pub(crate) fn has_folder(&self) -> bool {
        self.operands.iter().any(|operand| walk::is_folder(operand))
    }

    /// Does `work` on each file, and lets `take` print it. A failure is reported, and the rest go on.
    pub(crate) fn each(
        &self,
        work: Work<'_>,
        take: &mut dyn FnMut(Visit<'_>) -> Result<Next>,
    ) -> Status {
        self.each_with(Some(work), &mut |entry, held| {
            take(Visit { entry, held, work, skips_invalid: self.skips_invalid })
        })
    }

    /// The same, for work that cannot be done ahead of its turn.
    pub(crate) fn one_by_one(
        &self,
        work: Work<'_>,
        take: &mut dyn FnMut(Visit<'_>) -> Result<Next>,
    ) -> Status {
        self.each_with(None, &mut |entry, held| {
            take(Visit { entry, held, work, skips_invalid: self.skips_invalid })
        })
    }

    fn each_with<T: Send + 'static>(
        &self,
        ahead: Option<Work<'_, T>>,
        take: Take<'_, T>,
    ) -> Status {
        let (mut status, mut skipped, mut progress) =
            (Status::Done, Skipped::default(), FileProgress::new());
        let mut visit = |found: Result<(Entry, Option<Held<T>>)>| {
            let outcome = found.and_then(|(entry, held)| match take(&entry, held) {
                Err(failure) if self.skips_invalid && failure.is_unparsed() => {
                    skipped.note(&entry);
                    GO_ON
                }
                outcome => outcome.map_err(|failure| failure.in_file(entry.name())),
            });
            progress.count_one();
            let next = outcome.unwrap_or_else(|failure| {
                status = status.max(failure.report());
                Next::Continue(())
            });
            if Stdout::is_closed() { Next::Break(()) } else { next }
        };
        if let Some(work) = ahead.filter(|_| self.operands.len() > 1 || self.has_folder()) {
            ahead::run(self.entries(), work, &mut visit);
        } else {
            _ = self.entries().try_for_each(|found| visit(found.map(|entry| (entry, None))));
        }
        drop(progress);
        skipped.tell();
        status
    }
}

/// The files that `--skip-invalid` has passed over.
#[derive(Default)]
struct Skipped {
    count: usize,
    first: Option<String>,
}

impl Skipped {
    fn note(&mut self, entry: &Entry) {
        self.count += 1;
        self.first.get_or_insert_with(|| entry.name());
    }

    fn tell(self) {
        let Some(first) = self.first else { return };
        let message = match self.count {
            1 => format!("skipped 1 file that does not parse: {first}"),
            count => format!("skipped {count} files that do not parse; the first is {first}"),
        };
        Remark::new(message).tell();
    }
}
