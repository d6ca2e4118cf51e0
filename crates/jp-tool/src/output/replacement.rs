//! Rewriting a file so that it is at all times either the old one or the new one.

#[cfg(unix)]
mod access;
mod batch;
mod new_file;
mod prepared;
#[cfg(unix)]
mod turn;
#[cfg(windows)]
mod windows;

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, SystemTime};

pub(crate) use self::batch::Batch;
use self::new_file::NewFile;
pub(crate) use self::prepared::{Prepared, Undo};
#[cfg(unix)]
pub(crate) use self::turn::FolderTurn;
#[cfg(windows)]
pub(crate) use self::windows::FolderTurn;
#[cfg(windows)]
use self::windows::{Turn, identity, inherit, read_at};
#[cfg(unix)]
use self::{
    access::inherit,
    turn::{Turn, identity},
};
use crate::encoding::Charset;
use crate::failure::{Failure, Result, describe};
use crate::input::Input;
use crate::input::compression::Packed;
use crate::message::Remark;

/// A wait for another run is mentioned after this long.
const PATIENCE: Duration = Duration::from_secs(5);

/// Takes the new text of a file, and packs it if the old one was packed. Dropping it leaves the file, and
/// its folder, as they were.
pub(crate) struct Replacement(Packed<Content>);

impl Replacement {
    /// Waits for any other run that is editing the file, and then opens its text.
    pub(crate) fn open(name: &Path, declared: Option<Charset>) -> Result<(Self, Input)> {
        if !fs::metadata(name)?.is_file() {
            return Err(Failure::new("--in-place needs a regular file"));
        }
        let path = fs::canonicalize(name)?;
        // SMB refuses to read a locked file through any other descriptor.
        let (turn, file) = Turn::take(&path)?;
        let version = Version::of(&file.metadata()?);
        // On Windows, to read at an offset moves the cursor.
        let text = if cfg!(windows) { Arc::new(File::open(&path)?) } else { Arc::clone(&file) };
        let input = Input::of(text, name, declared)?;
        let old = At::start(&file, version.length);
        let content = Content { path, version, old, shared: 0, new: None, turn };
        Ok((Self(Packed::new(input.compression, content)?), input))
    }

    /// The new file, if it differs from the old and passes `check`.
    pub(crate) fn finish(
        self,
        check: impl FnOnce(&Arc<File>) -> Result,
    ) -> Result<Option<Prepared>> {
        let (mut content, contents) = self.0.finish()?;
        let new = match content.new.take() {
            Some(new) => new,
            None if content.old.fill_buf()?.is_empty() => return Ok(None),
            None => content.diverge()?,
        };
        if let Some(contents) = contents {
            contents.check(Box::new(At::start(&new.file, u64::MAX))).map_err(unwritten)?;
        }
        check(&new.file)?;
        let Content { path, version, old, turn, .. } = content;
        let old = old.into_inner().file;
        let lost = inherit(&new, &old, &path).map_err(unwritten)?;
        Ok(Some(Prepared::new(path, (old, version), new, lost, turn)))
    }
}

impl Write for Replacement {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.0.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Identity {
    device: u64,
    number: u128,
}

/// What tells that a file has been changed or replaced.
#[derive(Clone, Copy, PartialEq)]
struct Version {
    identity: Identity,
    length: u64,
    modified: Option<SystemTime>,
}

impl Version {
    fn of(file: &Metadata) -> Self {
        Self { identity: identity(file), length: file.len(), modified: file.modified().ok() }
    }

    fn is_at(self, path: &Path) -> io::Result<bool> {
        Ok(Self::of(&fs::metadata(path)?) == self)
    }
}

/// The new bytes. Nothing is written for as long as they repeat the old, so an edit that changes nothing
/// needs neither space nor permission.
struct Content {
    /// The file itself, past any symbolic links.
    path: PathBuf,
    version: Version,
    old: BufReader<At>,
    /// How many bytes at the start are the same in both.
    shared: u64,
    new: Option<NewFile>,
    turn: Turn,
}

impl Content {
    /// Starts the new file, with what it shares with the old one.
    fn diverge(&mut self) -> Result<NewFile> {
        let mut new = NewFile::beside(&self.path).map_err(|error| {
            let reason = error.kind();
            Failure::new(format_args!("left as it was: cannot make a file in its folder: {reason}"))
        })?;
        let mut shared = At::start(&self.old.get_ref().file, self.shared).take(self.shared);
        io::copy(&mut shared, &mut new.file).map_err(unwritten)?;
        Ok(new)
    }
}

impl Write for Content {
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

/// Reads a file whose cursor belongs to someone else.
struct At {
    file: Arc<File>,
    offset: u64,
}

impl At {
    /// With a buffer that suits about `length` bytes.
    fn start(file: &Arc<File>, length: u64) -> BufReader<Self> {
        let capacity = usize::try_from(length).unwrap_or(usize::MAX).clamp(1, 64 << 10);
        BufReader::with_capacity(capacity, Self { file: Arc::clone(file), offset: 0 })
    }
}

impl Read for At {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read_at = std::os::unix::fs::FileExt::read_at;
        let length = read_at(self.file.as_ref(), buffer, self.offset)?;
        self.offset += length as u64;
        Ok(length)
    }
}

/// Calls `wait`, and says what is going on if that takes long.
fn announcing_delay<T>(path: &Path, wait: impl FnOnce() -> T) -> T {
    let (done, ended) = mpsc::channel::<()>();
    let remark = Remark::new("waiting for the program that has locked it").in_file(path.display());
    // The remark is a courtesy, and no reason to stop.
    _ = crate::threads::spawn(move || {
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
        let (mut replacement, _) = Replacement::open(&path, None).unwrap();
        replacement.write_all(b"[2]").unwrap();
        meddle(&path);
        let failure = replacement.finish(|_| Ok(())).unwrap().unwrap().commit().unwrap_err();
        assert!(failure.to_string().contains("another program"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "[3]");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    fn write_dated(path: &Path, date: SystemTime) {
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
