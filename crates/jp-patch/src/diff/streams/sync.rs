//! Making a document hold a wanted value, or take over what changed from a base to that value.
//!
//! A container's own operations come before those within its children, so every path but that of
//! a removal or a move refers to the final document.

use jp_pointer::{Key, Pointer};
use jp_value::{JsonLike, Kind};

use super::trail::{Place, Trail};
use super::{Streams, documents};
use crate::diff::pairing::{List, Manner, Pairer};
use crate::diff::rearrange::{Origin, Step, rearrange};
use crate::diff::side::{Elements, Side};
use crate::limits::PathBudget;
use crate::{Error, ErrorKind, Operation, Patch};

/// Each `move` can shift a whole array, so more than this many are made at once.
const MOST_MOVES: usize = 256;

/// What a sync makes of a stream, if the wanted value wins every conflict.
#[derive(Debug)]
pub struct Synced<T, W> {
    /// The documents in their new order. One that is not among them is dropped.
    pub documents: Vec<Planned>,
    /// The places that both the target and the wanted value have changed, in different ways.
    pub conflicts: Vec<Conflict<T, W>>,
}

/// A document of the synced stream.
#[derive(Debug)]
pub enum Planned {
    /// The target's document of this index, with a patch.
    Kept(usize, Patch),
    /// The wanted document of this index.
    New(usize),
}

/// A place that both sides have changed.
#[derive(Debug)]
pub struct Conflict<T, W> {
    /// The index of the target's document, unless the target has removed that.
    pub document: Option<usize>,
    /// A query for the place.
    pub path: String,
    /// Unless the target has removed it.
    pub target: Option<T>,
    /// Unless the wanted value has removed it.
    pub wanted: Option<W>,
}

/// How readily an element of the wanted value is taken for one of the base that has been changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// If it is much alike, as befits a value that a program has loaded and changed.
    Likeness,
    /// If it has the same identity. Where that is in doubt, the result is a conflict.
    Identity,
}

impl Streams<'_> {
    /// How `targets` come to be `wanted`, or with a `base`, to have what changed from that.
    ///
    /// # Errors
    ///
    /// If a query fails, or the documents pass a limit.
    pub fn sync<'doc, T: JsonLike<'doc>, W: JsonLike<'doc>, B: JsonLike<'doc>>(
        &self,
        targets: &[T],
        wanted: &[W],
        base: Option<(&[B], Trust)>,
    ) -> Result<Synced<T, W>, Error> {
        let (targets, wanted) = (self.sources(targets)?, self.sources(wanted)?);
        let bases = base.map(|(bases, _)| self.sources(bases)).transpose()?;
        let mut walk = Walk {
            pairer: self.pairer(Manner::Eager),
            trust: base.map_or(Trust::Likeness, |(_, trust)| trust),
            trail: Trail::new(&self.rules.keys),
            paths: PathBudget::new(self.comparison.limits),
            document: None,
            keys: Vec::new(),
            patch: Patch::default(),
            conflicts: Vec::new(),
        };
        let (mut old, mut new) = (documents(&targets), documents(&wanted));
        let list = List { is_ordered: true, is_stream: true };
        let merged = walk.merge_lists(&mut old, &mut new, bases.as_deref().map(documents), list)?;

        let order = merged.order(&old, targets.len());
        let mut patches = vec![Patch::default(); targets.len()];
        for task in merged.tasks {
            let Some(index) = task.old_key.as_index() else { continue };
            walk.document = Some(index);
            patches[index] = walk.patch_for(task)?;
        }
        let planned = |origin| match origin {
            Origin::Old(index) => Planned::Kept(index, std::mem::take(&mut patches[index])),
            Origin::New(y) => Planned::New(new.index(y)),
        };
        let documents = order.into_iter().map(planned).collect();
        Ok(Synced { documents, conflicts: walk.conflicts })
    }
}

