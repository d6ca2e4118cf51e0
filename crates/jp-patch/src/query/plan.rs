//! Turning edits, which all refer to the document as it was, into operations, which do not.
//!
//! In `[a, b, c]`, deleting `a` and `b` and inserting before `c` are edits at 0, 1 and 2. They become
//! `remove /1`, `remove /0` and `add /0`.

use std::cmp::Reverse;

use foldhash::HashSet;
use jp_pointer::{Key, Pointer};

use super::locations::{Location, Locations};
use crate::limits::PathBudget;
use crate::{Error, ErrorKind, Limits, Operation, Patch, Payload};

#[derive(Clone, Debug)]
pub(super) struct Edit<'doc> {
    pub(super) location: Location<'doc>,
    pub(super) action: Action,
    /// The number of the object around `location`, where the edit depends on which members it has.
    pub(super) object: Option<usize>,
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
    Insert(Payload, Precedence),
}

/// Orders the insertions between two elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    /// The rest of a splice that ends here.
    First,
    Between,
    /// A push.
    Last,
}

/// For the number of an object and of the names that will be asked for, whether it has each. It is
/// all that a plan needs of the document, and so the plan is compiled once for all types.
pub(super) type Members<'a> = &'a dyn Fn(usize, usize) -> Box<dyn Fn(&str) -> bool + 'a>;

/// The deepest edits come first, so that no operation shifts the path of a later one, and those on
/// one container stay together.
pub(super) fn patch<'doc>(
    mut edits: Vec<Edit<'doc>>,
    locations: &Locations<'doc>,
    members: Members<'_>,
    limits: Limits,
) -> Result<Patch, Error> {
    drop_overwritten(&mut edits, locations);
    let order =
        |left: &Edit<'doc>, right: &Edit<'doc>| left.rank(locations).cmp(&right.rank(locations));
    // Sorting allocates even where there is nothing to do, which is the usual case.
    if !edits.is_sorted_by(|left, right| order(left, right).is_le()) {
        edits.sort_by(order);
    }
    drop_repeats(&mut edits, locations)?;

    let mut plan =
        Plan { operations: Vec::with_capacity(edits.len()), paths: PathBudget::new(limits) };
    for siblings in
        edits.chunk_by(|left, right| left.location.container == right.location.container)
    {
        let Edit { location, action, .. } = &siblings[0];
        let parent = locations.parent(location).map(|parent| locations.path(parent).into());
        match (parent, &location.key, action) {
            (Some(array), Key::Index(_), _) => plan.edit_array(&array, siblings)?,
            (Some(object), Key::Name(_), _) => plan.edit_object(&object, siblings, members)?,
            (None, _, Action::Put(value)) => {
                plan.operations
                    .push(Operation::Replace { path: Pointer::root(), value: value.clone() });
            }
            (None, ..) => return Err(ErrorKind::RemoveRoot.into()),
        }
    }
    Ok(Patch::from(plan.operations).with_limits(limits))
}

impl<'doc> Edit<'doc> {
    #[inline]
    fn rank(
        &self,
        locations: &Locations<'doc>,
    ) -> (Reverse<usize>, &Location<'doc>, (bool, Precedence)) {
        let turn = match self.action {
            Action::Insert(_, precedence) => (false, precedence),
            _ => (true, Precedence::Last),
        };
        (Reverse(locations.depth(&self.location)), &self.location, turn)
    }

    fn inserts(&self) -> bool {
        matches!(self.action, Action::Insert(..))
    }
}

/// Drops the edits inside values that are replaced or deleted.
fn drop_overwritten<'doc>(edits: &mut Vec<Edit<'doc>>, locations: &Locations<'doc>) {
    let overwriting =
        edits.iter().filter(|edit| matches!(edit.action, Action::Put(_) | Action::Delete));
    let overwritten: HashSet<usize> =
        overwriting.filter_map(|edit| locations.entered(&edit.location)).collect();
    if !overwritten.is_empty() {
        let gone =
            locations.pass_down(false, |outer, number, _| outer || overwritten.contains(&number));
        edits.retain(|edit| !gone[edit.location.container]);
    }
}

fn drop_repeats<'doc>(
    edits: &mut Vec<Edit<'doc>>,
    locations: &Locations<'doc>,
) -> Result<(), Error> {
    let mut conflict = None;
    edits.dedup_by(|later, kept| {
        let repeats = !kept.inserts() && later.location == kept.location;
        if repeats && later.action != kept.action {
            conflict.get_or_insert_with(|| ErrorKind::Conflict.at(locations.path(&kept.location)));
        }
        repeats
    });
    conflict.map_or(Ok(()), Err)
}

struct Plan {
    operations: Vec<Operation>,
    paths: PathBudget,
}

impl Plan {
    /// Replacements, then removals from the back, then insertions from the front.
    fn edit_array(&mut self, array: &Pointer<'_>, edits: &[Edit<'_>]) -> Result<(), ErrorKind> {
        let (mut removed, mut insertions) = (Vec::new(), Vec::new());
        for edit in edits {
            let index = edit.location.key.as_index().unwrap_or_default();
            match &edit.action {
                Action::Put(value) => {
                    let path = self.paths.child(array, index)?;
                    self.operations.push(Operation::Replace { path, value: value.clone() });
                }
                Action::Delete => removed.push(index),
                Action::Insert(value, _) => {
                    let path = self.paths.child(array, index - removed.len() + insertions.len())?;
                    insertions.push(Operation::Add { path, value: value.clone() });
                }
                Action::Rename(_) => unreachable!("only members are renamed"),
            }
        }
        for index in removed.into_iter().rev() {
            self.operations.push(Operation::Remove { path: self.paths.child(array, index)? });
        }
        self.operations.append(&mut insertions);
        Ok(())
    }

    /// Replacements, removals, renames and additions, in that order.
    fn edit_object(
        &mut self,
        object: &Pointer<'_>,
        edits: &[Edit<'_>],
        members: Members<'_>,
    ) -> Result<(), Error> {
        let members =
            edits.iter().find_map(|edit| edit.object).map(|object| members(object, edits.len()));
        let has = |name: &str| members.as_ref().is_none_or(|has| has(name));
        let (mut removals, mut renames, mut additions) = (Vec::new(), Vec::new(), Vec::new());
        let mut claimed = HashSet::default();
        for edit in edits {
            let name = edit.location.key.as_name().unwrap_or_default();
            let path = self.paths.child(object, name)?;
            let mut claim = |new_name| {
                let is_free = !has(new_name) && claimed.insert(new_name);
                is_free
                    .then_some(())
                    .ok_or_else(|| ErrorKind::NameTaken(new_name.into()).at(path.clone()))
            };
            match &edit.action {
                Action::Put(value) if has(name) => {
                    self.operations.push(Operation::Replace { path, value: value.clone() });
                }
                Action::Put(value) => {
                    claim(name)?;
                    additions.push((edit.serial, Operation::Add { path, value: value.clone() }));
                }
                Action::Delete => removals.extend(has(name).then_some(Operation::Remove { path })),
                Action::Rename(new_name) => {
                    claim(new_name)?;
                    renames.push(Operation::Move {
                        from: path,
                        path: self.paths.child(object, &**new_name)?,
                    });
                }
                Action::Insert(..) => unreachable!("only elements are inserted"),
            }
        }
        additions.sort_by_key(|(serial, _)| *serial);
        let additions = additions.into_iter().map(|(_, addition)| addition);
        self.operations.extend(removals.into_iter().chain(renames).chain(additions));
        Ok(())
    }
}
