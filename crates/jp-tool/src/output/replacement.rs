//! Rewriting a file so that it is at all times either the old one or the new one.

#[cfg(unix)]
mod access;
#[cfg(unix)]
mod new_file;
mod turn;
#[cfg(windows)]
mod windows;

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use self::new_file::NewFile;
#[cfg(windows)]
use self::windows::{Turn, identity, inherit};
#[cfg(unix)]
use self::{
    access::inherit,
    turn::{Turn, identity},
};
use crate::failure::{Failure, Result, describe};

/// A wait for another run is mentioned after this long.
const PATIENCE: Duration = Duration::from_secs(5);

/// Takes the new content of a file. Dropping it leaves the file, and its folder, as they were.
///
/// Nothing is written for as long as the new content repeats the old, so an edit that changes
/// nothing needs neither space nor permission.
pub(crate) struct Replacement {
    /// The file itself, past any symbolic links.
    path: PathBuf,
    metadata: Metadata,
    old: BufReader<File>,
    /// How many bytes at the start are the same in both.
    shared: u64,
    new: Option<NewFile>,
    _turn: Turn,
}

impl Replacement {
    /// Waits for any other run that is editing the file, so it has to be read after this.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        if !fs::metadata(path)?.is_file() {
            return Err(Failure::new("--in-place needs a regular file"));
        }
        let path = fs::canonicalize(path)?;
        let turn = Turn::take(&path)?;
        let metadata = fs::metadata(&path)?;
        let old = BufReader::with_capacity(64 << 10, File::open(&path)?);
        Ok(Self { path, metadata, old, shared: 0, new: None, _turn: turn })
    }

    /// Puts the new content in the file's place, if it differs.
    pub(crate) fn commit(mut self) -> Result {
        let new = match self.new.take() {
            Some(new) => new,
            None if self.old.fill_buf()?.is_empty() => return Ok(()),
            None => self.diverge()?,
        };
        let lost = inherit(&new, self.old.get_ref(), &self.path).map_err(unwritten)?;
        new.file.sync_all().map_err(unwritten)?;
        let version = |file: &Metadata| (identity(file), file.len(), file.modified().ok());
        if version(&fs::metadata(&self.path)?) != version(&self.metadata) {
            return Err(Failure::new("left as it is: another program changed it during the edit"));
        }
        drop(self.old);
        new.rename_to(&self.path).map_err(unwritten)?;
        for what in lost {
            Failure::new(format_args!("warning: cannot keep {what}"))
                .in_file(self.path.display())
                .tell();
        }
        new_file::sync_folder_of(&self.path).map_err(|error| {
            let reason = describe(&error);
            Failure::new(format_args!(
                "edited, but a crash may undo that: cannot sync its folder: {reason}"
            ))
        })
    }

    /// Starts the new file, with what it shares with the old one.
    fn diverge(&mut self) -> Result<NewFile> {
        let mut new = NewFile::beside(&self.path).map_err(|error| {
            let reason = error.kind();
            Failure::new(format_args!("left as it was: cannot make a file in its folder: {reason}"))
        })?;
        self.old.rewind()?;
        io::copy(&mut (&mut self.old).take(self.shared), &mut new.file).map_err(unwritten)?;
        Ok(new)
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(new) = &mut self.new {
            new.file.write_all(bytes).map_err(unwritten)?;
            return Ok(bytes.len());
        }
        let old = self.old.fill_buf()?;
        let length = old.len().min(bytes.len());
        if old.is_empty() && !bytes.is_empty() || old[..length] != bytes[..length] {
            self.new = Some(self.diverge()?);
            return self.write(bytes);
        }
        self.old.consume(length);
        self.shared += length as u64;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Calls `wait`, and says what is going on if that takes long.
fn announcing_delay<T>(path: &Path, wait: impl FnOnce() -> T) -> T {
    let (done, ended) = mpsc::channel::<()>();
    let remark = Failure::new("waiting for the program that has locked it").in_file(path.display());
    // The remark is a courtesy, and no reason to stop.
    let _ = thread::Builder::new().spawn(move || {
        if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            remark.tell();
        }
    });
    let outcome = wait();
    drop(done);
    outcome
}

#[expect(clippy::needless_pass_by_value, reason = "made for `map_err`")]
fn unwritten(error: io::Error) -> Failure {
    Failure::new(format_args!("left as it was: cannot write the new file: {}", describe(&error)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Replaces `[1]` while `meddle` puts `[3]` there.
    fn gives_way_to(meddle: impl FnOnce(&Path)) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        fs::write(&path, "[1]").unwrap();
        let mut replacement = Replacement::of(&path).unwrap();
        replacement.write_all(b"[2]").unwrap();
        meddle(&path);
        assert!(replacement.commit().unwrap_err().to_string().contains("another program"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "[3]");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    fn write_dated(path: &Path, date: std::time::SystemTime) {
        let mut file = File::create(path).unwrap();
        file.write_all(b"[3]").and_then(|()| file.set_modified(date)).unwrap();
    }

    #[test]
    fn a_file_that_another_program_wrote_to_is_left() {
        gives_way_to(|path| write_dated(path, std::time::UNIX_EPOCH));
    }

    #[cfg(unix)]
    #[test]
    fn a_file_that_another_program_swapped_for_one_of_its_size_and_date_is_left() {
        gives_way_to(|path| {
            let other = path.with_extension("new");
            write_dated(&other, path.metadata().unwrap().modified().unwrap());
            fs::rename(other, path).unwrap();
        });
    }
}
