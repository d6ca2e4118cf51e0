//! Rewriting a file so that it is at all times either the old one or the new one.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::draft::Draft;
use crate::failure::{Failure, Result, describe};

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
    new: Option<Draft>,
}

impl Replacement {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(Failure::new("--in-place needs a regular file"));
        }
        let path = fs::canonicalize(path)?;
        let old = BufReader::with_capacity(64 << 10, File::open(&path)?);
        Ok(Self { path, metadata, old, shared: 0, new: None })
    }

    /// Puts the new content in the file's place, if it differs.
    pub(crate) fn commit(mut self) -> Result {
        let new = match self.new.take() {
            Some(new) => new,
            None if self.old.fill_buf()?.is_empty() => return Ok(()),
            None => self.diverge()?,
        };
        inherit(&new.file, &self.metadata).map_err(unwritten)?;
        new.file.sync_all().map_err(unwritten)?;
        let version = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        if version(&fs::metadata(&self.path)?) != version(&self.metadata) {
            return Err(Failure::new("left as it is: another program changed it during the edit"));
        }
        drop(self.old);
        new.rename_to(&self.path).map_err(unwritten)
    }

    /// Starts the new file, with what it shares with the old one.
    fn diverge(&mut self) -> Result<Draft> {
        let mut new = Draft::beside(&self.path).map_err(|error| {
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

/// Gives `file` the permissions of the old one, and its owner and group as far as the user may.
fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

#[expect(clippy::needless_pass_by_value, reason = "made for `map_err`")]
fn unwritten(error: io::Error) -> Failure {
    Failure::new(format_args!("left as it was: cannot write the new file: {}", describe(&error)))
}
