//! Walking both documents and writing the operations.
//!
//! What happens inside a container's children comes before its own removals and insertions. So all
//! paths, but for the indices of insertions, refer to the old document.

use jp_pointer::Key;
use jp_value::{JsonLike, Kind};

use super::align::{align, gaps};
use super::difference::{Difference, Effect};
use super::digest::Digests;
use super::side::{Member, Side, pair_members};
use crate::limits::PathBudget;
use crate::{ErrorKind, Limits, Payload};

/// The operations that turn `old` into `new`, with paths that start there.
pub(super) fn operations<'doc, N: Difference<'doc>, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
    old: Side<'_, Old>,
    new: Side<'_, New>,
    limits: Limits,
) -> Result<Vec<N>, ErrorKind> {
    let digests = Digests::default();
    let mut walk = Walk {
        limits,
        digests,
        keys: Vec::new(),
        pending: Vec::new(),
        first_pending: 0,
        paths: PathBudget::new(limits),
        done: Vec::new(),
    };
    if !old.is_ignored() && !new.is_ignored() {
        walk.compare(old, new)?;
    }
    while let Some(next) = walk.pending.pop() {
        match next {
            Pending::Compare(key, inner_old, inner_new) => {
                walk.keys.truncate(inner_old.depth - old.depth - 1);
                walk.keys.push(key);
                walk.compare(inner_old, inner_new)?;
            }
            Pending::Write(mut operations) => walk.done.append(&mut operations),
        }
    }
    Ok(walk.done)
}

struct Walk<'i, 'doc, N, Old, New> {
    limits: Limits,
    paths: PathBudget,
    digests: Digests,
    /// The location of the values being compared.
    keys: Vec<Key<'doc>>,
    /// The next one is last.
    pending: Vec<Pending<'i, 'doc, N, Old, New>>,
    /// Where those for the children of the values being compared begin.
    first_pending: usize,
    done: Vec<N>,
}

enum Pending<'i, 'doc, N, Old, New> {
    Compare(Key<'doc>, Side<'i, Old>, Side<'i, New>),
    Write(Vec<N>),
}

impl<'i, 'doc, N: Difference<'doc>, Old: JsonLike<'doc>, New: JsonLike<'doc>>
    Walk<'i, 'doc, N, Old, New>
{
    fn compare(&mut self, old: Side<'i, Old>, new: Side<'i, New>) -> Result<(), ErrorKind> {
        self.first_pending = self.pending.len();
        let own = match (old.value.kind(), new.value.kind()) {
            (Kind::Object, Kind::Object) => self.compare_objects(old, new)?,
            (Kind::Array, Kind::Array) => self.compare_arrays(old, new)?,
            _ if self.equal(old, new)? => return Ok(()),
            _ => vec![N::new(&self.keys, Effect::Replace(self.payload(new)?), &mut self.paths)?],
        };
        if !own.is_empty() {
            self.pending.push(Pending::Write(own));
        }
        self.pending[self.first_pending..].reverse();
        Ok(())
    }

    fn compare_objects(
        &mut self,
        old: Side<'i, Old>,
        new: Side<'i, New>,
    ) -> Result<Vec<N>, ErrorKind> {
        let olds = old.members(self.digests.first_child(old.digest));
        let news = new.members(self.digests.first_child(new.digest));
        let (mut removals, mut additions) = (Vec::new(), Vec::new());
        pair_members(olds, news, |name, member| {
            self.limits.check_depth(old.depth + 1)?;
            match member {
                Member::Both(old, new) if Self::can_pair(old, new) => {
                    self.schedule(Key::Name(name), old, new)?;
                }
                Member::Both(_, new) => {
                    removals.push(self.removal(Key::Name(name.clone()))?);
                    additions.push(self.addition(Key::Name(name), new)?);
                }
                Member::Removed => removals.push(self.removal(Key::Name(name))?),
                Member::Added(new) => additions.push(self.addition(Key::Name(name), new)?),
            }
            Ok::<(), ErrorKind>(())
        })?;
        removals.append(&mut additions);
        Ok(removals)
    }

    fn compare_arrays(
        &mut self,
        old: Side<'i, Old>,
        new: Side<'i, New>,
    ) -> Result<Vec<N>, ErrorKind> {
        let mut olds = Elements::of(old, &self.digests);
        let mut news = Elements::of(new, &self.digests);
        if olds.nodes.is_empty() && news.nodes.is_empty() {
            return Ok(Vec::new());
        }
        self.limits.check_depth(old.depth + 1)?;

        // Equal ends are cheaper to compare than to digest. Inside an array that has been digested
        // they are neither: each level would compare the same deep difference again.
        let (mut head, mut tail) = (0, 0);
        if old.digest.is_none() {
            head = self.count_equal(olds.nodes.iter().zip(&news.nodes))?;
            let rest = olds.nodes[head..].iter().rev().zip(news.nodes[head..].iter().rev());
            tail = self.count_equal(rest)?;
        }
        let old_middle = head..olds.nodes.len() - tail;
        let new_middle = head..news.nodes.len() - tail;
        let mut end = (old_middle.len(), new_middle.len());
        let mut pairs = Vec::new();
        if end.0 > 0 && end.1 > 0 {
            let old = self.digest(&mut olds.nodes[old_middle])?;
            let new = self.digest(&mut news.nodes[new_middle])?;
            pairs = align(&self.digests, &old, &new);
        }
        if !N::CAN_INSERT {
            // Elements stay only until one would have to be put before them.
            let stays = |&(kept, &(x, y)): &(usize, &(usize, usize))| {
                y == kept && Self::can_pair(olds.nodes[head + x], news.nodes[head + y])
            };
            pairs.truncate(pairs.iter().enumerate().take_while(stays).count());
            if pairs.len() < end.1 {
                end = (end.0 + tail, end.1 + tail);
            }
        }

        for &(x, y) in &pairs {
            self.schedule(olds.index(head + x).into(), olds.nodes[head + x], news.nodes[head + y])?;
        }
        let (mut removals, mut additions) = (Vec::new(), Vec::new());
        for (removed, added) in gaps(&pairs, end) {
            let start = olds.index(head + removed.start);
            let index = start + additions.len() - removals.len();
            for x in removed {
                removals.push(self.removal(olds.index(head + x).into())?);
            }
            for (index, y) in (index..).zip(added) {
                additions.push(self.addition(index.into(), news.nodes[head + y])?);
            }
        }
        removals.reverse();
        removals.append(&mut additions);
        Ok(removals)
    }

    /// Settles two children now if that is quick, and otherwise has them compared later.
    #[inline]
    fn schedule(
        &mut self,
        key: Key<'doc>,
        old: Side<'i, Old>,
        new: Side<'i, New>,
    ) -> Result<(), ErrorKind> {
        let is_scalar = !old.value.kind().is_container();
        let hash = |digest: Option<usize>| digest.map(|at| self.digests.hash(at));
        let looks_equal = || {
            old.digest.is_some()
                && hash(old.digest) == hash(new.digest)
                && old.ignores_nothing()
                && new.ignores_nothing()
        };
        if (is_scalar || looks_equal()) && self.equal(old, new)? {
            return Ok(());
        }
        // Operations stay in document order, so this one must not pass a sibling that waits.
        if is_scalar && self.pending.len() == self.first_pending {
            let replace = self.at(key, Effect::Replace(self.payload(new)?))?;
            self.done.push(replace);
        } else {
            self.pending.push(Pending::Compare(key, old, new));
        }
        Ok(())
    }

    fn digest<J: JsonLike<'doc>>(
        &mut self,
        nodes: &mut [Side<'i, J>],
    ) -> Result<Vec<usize>, ErrorKind> {
        if nodes.iter().any(|node| node.digest.is_none()) {
            self.digests.add(nodes, &self.limits)?;
        }
        Ok(nodes.iter().filter_map(|node| node.digest).collect())
    }

    fn count_equal<'s>(
        &self,
        pairs: impl Iterator<Item = (&'s Side<'i, Old>, &'s Side<'i, New>)>,
    ) -> Result<usize, ErrorKind>
    where
        'i: 's,
        'doc: 's,
    {
        let mut count = 0;
        for (old, new) in pairs {
            if !self.equal(*old, *new)? {
                break;
            }
            count += 1;
        }
        Ok(count)
    }

