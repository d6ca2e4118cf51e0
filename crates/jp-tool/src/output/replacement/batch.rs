//! Making new files outlast a crash: their bytes before the renames, and their folders after.
//!
//! To sync a file takes a hundred times as long as to edit it. So where there are many, and the system can,
//! all of their file system is synced instead.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

pub(super) use self::whole::can_sync_with_others;
use super::Prepared;
use super::new_file::folder_of;
use crate::failure::{Failure, describe};
use crate::input::descriptors::Allowance;

/// Fewer files are synced one by one, which does not wait for what other programs have written.
const MANY: usize = 32;
/// The last close of a replaced file frees its blocks, and may wait for the disk. This many threads do that.
const CLOSERS: usize = 8;

/// Renames that are yet to reach the disk.
#[derive(Default)]
pub(crate) struct Batch {
    /// An open file on each device that is synced whole.
    devices: Vec<(u64, Arc<File>)>,
    /// One renamed file of each folder, with its device.
    witnesses: Vec<(u64, PathBuf)>,
    folders: HashSet<PathBuf>,
    replaced: Vec<Replaced>,
}

type Replaced = (Arc<File>, Allowance);

impl Batch {
    /// Syncs those of `files` that can be synced together.
    pub(crate) fn of<'a>(files: impl Iterator<Item = &'a mut Prepared>) -> Self {
        let mut unsynced: Vec<_> = files.filter(|it| it.unsynced().is_some()).collect();
        let mut batch = Self::default();
        while let Some(device) = unsynced.first().map(|it| it.device()) {
            let files: Vec<_>;
            (files, unsynced) = unsynced.into_iter().partition(|it| it.device() == device);
            // The fault may be with another program's file. Synced by itself, each will tell.
            if let Some(first) =
                files[0].unsynced().filter(|it| files.len() >= MANY && whole::sync(it).is_ok())
            {
                batch.devices.push((device, Arc::clone(first)));
                files.into_iter().for_each(Prepared::mark_as_synced);
            }
        }
        batch
    }

    pub(super) fn renamed(&mut self, file: PathBuf, device: u64, old: Option<Replaced>) {
        self.replaced.extend(old);
        if self.folders.insert(folder_of(&file).to_owned()) {
            self.witnesses.push((device, file));
        }
    }

    /// Syncs the folders, where the system and the user's rights allow that.
    pub(crate) fn finish(mut self) -> Vec<Failure> {
        let share = self.replaced.len().div_ceil(CLOSERS).max(MANY);
        thread::scope(|scope| {
            while self.replaced.len() > share {
                let files = self.replaced.split_off(self.replaced.len() - share);
                // Without a thread, they are closed here.
                _ = crate::threads::spawn_in(scope, move || drop(files));
            }
            self.replaced.clear();
        });
        if self.folders.len() >= MANY {
            self.devices.retain(|(_, file)| whole::sync(file).is_ok());
            self.witnesses.retain(|(device, _)| self.devices.iter().all(|it| it.0 != *device));
        }
        let failure = |(_, file): (u64, PathBuf)| {
            // Windows does not open a folder this way, and some file systems do not sync one.
            let error =
                sync(&File::open(folder_of(&file)).ok()?).err().filter(|it| !is_unsupported(it))?;
            let reason = describe(&error);
            let message =
                format!("edited, but a crash may undo that: cannot sync its folder: {reason}");
            Some(Failure::new(message).in_file(file.display()))
        };
        self.witnesses.into_iter().filter_map(failure).collect()
    }
}

/// On macOS the standard library asks for `F_FULLFSYNC`, which network shares refuse.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        #[cfg(unix)]
        Err(error) if is_unsupported(&error) => Ok(rustix::fs::fsync(file)?),
        outcome => outcome,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if let Some(rustix::io::Errno::NOTSUP | rustix::io::Errno::NOTTY) =
        rustix::io::Errno::from_io_error(error)
    {
        return true;
    }
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
}

#[cfg(target_os = "linux")]
mod whole {
    use std::fs::File;
    use std::io;

    /// ext4, XFS, Btrfs, F2FS, overlayfs and tmpfs. On others, such as FUSE, `syncfs` may do nothing.
    const TRUSTED: [i128; 6] =
        [0xef53, 0x5846_5342, 0x9123_683e, 0xf2f5_2010, 0x794c_7630, 0x0102_1994];

    pub(in super::super) fn can_sync_with_others(file: &File) -> bool {
        let kind = rustix::fs::fstatfs(file).map(|system| i128::from(system.f_type) & 0xffff_ffff);
        kind.is_ok_and(|kind| TRUSTED.contains(&kind))
    }

    pub(super) fn sync(file: &File) -> io::Result<()> {
        Ok(rustix::fs::syncfs(file)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod whole {
    use std::fs::File;
    use std::io;

    pub(in super::super) fn can_sync_with_others(_: &File) -> bool {
        false
    }

    pub(super) fn sync(_: &File) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
