//! `--in-place` on many files: each is prepared on any core, and they are put in place in batches.
//!
//! No thread waits for a file's lock while it holds another's, so runs cannot deadlock. A file in a batch
//! is therefore unlocked. If it has changed by the time of its rename, it is edited again under its lock.

use std::fs::File;
use std::io::{Seek, Write};
use std::mem;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Entry, Files, GO_ON, walk};
use crate::failure::{Failure, Result, Status};
use crate::input::{Handling, Input, descriptors};
use crate::job::Tally;
use crate::message::Remark;
use crate::output::replacement::{Batch, FolderTurn, Prepared, Replacement, Undo};
use crate::terminal;

/// When new files take the place of the old.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Commit {
    /// Each that is ready, whatever becomes of the others.
    Each,
    /// All at the end, or none.
    Together,
}

/// What is done to each file.
#[derive(Clone, Copy)]
pub(crate) struct Rewrite<'a> {
    /// Writes its new text, which is kept only if the tally tells of a change.
    pub(crate) write: &'a (dyn Fn(&Entry, Input, &mut dyn Write) -> Result<Tally> + Sync),
    pub(crate) check: Check,
}

/// Looks at a new file, which its last argument opens, and may refuse it.
type Check = fn(&Entry, &Tally, &dyn Fn() -> Result<Input>) -> Result;

/// A batch costs two syncs of the file system, whatever its size.
const BATCH: usize = 2048;
/// Until its end, old and new files both take space on the disk.
const BATCH_BYTES: u64 = 64 << 20;

impl Files {
    /// Replaces each file with what `rewrite` makes of it, and returns the sum of their tallies.
    pub(crate) fn replace(&self, commit: Commit, rewrite: Rewrite<'_>) -> (Status, Tally) {
        let _turn = (commit == Commit::Together).then(|| FolderTurn::take(self.folders()));
        let shelve = |entry: &Entry, _: &mut dyn Write| {
            let (tally, prepared) = prepare(entry, rewrite)?;
            Ok((tally, prepared.map(Prepared::shelve).transpose()?))
        };
        let mut waiting = Waiting { files: Vec::new(), bytes: 0, rewrite, status: Status::Done };
        let (mut sum, most) = (Tally::default(), BATCH.min(descriptors::most_shelved() / 2));
        let status = self.each_with(Some(&shelve), &mut |entry, held| {
            let (tally, prepared) = match (held, commit) {
                (Some(held), _) => {
                    held.remarks.say();
                    held.outcome?
                }
                (None, Commit::Together) => shelve(entry, &mut std::io::sink())?,
                // It keeps its lock from start to end, since to edit it twice may take long.
                (None, Commit::Each) => {
                    waiting.commit(commit);
                    let (tally, prepared) = prepare(entry, rewrite)?;
                    prepared.map(Prepared::commit).transpose()?;
                    (tally, None)
                }
            };
            sum.add(tally);
            waiting.bytes += prepared.as_ref().map_or(0, Prepared::old_length);
            waiting.files.extend(prepared.map(|prepared| (entry.clone(), prepared)));
            if commit == Commit::Each
                && (waiting.files.len() >= most || waiting.bytes >= BATCH_BYTES)
            {
                waiting.commit(commit);
            }
            GO_ON
        });
        if commit == Commit::Together && status != Status::Done {
            Remark::new("no file has been changed").tell();
        } else {
            waiting.commit(commit);
        }
        (status.max(waiting.status), sum)
    }

    /// Folders that between them hold every file, past any symbolic links.
    fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.operands.iter().filter_map(|operand| {
            let path = operand.canonicalize().ok()?;
            if walk::is_folder(&path) { Some(path) } else { path.parent().map(PathBuf::from) }
        })
    }
}

fn prepare(entry: &Entry, rewrite: Rewrite<'_>) -> Result<(Tally, Option<Prepared>)> {
    let attempt = |handling| {
        let (mut replacement, mut input) = Replacement::open(&entry.path, entry.input.encoding)?;
        input.handling = handling;
        let tally = (rewrite.write)(entry, input, &mut replacement)?;
        // Packing anew changes the bytes, and so do ISO-2022-JP's needless escape sequences.
        let check = |new: &Arc<File>| {
            let open = || {
                Arc::clone(new).rewind()?;
                Input::of(Arc::clone(new), &entry.path, entry.input.encoding)
            };
            (rewrite.check)(entry, &tally, &open)
        };
        let prepared = if tally.report().is_changed() { replacement.finish(check)? } else { None };
        Ok((tally, prepared))
    };
    match attempt(Handling::Provisional) {
        Err(failure) if Failure::needs_whole(&failure) => attempt(Handling::Whole),
        outcome => outcome,
    }
}

/// The files that are ready.
struct Waiting<'a> {
    files: Vec<(Entry, Prepared)>,
    bytes: u64,
    rewrite: Rewrite<'a>,
    status: Status,
}

impl Waiting<'_> {
    fn commit(&mut self, commit: Commit) {
        let mut files = mem::take(&mut self.files);
        self.bytes = 0;
        let mut batch = Batch::of(files.iter_mut().map(|(_, prepared)| prepared));
        let mut undos = Vec::new();
        for (entry, prepared) in files {
            let undos_if_any = (commit == Commit::Together).then_some(&mut undos);
            if let Err(failure) = self.install(&entry, prepared, &mut batch, undos_if_any) {
                self.report(&failure.in_file(entry.name()));
                if commit == Commit::Together {
                    self.undo(mem::take(&mut undos));
                    break;
                }
            }
        }
        drop(undos);
        batch.finish().iter().for_each(|failure| self.report(failure));
    }

    fn install(
        &self,
        entry: &Entry,
        prepared: Prepared,
        batch: &mut Batch,
        undos: Option<&mut Vec<Undo>>,
    ) -> Result {
        let prepared = match prepared.resume()? {
            // Its remarks have been made once.
            None => terminal::holding(|| prepare(entry, self.rewrite)).0?.1,
            current => current,
        };
        prepared.map_or(Ok(()), |prepared| prepared.install(batch, undos))
    }

    fn undo(&mut self, undos: Vec<Undo>) {
        let failures: Vec<_> = undos.into_iter().rev().filter_map(|it| it.run().err()).collect();
        for failure in &failures {
            self.report(failure);
        }
        let which = if failures.is_empty() { "" } else { "other " };
        Remark::new(format_args!("no {which}file has been changed")).tell();
    }

    fn report(&mut self, failure: &Failure) {
        self.status = self.status.max(failure.report());
    }
}
