//! Giving a new file the owner, permissions, access list and extended attributes of an old one.
//!
//! Whatever cannot be kept, nobody but the user who edits gains a right by it.

use std::ffi::OsStr;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

use super::new_file::NewFile;
use crate::failure::describe;

/// Where Linux keeps a file's POSIX access list.
const LIST: &str = "system.posix_acl_access";
/// These vouch for the old content.
const SEALS: [&str; 2] = ["security.ima", "security.evm"];

const SET_USER: u32 = 0o4000;
const SET_GROUP: u32 = 0o2000;
const OWNER_ONLY: u32 = 0o700;

/// Returns what could not be kept.
pub(super) fn inherit(new_file: &NewFile, old: &File, path: &Path) -> io::Result<Vec<String>> {
    let (new, wanted) = (&*new_file.file, old.metadata()?);
    let _ = fchown(new, Some(wanted.uid()), Some(wanted.gid()))
        .or_else(|_| fchown(new, None, Some(wanted.gid())));
    let given = new.metadata()?;

    let mut rights = Rights { mode: wanted.mode(), list: None };
    let mut missing = Vec::new();
    let mut lose =
        |what: &str, error: io::Error| missing.push(format!("{what}: {}", describe(&error)));
    let mut has_list = copy_native_list(path, new_file);
    for name in names(old)? {
        if name == LIST {
            rights.list = old.get_xattr(LIST)?;
        } else if SEALS.iter().all(|seal| name != *seal)
            && let Err(error) = copy(&name, old, new)
        {
            // Other kinds of access list, such as that of NFS 4.
            if name.as_encoded_bytes().starts_with(b"system.") {
                has_list = Err(error);
            } else {
                lose(&format!("its attribute {}", name.display()), error);
            }
        }
    }
    if given.uid() != wanted.uid() {
        rights.mode &= !SET_USER;
    }
    if given.gid() != wanted.gid() {
        rights.narrow_for_another_group();
    }
    let has_list = has_list.and(match &rights.list {
        Some(list) => new.set_xattr(LIST, list),
        // The folder's default list, which the old file did without.
        None if names(new)?.any(|name| name == LIST) => new.remove_xattr(LIST),
        None => Ok(()),
    });
    if let Err(error) = has_list {
        // The list may have shut out anyone.
        rights.mode &= OWNER_ONLY;
        lose("its access list, so only its owner has access", error);
    }
    new.set_permissions(Permissions::from_mode(rights.mode))?;
    Ok(missing)
}

/// The names of a file's extended attributes, which are none where there is no such thing.
fn names(file: &File) -> io::Result<impl Iterator<Item = std::ffi::OsString>> {
    let is_unsupported = |error: &io::Error| {
        error.kind() == io::ErrorKind::Unsupported
            || error.raw_os_error() == Some(rustix::io::Errno::NOTSUP.raw_os_error())
    };
    match file.list_xattr() {
        Err(error) if !is_unsupported(&error) => Err(error),
        names => Ok(names.into_iter().flatten()),
    }
}

fn copy(name: &OsStr, old: &File, new: &File) -> io::Result<()> {
    let Some(value) = old.get_xattr(name)? else { return Ok(()) };
    // A security label is mostly right already, and setting it may be forbidden.
    if new.get_xattr(name).is_ok_and(|given| given.as_ref() == Some(&value)) {
        return Ok(());
    }
    new.set_xattr(name, &value)
}

/// macOS does not show its access lists as attributes.
#[cfg(target_os = "macos")]
fn copy_native_list(old: &Path, new: &NewFile) -> io::Result<()> {
    let new = new.path().ok_or(io::ErrorKind::NotFound)?;
    match (exacl::getfacl(old, None), exacl::getfacl(new, None)) {
        (Ok(wanted), Ok(given)) if wanted == given => Ok(()),
        // The file system has none.
        (Err(_), Err(_)) => Ok(()),
        (wanted, _) => exacl::setfacl(&[new], &wanted?, None),
    }
}

#[cfg(not(target_os = "macos"))]
#[expect(clippy::unnecessary_wraps, reason = "the one for macOS can fail")]
fn copy_native_list(_: &Path, _: &NewFile) -> io::Result<()> {
    Ok(())
}

struct Rights {
    /// With a list, the group's bits are the mask: the most that any entry of it may give.
    mode: u32,
    /// A version in four bytes, then entries: a tag and rights in two bytes each, and an id in four.
    list: Option<Vec<u8>>,
}

impl Rights {
    const OWN_GROUP: u8 = 0x04;
    const NAMED_GROUP: u8 = 0x08;
    const OTHERS: u8 = 0x20;

    /// The members of the new group were others or in a named group, and those of the old group
    /// become others. So each gets only what all of them had.
    fn narrow_for_another_group(&mut self) {
        let entries = self.list.as_mut().and_then(|list| list.get_mut(4..)).unwrap_or_default();
        let entries = entries.as_chunks_mut::<8>().0;
        let groups =
            entries.iter().filter(|it| matches!(it[0], Self::OWN_GROUP | Self::NAMED_GROUP));
        let common = (self.mode & self.mode >> 3 & 0o7) as u8;
        let common = groups.fold(common, |common, entry| common & entry[2]);
        for entry in entries.iter_mut().filter(|it| matches!(it[0], Self::OWN_GROUP | Self::OTHERS))
        {
            entry[2] = common;
        }
        let classes = if entries.is_empty() { 0o11 } else { 0o01 };
        self.mode = self.mode & !(SET_GROUP | (0o7 * classes)) | (u32::from(common) * classes);
    }
}
