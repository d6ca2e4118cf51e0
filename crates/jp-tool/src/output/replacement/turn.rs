//! Taking turns with other runs of jp that edit the same file. Nothing is left on the disk, and a
//! turn ends with its process.

use std::fs::{self, File, Metadata, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::announcing_delay;

/// An advisory lock on the file itself.
pub(super) struct Turn {
    _locked: Option<File>,
}

impl Turn {
    /// Waits until no other run is editing `path`. Where the file system has no locks, it does not.
    pub(super) fn take(path: &Path) -> io::Result<Self> {
        loop {
            // NFS locks a file only if it is open for writing.
            let locked = lock(File::open(path)?, path)
                .or_else(|_| lock(File::options().write(true).open(path)?, path));
            let Ok(file) = locked else { return Ok(Self { _locked: None }) };
            // The run before this one has probably put another file in its place.
            if identity(&file.metadata()?) == identity(&fs::metadata(path)?) {
                return Ok(Self { _locked: Some(file) });
            }
        }
    }
}

pub(super) fn identity(file: &Metadata) -> (u64, u64) {
    (file.dev(), file.ino())
}

fn lock(file: File, path: &Path) -> io::Result<File> {
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) if is_locked_by_caller(&file.metadata()?) => {}
        Err(TryLockError::WouldBlock) => announcing_delay(path, || file.lock())?,
        Err(TryLockError::Error(error)) => return Err(error),
    }
    Ok(file)
}

/// Whether the lock was taken for this run, as in `flock FILE jp set -i ... FILE`, so that a wait
/// would never end. Only Linux tells.
fn is_locked_by_caller(file: &Metadata) -> bool {
    let parent = |process: &u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    let holds = |process: u32, descriptor: fs::DirEntry| {
        let about = format!("/proc/{process}/fdinfo/{}", descriptor.file_name().display());
        fs::metadata(descriptor.path()).is_ok_and(|open| identity(&open) == identity(file))
            && fs::read_to_string(about).is_ok_and(|about| about.contains("FLOCK"))
    };
    std::iter::successors(Some(std::process::id()), parent).any(|process| {
        let descriptors = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten();
        descriptors.flatten().any(|descriptor| holds(process, descriptor))
    })
}