pub(super) struct Walk<'r, 'doc, T, W> {
    pub(super) pairer: Pairer<'r>,
    pub(super) trust: Trust,
    trail: Trail<'r, 'doc, T, W>,
    paths: PathBudget,
    /// Which of the targets is being synced, once their own list is done.
    document: Option<usize>,
    /// The location, in the final document, of the value being synced.
    keys: Vec<Key<'doc>>,
    pub(super) patch: Patch,
    conflicts: Vec<Conflict<T, W>>,
}

/// A value of the target that stays, and what it is to become.
pub(super) struct Task<'i, 'doc, T, W, B> {
    /// Its key in the target, in the wanted value, and in the end.
    pub(super) old_key: Key<'doc>,
    pub(super) wanted_key: Key<'doc>,
    pub(super) key: Key<'doc>,
    pub(super) target: Side<'i, T>,
    pub(super) wanted: Side<'i, W>,
    /// Without one, the target is to equal the wanted value.
    pub(super) base: Option<Side<'i, B>>,
}

impl<'i, 'doc, T: JsonLike<'doc>, W: JsonLike<'doc>> Walk<'_, 'doc, T, W> {
    fn patch_for<B: JsonLike<'doc>>(
        &mut self,
        root: Task<'i, 'doc, T, W, B>,
    ) -> Result<Patch, ErrorKind> {
        let mut pending = vec![root];
        while let Some(Task { old_key, wanted_key, key, target, wanted, base }) = pending.pop() {
            self.pairer.limits.check_depth(target.depth)?;
            self.keys.truncate(target.depth.saturating_sub(1));
            self.keys.extend((target.depth > 0).then_some(key));
            let (old, new) = (Some((old_key, target.value)), Some((wanted_key, wanted.value)));
            self.trail.enter(target.depth, Place { old, new });
            pending.extend(self.sync(target, wanted, base)?.into_iter().rev());
        }
        if !self.patch.is_empty() {
            self.patch.follow_habits();
        }
        Ok(std::mem::take(&mut self.patch).with_limits(self.pairer.limits))
    }

    /// Writes the operations on one value, and returns what is left to do within it.
    fn sync<B: JsonLike<'doc>>(
        &mut self,
        target: Side<'i, T>,
        wanted: Side<'i, W>,
        mut base: Option<Side<'i, B>>,
    ) -> Result<Vec<Task<'i, 'doc, T, W, B>>, ErrorKind> {
        let mut kind = self.pairer.shared_kind(target.value, wanted.value);
        if let Some(old) = base {
            let shared = self.pairer.shared_kind(old.value, wanted.value);
            if self.pairer.are_identical(old, wanted)? {
                return Ok(Vec::new());
            } else if self.pairer.are_identical(old, target)? {
                base = None;
            } else if shared == Some(target.value.kind()) {
                // A tag that only the target has changed stays.
                kind = shared;
            } else if self.pairer.are_same(old, wanted)? || self.pairer.are_same(target, wanted)? {
                return Ok(Vec::new());
            } else {
                if !self.pairer.are_same(old, target)? {
                    self.conflict_here(Some(target.value), Some(wanted.value))?;
                }
                base = None;
            }
        }
        match kind {
            Some(Kind::Object) => self.sync_members(target, wanted, base),
            Some(_) => self.sync_elements(target, wanted, base),
            None if self.pairer.is_settled(target, wanted)? => Ok(Vec::new()),
            None => {
                let (path, value) = (self.path(None)?, self.pairer.payload(wanted)?);
                self.patch.push(Operation::Replace { path, value });
                Ok(Vec::new())
            }
        }
    }

    fn sync_elements<B: JsonLike<'doc>>(
        &mut self,
        target: Side<'i, T>,
        wanted: Side<'i, W>,
        base: Option<Side<'i, B>>,
    ) -> Result<Vec<Task<'i, 'doc, T, W, B>>, ErrorKind> {
        let mut olds = Elements::of(target, &self.pairer.digests);
        let mut news = Elements::of(wanted, &self.pairer.digests);
        let bases = base.map(|base| Elements::of(base, &self.pairer.digests));
        let merged = self.merge_lists(&mut olds, &mut news, bases, List::of(target, wanted))?;
        let moves = merged.arrivals.iter().filter(|it| matches!(it.origin, Origin::Old(_)));
        if moves.count() > MOST_MOVES {
            let elements: Vec<_> = target.value.elements().into_iter().flatten().collect();
            self.permute(&elements, &merged.order(&olds, elements.len()), &news)?;
            return Ok(merged.tasks);
        }
        for step in rearrange(&merged.removed, merged.arrivals, |x| olds.index(x)) {
            let operation = match step {
                Step::Remove(index) => Operation::Remove { path: self.path(Some(index.into()))? },
                Step::Add(index, y) => self.addition(index.into(), news.nodes[y])?,
                Step::Move { from, to } => self.movement(from.into(), to.into())?,
            };
            self.patch.push(operation);
        }
        Ok(merged.tasks)
    }

    /// Gives an array its new `order` with one operation for all that moves.
    fn permute(
        &mut self,
        elements: &[T],
        order: &[Origin<usize>],
        news: &Elements<'i, W>,
    ) -> Result<(), ErrorKind> {
        let old =
            |origin: &Origin<_>| if let Origin::Old(index) = origin { Some(*index) } else { None };
        let mut permutation: Vec<_> = order.iter().filter_map(old).collect();
        let mut kept = permutation.clone();
        kept.sort_unstable();
        for index in (0..elements.len()).rev().filter(|it| kept.binary_search(it).is_err()) {
            let path = self.path(Some(index.into()))?;
            self.patch.push(Operation::Remove { path });
        }
        for index in &mut permutation {
            *index = kept.partition_point(|earlier| earlier < index);
        }
        let (array, left) = (self.path(None)?, kept.iter().map(|&index| elements[index]));
        self.patch.order_elements(array, &left.collect::<Vec<_>>(), permutation);
        for (index, origin) in order.iter().enumerate() {
            if let Origin::New(y) = origin {
                let operation = self.addition(index.into(), news.nodes[*y])?;
                self.patch.push(operation);
            }
        }
        Ok(())
    }

    pub(super) fn addition(
        &mut self,
        key: Key<'doc>,
        new: Side<'i, W>,
    ) -> Result<Operation, ErrorKind> {
        Ok(Operation::Add { path: self.path(Some(key))?, value: self.pairer.payload(new)? })
    }

    pub(super) fn movement(
        &mut self,
        from: Key<'doc>,
        to: Key<'doc>,
    ) -> Result<Operation, ErrorKind> {
        Ok(Operation::Move { from: self.path(Some(from))?, path: self.path(Some(to))? })
    }

    /// Of the value being synced, or of a child of it.
    pub(super) fn path(&mut self, child: Option<Key<'doc>>) -> Result<Pointer<'static>, ErrorKind> {
        self.paths.spend(self.keys.iter().cloned().chain(child).collect())
    }

    /// Notes a conflict over a child, `depth` levels down, of the value being synced.
    pub(super) fn conflict(
        &mut self,
        depth: usize,
        child: Place<'doc, T, W>,
    ) -> Result<(), ErrorKind> {
        let (target, wanted) =
            (child.old.as_ref().map(|it| it.1), child.new.as_ref().map(|it| it.1));
        if depth == 0 {
            self.document = child.old.as_ref().and_then(|(key, _)| key.as_index());
        }
        self.trail.enter(depth, child);
        self.conflict_here(target, wanted)
    }

    fn conflict_here(&mut self, target: Option<T>, wanted: Option<W>) -> Result<(), ErrorKind> {
        let path = self.trail.query_in(0);
        self.paths.spend_bytes(path.len())?;
        self.conflicts.push(Conflict { document: self.document, path, target, wanted });
        Ok(())
    }
}
