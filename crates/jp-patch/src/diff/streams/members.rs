//! Syncing the members of an object. They keep their order, and a new one goes after the member
//! that it follows in the wanted value.

use std::borrow::Cow;

use foldhash::HashMap;
use jp_pointer::Key;
use jp_value::JsonLike;

use super::sync::{Task, Walk};
use super::trail::Place;
use crate::diff::likeness::Overlap;
use crate::diff::side::{Member, Side, pair_members};
use crate::members::ByName;
use crate::{ErrorKind, Operation};

type Name<'doc> = Cow<'doc, str>;

/// The new members that stand together, by the name of the member before them.
type Runs<'i, 'doc, W> = ByName<'doc, Vec<(Name<'doc>, Side<'i, W>)>>;

/// What an object gains and loses.
struct Turnover<'i, 'doc, T, W> {
    /// The new members that follow none.
    first: Vec<(Name<'doc>, Side<'i, W>)>,
    later: Runs<'i, 'doc, W>,
    removed: ByName<'doc, Side<'i, T>>,
}

impl<'i, 'doc, T: JsonLike<'doc>, W: JsonLike<'doc>> Walk<'_, 'doc, T, W> {
    pub(super) fn sync_members<B: JsonLike<'doc>>(
        &mut self,
        target: Side<'i, T>,
        wanted: Side<'i, W>,
        base: Option<Side<'i, B>>,
    ) -> Result<Vec<Task<'i, 'doc, T, W, B>>, ErrorKind> {
        let digests = &self.pairer.digests;
        let olds = target.members(digests.first_child(target.digest));
        let news = wanted.members(digests.first_child(wanted.digest));
        let bases: Option<ByName<'_, _>> =
            base.map(|base| base.members(digests.first_child(base.digest)).collect());
        let mut turnover =
            Turnover { first: Vec::new(), later: Runs::default(), removed: ByName::default() };
        let (mut tasks, mut previous) = (Vec::new(), None);
        pair_members(olds, news, |name, member| {
            // Without a base, the target is its own.
            let base = bases.as_ref().map(|bases| bases.get(&name).copied());
            let key = || Key::Name(name.clone());
            let is_conflict = match (&member, base) {
                (&Member::Both(old, new), Some(None)) => !self.pairer.are_same(old, new)?,
                (&Member::Added(new), Some(Some(base))) if self.pairer.are_same(base, new)? => {
                    return Ok(());
                }
                (Member::Added(_), Some(Some(_))) => true,
                (Member::Removed(_), Some(None)) => return Ok(()),
                (&Member::Removed(old), Some(Some(base))) => !self.pairer.are_same(base, old)?,
                _ => false,
            };
            let (old, new) = match member {
                Member::Both(old, new) => {
                    if !self.pairer.is_settled(old, new)? {
                        tasks.push(task(key(), key(), (old, new, base.flatten())));
                    }
                    previous = Some(name.clone());
                    (Some(old), Some(new))
                }
                Member::Added(new) => {
                    match previous.clone() {
                        Some(previous) => turnover.later.entry(previous).or_default(),
                        None => &mut turnover.first,
                    }
                    .push((name.clone(), new));
                    (None, Some(new))
                }
                Member::Removed(old) => {
                    turnover.removed.insert(name.clone(), old);
                    (Some(old), None)
                }
            };
            if is_conflict {
                let (old, new) = (old.map(|it| (key(), it.value)), new.map(|it| (key(), it.value)));
                self.conflict(target.depth + 1, Place { old, new })?;
            }
            Ok::<(), ErrorKind>(())
        })?;
        self.turn_over(target, turnover, &mut tasks)?;
        Ok(tasks)
    }

    /// Removes, renames and adds members. A removed one is renamed if a new one that is much like
    /// it comes to stand in its place, which keeps its comments and layout.
    fn turn_over<B: JsonLike<'doc>>(
        &mut self,
        target: Side<'i, T>,
        Turnover { first, mut later, removed }: Turnover<'i, 'doc, T, W>,
        tasks: &mut Vec<Task<'i, 'doc, T, W, B>>,
    ) -> Result<(), ErrorKind> {
        let has_new = !first.is_empty() || !later.is_empty();
        if !has_new && removed.is_empty() {
            return Ok(());
        }
        let (mut order, mut renamed) = (Vec::new(), HashMap::default());
        let mut names = target.members(None).map(|(name, _)| name).peekable();
        let (mut run, mut added) = (first, Vec::new());
        loop {
            let mut gone = std::iter::from_fn(|| names.next_if(|it| removed.contains_key(it)))
                .collect::<Vec<_>>()
                .into_iter()
                .peekable();
            for (name, new) in run {
                order.push(name.to_string());
                match gone.peek().map(|old| removed[old]) {
                    Some(old) if self.is_renamed(old, new)? => {
                        let from = gone.next().unwrap_or_default();
                        tasks.push(task(
                            Key::Name(from.clone()),
                            Key::Name(name.clone()),
                            (old, new, None),
                        ));
                        renamed.insert(from, name);
                    }
                    _ => added.push((name, new)),
                }
            }
            let Some(name) = names.next() else { break };
            run = later.swap_remove(&name).unwrap_or_default();
            order.push(name.into_owned());
        }

        let is_in_order =
            order[order.len() - added.len()..].iter().eq(added.iter().map(|it| &it.0));
        for (name, new) in added {
            let operation = self.addition(Key::Name(name), new)?;
            self.patch.push(operation);
        }
        for (name, _) in removed {
            let operation = match renamed.remove(&name) {
                Some(to) => self.movement(Key::Name(name), Key::Name(to))?,
                None => Operation::Remove { path: self.path(Some(Key::Name(name)))? },
            };
            self.patch.push(operation);
        }
        if !is_in_order {
            let object = self.path(None)?;
            self.patch.order_members(object, order);
        }
        Ok(())
    }

    fn is_renamed(&mut self, old: Side<'i, T>, new: Side<'i, W>) -> Result<bool, ErrorKind> {
        if self.pairer.shared_kind(old.value, new.value).is_none() {
            return Ok(old.value.as_string().is_some() && self.pairer.is_settled(old, new)?);
        }
        let (old, new) = (self.pairer.digest(&mut [old])?[0], self.pairer.digest(&mut [new])?[0]);
        Ok(Overlap::of(&self.pairer.digests, old, new).is_most())
    }
}

fn task<'i, 'doc, T, W, B>(
    old_key: Key<'doc>,
    key: Key<'doc>,
    (target, wanted, base): (Side<'i, T>, Side<'i, W>, Option<Side<'i, B>>),
) -> Task<'i, 'doc, T, W, B> {
    Task { old_key, wanted_key: key.clone(), key, target, wanted, base }
}
