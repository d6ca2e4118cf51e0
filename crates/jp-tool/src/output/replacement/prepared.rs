//! A complete new file, and putting it in the old one's place.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempPath;

use super::new_file::{self, NewFile};
use super::{Batch, Turn, Version, batch, unwritten};
use crate::failure::{Failure, Result, describe};
use crate::input::descriptors::Allowance;
use crate::message::Remark;

/// Dropping it leaves the file, and its folder, as they were.
pub(crate) struct Prepared {
    path: PathBuf,
    /// Of the old file.
    version: Version,
    /// While the old file is open, no other can get its number and pass for it.
    old: Option<Arc<File>>,
    new: New,
    /// What the new file lacks of the old one's attributes.
    lost: Vec<String>,
    turn: Option<Turn>,
    allowance: Option<Allowance>,
}

enum New {
    Open {
        new: NewFile,
        is_synced: bool,
    },
    /// And synced.
    Closed(TempPath),
}

impl Prepared {
    pub(super) fn new(
        path: PathBuf,
        (old, version): (Arc<File>, Version),
        new: NewFile,
        lost: Vec<String>,
        turn: Turn,
    ) -> Self {
        // Windows may refuse to replace a file that is open.
        let old = cfg!(unix).then_some(old);
        let new = New::Open { new, is_synced: false };
        Self { path, version, old, new, lost, turn: Some(turn), allowance: None }
    }

    /// Replaces the file, by itself.
    pub(crate) fn commit(self) -> Result {
        let mut batch = Batch::default();
        self.install(&mut batch, None)?;
        batch.finish().pop().map_or(Ok(()), Err)
    }

    /// Lets other runs have the file until [`Self::resume`].
    pub(crate) fn shelve(mut self) -> Result<Self> {
        (self.turn, self.allowance) = (None, Allowance::claim());
        if self.allowance.is_none() {
            self.old = None;
            self.new = New::Closed(self.new.close(&self.path).map_err(unwritten)?);
        } else if let Some(file) = self.unsynced().filter(|it| !batch::can_sync_with_others(it)) {
            // Here the waits for the disk overlap, which in the batch they would not.
            batch::sync(file).map_err(unwritten)?;
            self.mark_as_synced();
        }
        Ok(self)
    }

    /// Takes the file's turn again, unless the file has changed meanwhile.
    pub(crate) fn resume(mut self) -> Result<Option<Self>> {
        let (turn, file) = Turn::take(&self.path)?;
        self.turn = Some(turn);
        Ok((Version::of(&file.metadata()?) == self.version).then_some(self))
    }

    pub(crate) fn old_length(&self) -> u64 {
        self.version.length
    }

    pub(super) fn device(&self) -> u64 {
        self.version.identity.device
    }

    pub(super) fn unsynced(&self) -> Option<&Arc<File>> {
        if let New::Open { new, is_synced: false } = &self.new { Some(&new.file) } else { None }
    }

    pub(super) fn mark_as_synced(&mut self) {
        if let New::Open { is_synced, .. } = &mut self.new {
            *is_synced = true;
        }
    }

    /// Renames the new file, and adds the way back to `undos` if there are any.
    pub(crate) fn install(self, batch: &mut Batch, undos: Option<&mut Vec<Undo>>) -> Result {
        let Self { path, version, old, new, lost, turn: _turn, allowance } = self;
        let name = new.close(&path).map_err(unwritten)?;
        if !version.is_at(&path)? {
            return Err(Failure::new("left as it is: another program changed it during the edit"));
        }
        let undo = |undos| -> Result<_> {
            let version = Version::of(&fs::metadata(&name)?);
            Ok((undos, Undo { old: new_file::second_name(&path), path: path.clone(), version }))
        };
        let undo = undos.map(undo).transpose()?;
        new_file::rename(name, &path).map_err(unreplaced)?;
        if let Some((undos, undo)) = undo {
            undos.push(undo);
        }
        for what in lost {
            Remark::new(format_args!("warning: cannot keep {what}")).in_file(path.display()).tell();
        }
        batch.renamed(path, version.identity.device, old.zip(allowance));
        Ok(())
    }
}

impl New {
    /// Gives it a name beside `target`, once it is on the disk.
    fn close(self, target: &Path) -> io::Result<TempPath> {
        match self {
            Self::Open { new, is_synced: false } => {
                batch::sync(&new.file).and_then(|()| new.close(target))
            }
            Self::Open { new, .. } => new.close(target),
            Self::Closed(name) => Ok(name),
        }
    }
}

fn unreplaced(error: io::Error) -> Failure {
    if cfg!(windows) || error.kind() != io::ErrorKind::ResourceBusy {
        return unwritten(error);
    }
    Failure::new("left as it was: it is a mount point, so no new file can take its place").hint(
        "mount its folder instead; or leave out -i, print to another file, and `cp` that over it",
    )
}

/// The way back from one rename. Dropping it lets the old file go.
pub(crate) struct Undo {
    path: PathBuf,
    old: io::Result<TempPath>,
    /// Of the new file.
    version: Version,
}

impl Undo {
    pub(crate) fn run(self) -> Result {
        let Self { path, old, version } = self;
        let restore = || {
            let _turn = Turn::take(&path)?.0;
            if !version.is_at(&path)? {
                return Err(io::Error::other("another program has changed it since"));
            }
            new_file::rename(old?, &path)
        };
        restore().map_err(|error| {
            let reason = describe(&error);
            Failure::new(format_args!("edited, and that cannot be undone: {reason}"))
                .in_file(path.display())
        })
    }
}
