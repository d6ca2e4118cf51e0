//! `--in-place` keeps who may do what with a file, and never lets in more people.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{Folder, JP, Outcome};

const LIST: &str = "system.posix_acl_access";
const NOBODY: u32 = 65534;

/// An access list with these rights for the owner, [`NOBODY`], the group, the mask and others.
fn list(rights: [u8; 5]) -> Vec<u8> {
    let entries =
        [0x01, 0x02, 0x04, 0x10, 0x20].into_iter().zip(rights).flat_map(|(tag, rights)| {
            let id = if tag == 0x02 { NOBODY } else { u32::MAX };
            [[tag, 0, rights, 0], id.to_le_bytes()].concat()
        });
    [2, 0, 0, 0].into_iter().chain(entries).collect()
}

/// Says so if the test cannot be set up here.
fn skips(setup: io::Result<()>) -> bool {
    let test = std::thread::current().name().unwrap().to_owned();
    let Err(error) = setup else { return false };
    // The test harness hides what `eprintln!` writes in a test that passes.
    io::stderr().write_all(format!("SKIPPED {test}: {error}\n").as_bytes()).unwrap();
    true
}

fn mode_and_list(folder: &Folder) -> (u32, Option<Vec<u8>>) {
    assert_eq!(folder.text("a"), "[2]");
    let path = folder.path("a");
    (path.metadata().unwrap().mode() & 0o7777, xattr::get(path, LIST).ok().flatten())
}

#[test]
fn the_access_list_and_the_attributes_stay() {
    let (folder, list) = (Folder::with("a", "[1]"), list([4, 6, 0, 6, 0]));
    let set = |name, value| xattr::set(folder.path("a"), name, value);
    if skips(set("user.origin", b"\0\xff").and_then(|()| set(LIST, &list))) {
        return;
    }
    folder.ok(&["set", "-i", "$[0]", "2", "a"]);
    assert_eq!(mode_and_list(&folder), (0o460, Some(list)));
    assert_eq!(xattr::get(folder.path("a"), "user.origin").unwrap().unwrap(), b"\0\xff");
}

#[test]
fn the_default_list_of_the_folder_is_not_taken_on() {
    let folder = Folder::with("a", "[1]");
    fs::set_permissions(folder.path("a"), Permissions::from_mode(0o640)).unwrap();
    if skips(xattr::set(folder.path(""), "system.posix_acl_default", &list([7, 7, 0, 7, 0]))) {
        return;
    }
    folder.ok(&["set", "-i", "$[0]", "2", "a"]);
    assert_eq!(mode_and_list(&folder), (0o640, None));
}

/// A folder of [`NOBODY`]'s, in which that user can edit root's file but not keep its group.
fn foreign_folder() -> Option<Folder> {
    let folder = Folder::with("a", "[1]");
    if skips(chown(folder.path("a"), Some(0), Some(0))) {
        return None;
    }
    chown(folder.path(""), Some(NOBODY), None).unwrap();
    assert!(Command::new("cp").arg(JP).arg(folder.path("jp")).status().unwrap().success());
    Some(folder)
}

fn edit_as_nobody(folder: &Folder) -> String {
    let mut command = Command::new("sh");
    command.args(["-c", "./jp set -i '$[0]' 2 a"]).uid(NOBODY).gid(NOBODY);
    let Outcome { status, stderr, .. } =
        command.current_dir(folder.path("")).output().unwrap().into();
    assert_eq!(status, 0, "{stderr}");
    stderr
}

#[test]
fn the_owner_and_the_group_stay_as_far_as_the_user_may_give_them() {
    let Some(folder) = foreign_folder() else { return };
    let owners = || folder.path("a").metadata().map(|it| (it.uid(), it.gid())).unwrap();
    chown(folder.path("a"), Some(7), Some(NOBODY)).unwrap();
    fs::set_permissions(folder.path("a"), Permissions::from_mode(0o660)).unwrap();
    folder.ok(&["set", "-i", "$[0]", "3", "a"]);
    assert_eq!(owners(), (7, NOBODY));

    // A new file in this folder starts with the folder's group, which is root's.
    fs::set_permissions(folder.path(""), Permissions::from_mode(0o2755)).unwrap();
    edit_as_nobody(&folder);
    assert_eq!((owners(), mode_and_list(&folder)), ((NOBODY, NOBODY), (0o660, None)));
}

#[test]
fn another_group_gets_only_what_both_the_old_one_and_others_had() {
    let Some(folder) = foreign_folder() else { return };
    for (old, new) in [(0o664, 0o644), (0o604, 0o600), (0o6755, 0o755)] {
        folder.write("a", "[1]");
        chown(folder.path("a"), Some(0), Some(0)).unwrap();
        fs::set_permissions(folder.path("a"), Permissions::from_mode(old)).unwrap();
        assert_eq!(edit_as_nobody(&folder), "");
        assert_eq!(mode_and_list(&folder), (new, None), "{old:o}");
    }
}

#[test]
fn another_group_gains_nothing_from_a_list() {
    let Some(folder) = foreign_folder() else { return };
    if skips(xattr::set(folder.path("a"), LIST, &list([6, 6, 6, 6, 4]))) {
        return;
    }
    assert_eq!(edit_as_nobody(&folder), "");
    assert_eq!(mode_and_list(&folder), (0o664, Some(list([6, 6, 4, 6, 4]))));
}

#[test]
fn an_attribute_that_cannot_be_kept_is_named() {
    let Some(folder) = foreign_folder() else { return };
    fs::set_permissions(folder.path("a"), Permissions::from_mode(0o644)).unwrap();
    if skips(xattr::set(folder.path("a"), "security.note", b"1")) {
        return;
    }
    assert!(edit_as_nobody(&folder).contains("warning: cannot keep its attribute security.note"));
}
