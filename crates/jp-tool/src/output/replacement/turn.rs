//! Taking turns with other runs of jp that edit the same file. Nothing is left on the disk, and a
//! turn ends with its process.

use std::fs::{self, File, Metadata, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::{Identity, announcing_delay};

/// How long to wait for a folder before trying again, and how often if the wait might never end.
const PAUSE: Duration = Duration::from_millis(10);
const PAUSES_UNDER_A_LOCK: usize = 3000;

/// An advisory lock on the file itself.
pub(super) struct Turn(Option<Arc<File>>);

impl Turn {
    /// Waits until no other run is editing `path`, and opens it. Where the file system has no locks, it
    /// does not wait.
    pub(super) fn take(path: &Path) -> io::Result<(Self, Arc<File>)> {
        loop {
            let file = Arc::new(File::open(path)?);
            // NFS locks a file only if it is open for writing.
            let writable = || File::options().read(true).write(true).open(path).map(Arc::new);
            let locked =
                Self::lock(Arc::clone(&file), path).or_else(|_| Self::lock(writable()?, path));
            let Ok((turn, file)) = locked else { return Ok((Self(None), file)) };
            // The run before this one has probably put another file in its place.
            if identity(&file.metadata()?) == identity(&fs::metadata(path)?) {
                return Ok((turn, file));
            }
        }
    }

    fn lock(file: Arc<File>, path: &Path) -> io::Result<(Self, Arc<File>)> {
        let mut locked = Arc::clone(&file);
        match file.try_lock() {
            Ok(()) => return Ok((Self(Some(locked)), file)),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) => {}
        }
        let wanted = identity(&file.metadata()?);
        if caller_has_locked(&|held| identity(held) == wanted) {
            // A wait for the file would never end. But the caller may have started other runs too, so
            // all such runs take turns at something else that each of them can open.
            locked = Arc::new(File::open("/proc")?);
        }
        announcing_delay(path, || locked.lock())?;
        Ok((Self(Some(locked)), file))
    }
}

impl Drop for Turn {
    /// The file may stay open.
    fn drop(&mut self) {
        _ = self.0.as_deref().map(File::unlock);
    }
}

/// Keeps `--atomic` runs apart if they may have a file in common, with a few locks for any number of files.
///
/// It is an exclusive lock on the deepest folder that holds them all, and a shared one on each folder above.
/// All runs take those from the top, so none waits for one that waits for it.
pub(crate) struct FolderTurn {
    _locked: Vec<File>,
}

impl FolderTurn {
    pub(crate) fn take(folders: impl Iterator<Item = PathBuf>) -> Self {
        let common = |left: PathBuf, right: PathBuf| {
            left.ancestors().find(|it| right.starts_with(it)).map(PathBuf::from).unwrap_or_default()
        };
        let deepest = folders.reduce(common).unwrap_or_default();
        let lock = |path: &Path| {
            let (folder, is_deepest) = (File::open(path).ok()?, path == deepest);
            let is_busy = || {
                let attempt = if is_deepest { folder.try_lock() } else { folder.try_lock_shared() };
                matches!(attempt, Err(TryLockError::WouldBlock))
            };
            let wanted = identity(&folder.metadata().ok()?);
            if is_busy() && !caller_has_locked(&|held| identity(held) == wanted) {
                // The other run may be waiting for a file that the caller has locked. No edit is lost
                // without this turn, since each file has its own.
                let most =
                    if caller_has_locked(&|_| true) { PAUSES_UNDER_A_LOCK } else { usize::MAX };
                let pauses = (0..most).take_while(|_| is_busy());
                announcing_delay(path, || pauses.for_each(|_| thread::sleep(PAUSE)));
            }
            Some(folder)
        };
        let downwards = deepest.ancestors().collect::<Vec<_>>().into_iter().rev();
        Self { _locked: downwards.filter_map(lock).collect() }
    }
}

pub(super) fn identity(file: &Metadata) -> Identity {
    Identity { device: file.dev(), number: file.ino().into() }
}

/// Whether a lock on such a file was taken for this run, as in `flock FILE jp set -i ... FILE`. Only Linux
/// tells.
fn caller_has_locked(is_meant: &dyn Fn(&Metadata) -> bool) -> bool {
    let parent = |process: &u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        field(&status, "PPid:")?.parse().ok()
    };
    let holds = |process: u32, descriptor: fs::DirEntry| {
        let about = format!("/proc/{process}/fdinfo/{}", descriptor.file_name().display());
        fs::metadata(descriptor.path()).is_ok_and(|open| is_meant(&open))
            && fs::read_to_string(about).is_ok_and(|about| {
                about.contains("FLOCK") && (process != std::process::id() || is_inherited(&about))
            })
    };
    std::iter::successors(Some(std::process::id()), parent).any(|process| {
        let descriptors = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten();
        descriptors.flatten().any(|descriptor| holds(process, descriptor))
    })
}

/// What this run has opened itself is closed on `exec`.
fn is_inherited(about: &str) -> bool {
    let flags = field(about, "flags:").and_then(|it| u32::from_str_radix(it, 8).ok());
    flags.is_some_and(|flags| flags & rustix::fs::OFlags::CLOEXEC.bits() == 0)
}

fn field<'a>(lines: &'a str, name: &str) -> Option<&'a str> {
    lines.lines().find_map(|line| line.strip_prefix(name)).map(str::trim)
}
