//! A new file that is to take another's place.
//!
//! On Linux it has no name until it is complete, so that not even a kill leaves it behind.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use tempfile::{Builder, TempPath};

const PREFIX: &str = ".jp-";

/// Dropping it removes it.
pub(super) struct NewFile {
    pub(super) file: Arc<File>,
    name: Option<TempPath>,
}

impl NewFile {
    /// An empty file in the folder of `target`, since a rename cannot leave its file system.
    pub(super) fn beside(target: &Path) -> io::Result<Self> {
        if let Ok(file) = unnamed::create(folder_of(target)) {
            return Ok(Self { file: Arc::new(file), name: None });
        }
        let (file, name) =
            Builder::new().prefix(PREFIX).tempfile_in(folder_of(target))?.into_parts();
        Ok(Self { file: Arc::new(file), name: Some(name) })
    }

    #[cfg(any(windows, target_os = "macos"))]
    pub(super) fn path(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    /// Closes it, under a name beside `target`.
    pub(super) fn close(self, target: &Path) -> io::Result<TempPath> {
        self.name.map_or_else(|| name_beside(target, |name| unnamed::link(&self.file, name)), Ok)
    }
}

/// Keeps a file from going when another takes its place.
pub(super) fn second_name(file: &Path) -> io::Result<TempPath> {
    name_beside(file, |name| fs::hard_link(file, name))
}

fn name_beside(target: &Path, link: impl Fn(&Path) -> io::Result<()>) -> io::Result<TempPath> {
    Ok(Builder::new().prefix(PREFIX).make_in(folder_of(target), link)?.into_temp_path())
}

pub(super) fn rename(name: TempPath, target: &Path) -> io::Result<()> {
    // `persist` lacks the way that `fs::rename` has on Windows to replace a file that is open.
    let name = name.keep()?;
    rename_patiently(&name, target).inspect_err(|_| _ = fs::remove_file(&name))
}

/// Windows may refuse for as long as another program, or a virus scanner, looks at either file. So
/// there it is tried again for about a second.
fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    let mut pauses = (0..10).filter(|_| cfg!(windows)).map(|n| Duration::from_millis(1 << n));
    loop {
        match (fs::rename(from, to), pauses.next()) {
            (Err(_), Some(pause)) => thread::sleep(pause),
            (outcome, _) => return outcome,
        }
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::{self, File};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Fails unless [`link`] will work: it needs support from the file system, and `/proc`.
    pub(super) fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::RUSR | Mode::WUSR)?);
        fs::metadata(alias(&file)).map(|_| file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn alias(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