    #[inline]
    fn equal(&self, old: Side<'i, Old>, new: Side<'i, New>) -> Result<bool, ErrorKind> {
        self.limits.equal(old.value, new.value, old.depth)
    }

    fn removal(&mut self, key: Key<'doc>) -> Result<N, ErrorKind> {
        self.at(key, Effect::Remove)
    }

    fn addition(&mut self, key: Key<'doc>, new: Side<'i, New>) -> Result<N, ErrorKind> {
        self.at(key, Effect::Add(self.payload(new)?))
    }

    #[inline]
    fn can_pair(old: Side<'i, Old>, new: Side<'i, New>) -> bool {
        N::can_replace(old.value.kind(), new.value.kind())
    }

    fn at(&mut self, key: Key<'doc>, effect: Effect) -> Result<N, ErrorKind> {
        self.keys.push(key);
        let operation = N::new(&self.keys, effect, &mut self.paths);
        self.keys.pop();
        operation
    }

    fn payload(&self, new: Side<'i, New>) -> Result<Payload, ErrorKind> {
        let payload = Payload::copy_of(new.value);
        self.limits.check_depth(new.depth + payload.depth()).map(|()| payload)
    }
}

/// The elements of an array that are not ignored.
struct Elements<'i, J> {
    nodes: Vec<Side<'i, J>>,
    /// For each ignored element, how many of `nodes` come before it.
    ignored: Vec<usize>,
}

impl<'i, 'doc, J: JsonLike<'doc>> Elements<'i, J> {
    fn of(array: Side<'i, J>, digests: &Digests) -> Self {
        let (mut nodes, mut ignored) = (Vec::with_capacity(array.value.child_count()), Vec::new());
        for element in array.elements(digests.first_child(array.digest)) {
            if element.is_ignored() { ignored.push(nodes.len()) } else { nodes.push(element) }
        }
        Self { nodes, ignored }
    }

    /// The index in the array of `nodes[position]`, or the array's length just past the last.
    fn index(&self, position: usize) -> usize {
        position + self.ignored.partition_point(|before| *before <= position)
    }
}
