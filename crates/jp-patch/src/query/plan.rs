//! Turning edits, which all refer to the document as it was, into operations, which do not.

use std::cmp::Reverse;

use foldhash::HashSet;
use jp_pointer::{Key, NormalizedPath, Pointer};
use jp_value::JsonLike;

use crate::members::Lookup;
use crate::{Error, ErrorKind, Operation, Payload};

#[derive(Clone, Debug)]
pub(super) struct Edit<'doc, J> {
    pub(super) path: NormalizedPath<'doc>,
    pub(super) action: Action,
    /// The object around `path`, where the edit depends on which members it has.
    pub(super) object: Option<J>,
    /// Counts the edits as they are made. New members are added in this order.
    pub(super) serial: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    /// Replaces a value, or adds a member.
    Put(Payload),
    Delete,
    Rename(Box<str>),
    /// Inserts before the element at this index, whatever becomes of that.
    Insert(Payload),
}

/// The deepest edits come first, so that no operation shifts the path of a later one, and those on
/// one container stay together.
pub(super) fn operations<'doc, J: JsonLike<'doc>>(
    mut edits: Vec<Edit<'doc, J>>,
) -> Result<Vec<Operation>, Error> {
    if !edits.is_sorted_by(|left, right| left.path < right.path) {
        edits.sort_by(|left, right| left.path.cmp(&right.path));
    }
    settle(&mut edits)?;
    let depth = |edit: &Edit<'doc, J>| Reverse(edit.path.keys().len());
    if !edits.is_sorted_by_key(depth) {
        edits.sort_by_key(depth);
    }
    let mut operations = Vec::with_capacity(edits.len());
    for siblings in edits.chunk_by(|left, right| left.parent() == right.parent()) {
        match (siblings[0].path.keys().last(), &siblings[0].action) {
            (Some(Key::Index(_)), _) => edit_array(siblings, &mut operations),
            (Some(Key::Name(_)), _) => edit_object(siblings, &mut operations)?,
            (None, Action::Put(value)) => operations.push(siblings[0].replace(value)),
            (None, _) => return Err(ErrorKind::RemoveRoot.into()),
        }
    }
    Ok(operations)
}

/// Of edits sorted by path, drops repeats and those inside a value that goes.
fn settle<J>(edits: &mut Vec<Edit<'_, J>>) -> Result<(), Error> {
    let mut kept = 0;
    // The last edit kept that is not an insertion.
    let mut latest: Option<usize> = None;
    for index in 0..edits.len() {
        let edit = &edits[index];
        let inserts = matches!(edit.action, Action::Insert(_));
        if let Some(earlier) = latest.map(|latest| &edits[latest]) {
            if !matches!(earlier.action, Action::Rename(_)) && is_above(&earlier.path, &edit.path) {
                continue;
            }
            if !inserts && earlier.path == edit.path {
                if earlier.action == edit.action {
                    continue;
                }
                return Err(ErrorKind::Conflict.at(&edit.path));
            }
        }
        if !inserts {
            latest = Some(kept);
        }
        edits.swap(kept, index);
        kept += 1;
    }
    edits.truncate(kept);
    Ok(())
}

/// Replacements, then removals from the back, then insertions from the front.
fn edit_array<J>(edits: &[Edit<'_, J>], operations: &mut Vec<Operation>) {
    let array = Pointer::from(edits[0].parent().unwrap_or_default());
    let (mut removed, mut insertions) = (Vec::new(), Vec::new());
    for edit in edits {
        let index = edit.path.keys().last().and_then(Key::as_index).unwrap_or_default();
        match &edit.action {
            Action::Put(value) => operations.push(edit.replace(value)),
            Action::Delete => removed.push(index),
            Action::Insert(value) => {
                let gone = removed.partition_point(|removed| *removed < index);
                let path = array.child(index - gone + insertions.len());
                insertions.push(Operation::Add { path, value: value.clone() });
            }
            Action::Rename(_) => unreachable!("only members are renamed"),
        }
    }
    operations.extend(
        removed.into_iter().rev().map(|index| Operation::Remove { path: array.child(index) }),
    );
    operations.append(&mut insertions);
}

/// Replacements, removals, renames and additions, in that order.
fn edit_object<'doc, J: JsonLike<'doc>>(
    edits: &[Edit<'doc, J>],
    operations: &mut Vec<Operation>,
) -> Result<(), Error> {
    let members =
        edits.iter().find_map(|edit| edit.object).map(|object| Lookup::new(object, edits.len()));
    let has = |name: &str| members.as_ref().is_none_or(|members| members.get(name).is_some());
    let (mut removals, mut renames, mut additions) = (Vec::new(), Vec::new(), Vec::new());
    let mut claimed = HashSet::default();
    for edit in edits {
        let name = edit.path.keys().last().and_then(Key::as_name).unwrap_or_default();
        let new_name = match &edit.action {
            Action::Put(value) if has(name) => {
                operations.push(edit.replace(value));
                continue;
            }
            Action::Delete => {
                removals.extend(has(name).then(|| Operation::Remove { path: (&edit.path).into() }));
                continue;
            }
            Action::Put(value) => {
                additions.push((
                    edit.serial,
                    Operation::Add { path: (&edit.path).into(), value: value.clone() },
                ));
                name
            }
            Action::Rename(new_name) if has(new_name) => {
                return Err(ErrorKind::NameTaken(new_name.to_string()).at(&edit.path));
            }
            Action::Rename(new_name) => {
                let path = Pointer::from(edit.parent().unwrap_or_default()).child(&**new_name);
                renames.push(Operation::Move { from: (&edit.path).into(), path });
                new_name
            }
            Action::Insert(_) => unreachable!("only elements are inserted"),
        };
        if !claimed.insert(new_name) {
            return Err(ErrorKind::NameTaken(new_name.to_owned()).at(&edit.path));
        }
    }
    additions.sort_by_key(|(serial, _)| *serial);
    operations.extend(
        removals.into_iter().chain(renames).chain(additions.into_iter().map(|(_, add)| add)),
    );
    Ok(())
}

impl<'doc, J> Edit<'doc, J> {
    fn parent(&self) -> Option<&[Key<'doc>]> {
        self.path.keys().split_last().map(|(_, parent)| parent)
    }

    fn replace(&self, value: &Payload) -> Operation {
        Operation::Replace { path: (&self.path).into(), value: value.clone() }
    }
}

/// Whether `inner` lies strictly below `outer`.
#[inline]
pub(super) fn is_above<'doc>(outer: &NormalizedPath<'doc>, inner: &NormalizedPath<'doc>) -> bool {
    outer.keys().len() < inner.keys().len() && inner.keys().starts_with(outer.keys())
}
