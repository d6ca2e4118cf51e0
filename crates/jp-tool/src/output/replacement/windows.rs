//! Turns and access lists on Windows, for which the standard library has no calls.
#![allow(unsafe_code)]

use std::fs::{File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;
use std::{io, ptr};

use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW, SetFileSecurityW};
use windows_sys::Win32::System::Threading::{
    CreateMutexW, INFINITE, ReleaseMutex, WaitForSingleObject,
};

use super::new_file::NewFile;
use super::{Identity, announcing_delay};

/// A mutex named after the file. A lock on the file itself would keep out its readers too.
pub(super) struct Turn(Option<OwnedHandle>);

impl Turn {
    /// Waits until no other run is editing `path`, unless that is another user's, and opens it.
    pub(super) fn take(path: &Path) -> io::Result<(Self, Arc<File>)> {
        let turn = Self::named_after(path);
        Ok((turn, Arc::new(File::open(path)?)))
    }

    fn named_after(path: &Path) -> Self {
        let mut hasher = DefaultHasher::new();
        path.hash(&mut hasher);
        let name = wide(format!(r"Global\jp-{:x}", hasher.finish()).as_ref());
        // SAFETY: the name ends in a NUL, and the result is null or a handle that nothing else owns.
        let mutex =
            unsafe { HandleOrNull::from_raw_handle(CreateMutexW(ptr::null(), 0, name.as_ptr())) };
        let mutex = OwnedHandle::try_from(mutex).ok();
        if let Some(mutex) = &mutex {
            // SAFETY: the handle is open. A mutex whose owner was killed is handed on as well.
            announcing_delay(path, || unsafe {
                WaitForSingleObject(mutex.as_raw_handle(), INFINITE)
            });
        }
        Self(mutex)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if let Some(mutex) = &self.0 {
            // SAFETY: the handle is open.
            unsafe { ReleaseMutex(mutex.as_raw_handle()) };
        }
    }
}

/// Keeps all `--atomic` runs apart.
pub(crate) struct FolderTurn {
    _turn: Turn,
}

impl FolderTurn {
    pub(crate) fn take(_: impl Iterator<Item = PathBuf>) -> Self {
        Self { _turn: Turn::named_after("--atomic".as_ref()) }
    }
}

/// The standard library does not give a file's number, so its time of birth stands in.
pub(super) fn identity(file: &Metadata) -> Identity {
    let age = file.created().ok().and_then(|birth| birth.duration_since(UNIX_EPOCH).ok());
    Identity { device: 0, number: age.unwrap_or_default().as_nanos() }
}

pub(super) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}

/// Gives the new file the old file's access list, or fails: the folder's may let in more people.
pub(super) fn inherit(new_file: &NewFile, _: &File, path: &Path) -> io::Result<Vec<String>> {
    let new = new_file.path().ok_or(io::ErrorKind::NotFound)?;
    match (access_list(path), access_list(new)) {
        (Ok(wanted), Ok(given)) if wanted == given => {}
        // The file system has none.
        (Err(_), Err(_)) => {}
        (wanted, _) => {
            let (name, mut wanted) = (wide(new), wanted?);
            // SAFETY: the name ends in a NUL, and the descriptor is as the system gave it.
            check(unsafe {
                SetFileSecurityW(
                    name.as_ptr(),
                    DACL_SECURITY_INFORMATION,
                    wanted.as_mut_ptr().cast(),
                )
            })?;
        }
    }
    Ok(Vec::new())
}

/// A security descriptor that holds only the file's access list.
fn access_list(path: &Path) -> io::Result<Vec<u32>> {
    /// A list has at most 64 KiB, and the descriptor a short header.
    const BYTES: u32 = 65 << 10;
    let (name, mut descriptor, mut used) = (wide(path), vec![0_u32; BYTES as usize / 4], 0);
    let buffer = descriptor.as_mut_ptr().cast();
    // SAFETY: the name ends in a NUL, and the buffer is aligned and has that many bytes.
    check(unsafe {
        GetFileSecurityW(name.as_ptr(), DACL_SECURITY_INFORMATION, buffer, BYTES, &raw mut used)
    })?;
    Ok(descriptor)
}

fn check(success: i32) -> io::Result<()> {
    if success == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn wide(name: &Path) -> Vec<u16> {
    name.as_os_str().encode_wide().chain([0]).collect()
}
