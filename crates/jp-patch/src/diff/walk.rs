//! Walking both documents and writing the operations.
//!
//! What happens inside a container's children comes before its own removals and insertions. So all
//! paths, but for the indices of insertions and moves, refer to the old document.

use jp_pointer::Key;
use jp_value::{JsonLike, Kind};

use super::difference::{Difference, Effect};
use super::pairing::{List, Pairer};
use super::rearrange::{Step, rearrange};
use super::side::{Elements, Member, Side, pair_members};
use crate::ErrorKind;
use crate::limits::PathBudget;

/// The operations that turn `old` into `new`, with paths that start there.
pub(super) fn operations<'doc, N: Difference<'doc>, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
    old: Side<'_, Old>,
    new: Side<'_, New>,
    pairer: &mut Pairer<'_>,
) -> Result<Vec<N>, ErrorKind> {
    let mut walk = Walk {
        paths: PathBudget::new(pairer.limits),
        pairer,
        keys: Vec::new(),
        pending: Vec::new(),
        first_pending: 0,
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

struct Walk<'p, 'r, 'i, 'doc, N, Old, New> {
    pairer: &'p mut Pairer<'r>,
    paths: PathBudget,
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
    Walk<'_, '_, 'i, 'doc, N, Old, New>
{
    fn compare(&mut self, old: Side<'i, Old>, new: Side<'i, New>) -> Result<(), ErrorKind> {
        self.first_pending = self.pending.len();
        let own = match self.pairer.shared_kind(old.value, new.value) {
            Some(Kind::Object) => self.compare_objects(old, new)?,
            Some(_) => self.compare_arrays(old, new)?,
            None if self.pairer.is_settled(old, new)? => return Ok(()),
            None => vec![N::new(
                &self.keys,
                Effect::Replace(self.pairer.payload(new)?),
                &mut self.paths,
            )?],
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
        let olds = old.members(self.pairer.digests.first_child(old.digest));
        let news = new.members(self.pairer.digests.first_child(new.digest));
        let (mut removals, mut additions) = (Vec::new(), Vec::new());
        pair_members(olds, news, |name, member| {
            self.pairer.limits.check_depth(old.depth + 1)?;
            match member {
                Member::Both(old, new) if Self::can_pair(old, new) => {
                    self.schedule(Key::Name(name), old, new)?;
                }
                Member::Both(_, new) => {
                    removals.push(self.removal(Key::Name(name.clone()))?);
                    additions.push(self.addition(Key::Name(name), new)?);
                }
                Member::Removed(_) => removals.push(self.removal(Key::Name(name))?),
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
        let mut olds = Elements::of(old, &self.pairer.digests);
        let mut news = Elements::of(new, &self.pairer.digests);
        let mut pairing = self.pairer.pair(&mut olds.nodes, &mut news.nodes, List::of(old, new))?;
        if !N::CAN_INSERT {
            let can_pair = |(x, y)| Self::can_pair(olds.nodes[x], news.nodes[y]);
            pairing.only_appending((olds.nodes.len(), news.nodes.len()), can_pair);
        }
        for &(x, y) in pairing.kept.iter().chain(&pairing.moved) {
            self.schedule(olds.index(x).into(), olds.nodes[x], news.nodes[y])?;
        }
        let removed = pairing.removed();
        let steps = rearrange(&removed, pairing.arrivals(), |x| olds.index(x)).into_iter();
        steps
            .map(|step| match step {
                Step::Remove(index) => self.removal(index.into()),
                Step::Add(index, y) => self.addition(index.into(), news.nodes[y]),
                Step::Move { from, to } => self.at(to.into(), Effect::Move(from)),
            })
            .collect()
    }

    /// Settles two children now if that is quick, and otherwise has them compared later.
    #[inline]
    fn schedule(
        &mut self,
        key: Key<'doc>,
        old: Side<'i, Old>,
        new: Side<'i, New>,
    ) -> Result<(), ErrorKind> {
        if self.pairer.is_settled(old, new)? {
            return Ok(());
        }
        let is_scalar = !old.value.kind().is_container();
        // Operations stay in document order, so this one must not pass a sibling that waits.
        if is_scalar && self.pending.len() == self.first_pending {
            let replace = self.at(key, Effect::Replace(self.pairer.payload(new)?))?;
            self.done.push(replace);
        } else {
            self.pending.push(Pending::Compare(key, old, new));
        }
        Ok(())
    }

    fn removal(&mut self, key: Key<'doc>) -> Result<N, ErrorKind> {
        self.at(key, Effect::Remove)
    }

    fn addition(&mut self, key: Key<'doc>, new: Side<'i, New>) -> Result<N, ErrorKind> {
        self.at(key, Effect::Add(self.pairer.payload(new)?))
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
}
