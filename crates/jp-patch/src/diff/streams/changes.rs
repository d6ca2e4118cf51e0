//! The changes from one stream to another, as a person would list them.

use jp_pointer::Key;
use jp_value::{JsonLike, Kind};

use super::trail::{Place, Trail};
use super::{IN_ANY_ORDER, Streams, documents};
use crate::diff::pairing::{List, Manner, Pairer, Pairing};
use crate::diff::side::{Elements, Member, Side, pair_members};
use crate::limits::PathBudget;
use crate::members::ByName;
use crate::{Error, ErrorKind};

/// A document that is in one stream only, or that differs between the two.
#[derive(Debug)]
pub struct DocumentChanges<Old, New> {
    /// Its index in the old stream.
    pub old: Option<usize>,
    /// Its index in the new stream.
    pub new: Option<usize>,
    /// In the order of the document. There is at least one.
    pub changes: Vec<Changed<Old, New>>,
}

/// A value that was added, removed, replaced or moved.
#[derive(Debug)]
pub struct Changed<Old, New> {
    /// A query that selects the new value, or the old one if there is none.
    pub path: String,
    /// Unless it was added.
    pub old: Option<Old>,
    /// Unless it was removed.
    pub new: Option<New>,
    /// The old and the new index of an element that moved. Changes within it are listed apart.
    pub moved: Option<(usize, usize)>,
}

impl Streams<'_> {
    /// What differs, whatever the order of the documents.
    ///
    /// # Errors
    ///
    /// If a query fails, or the documents pass a limit.
    #[inline(never)]
    pub fn changes<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>>(
        &self,
        olds: &[Old],
        news: &[New],
    ) -> Result<Vec<DocumentChanges<Old, New>>, Error> {
        let (olds, news) = (self.sources(olds)?, self.sources(news)?);
        let (mut olds, mut news) = (documents(&olds), documents(&news));
        let mut walk = Walk {
            pairer: self.pairer(Manner::Wary),
            trail: Trail::new(&self.rules.keys),
            paths: PathBudget::new(self.comparison.limits),
        };
        let mut all = Vec::new();
        for root in walk.elements(&mut olds, &mut news, IN_ANY_ORDER)? {
            let old = root.place.old.as_ref().and_then(|(key, _)| key.as_index());
            let new = root.place.new.as_ref().and_then(|(key, _)| key.as_index());
            let changes = walk.document(root)?;
            all.extend((!changes.is_empty()).then_some(DocumentChanges { old, new, changes }));
        }
        Ok(all)
    }
}

struct Walk<'r, 'doc, Old, New> {
    pairer: Pairer<'r>,
    trail: Trail<'r, 'doc, Old, New>,
    paths: PathBudget,
}

/// A child that may have changed.
struct Suspect<'i, 'doc, Old, New> {
    place: Place<'doc, Side<'i, Old>, Side<'i, New>>,
    is_moved: bool,
}

impl<'i, 'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Walk<'_, 'doc, Old, New> {
    fn document(
        &mut self,
        root: Suspect<'i, 'doc, Old, New>,
    ) -> Result<Vec<Changed<Old, New>>, ErrorKind> {
        let (mut changes, mut pending) = (Vec::new(), vec![(0, root)]);
        while let Some((depth, Suspect { place, is_moved })) = pending.pop() {
            self.pairer.limits.check_depth(depth)?;
            let (old, new) = (place.old.as_ref().map(|it| it.1), place.new.as_ref().map(|it| it.1));
            let indices = || place.old.as_ref()?.0.as_index().zip(place.new.as_ref()?.0.as_index());
            let moved = indices().filter(|_| is_moved);
            let place = Place {
                old: place.old.map(|(key, side)| (key, side.value)),
                new: place.new.map(|(key, side)| (key, side.value)),
            };
            self.trail.enter(depth, place);
            if moved.is_some() {
                changes.push(self.change(old, new, moved)?);
            }
            let Some((old, new)) = old.zip(new) else {
                changes.push(self.change(old, new, None)?);
                continue;
            };
            let children = match self.pairer.shared_kind(old.value, new.value) {
                Some(Kind::Object) => self.members(old, new)?,
                Some(_) => {
                    let mut olds = Elements::of(old, &self.pairer.digests);
                    let mut news = Elements::of(new, &self.pairer.digests);
                    self.elements(&mut olds, &mut news, List::of(old, new))?
                }
                None if self.pairer.is_settled(old, new)? => continue,
                None => {
                    changes.push(self.change(Some(old), Some(new), None)?);
                    continue;
                }
            };
            pending.extend(children.into_iter().rev().map(|child| (depth + 1, child)));
        }
        Ok(changes)
    }

    fn members(
        &self,
        old: Side<'i, Old>,
        new: Side<'i, New>,
    ) -> Result<Vec<Suspect<'i, 'doc, Old, New>>, ErrorKind> {
        let olds = old.members(self.pairer.digests.first_child(old.digest));
        let news = new.members(self.pairer.digests.first_child(new.digest));
        let mut suspects = Vec::new();
        pair_members(olds, news, |name, member| {
            let (old, new) = match member {
                Member::Both(old, new) if self.pairer.is_settled(old, new)? => return Ok(()),
                Member::Both(old, new) => (Some(old), Some(new)),
                Member::Removed(old) => (Some(old), None),
                Member::Added(new) => (None, Some(new)),
            };
            let old = old.map(|old| (Key::Name(name.clone()), old));
            let place = Place { old, new: new.map(|new| (Key::Name(name), new)) };
            suspects.push(Suspect { place, is_moved: false });
            Ok::<(), ErrorKind>(())
        })?;
        if suspects.len() > 1 && suspects.last().is_some_and(|it| it.place.new.is_none()) {
            let ranks = ranks(old.value, new.value);
            suspects.sort_by_cached_key(|Suspect { place, .. }| {
                let key = place.new.as_ref().map(|it| &it.0).or(place.old.as_ref().map(|it| &it.0));
                ranks.get(key?.as_name()?).copied()
            });
        }
        Ok(suspects)
    }

    fn elements(
        &mut self,
        olds: &mut Elements<'i, Old>,
        news: &mut Elements<'i, New>,
        list: List,
    ) -> Result<Vec<Suspect<'i, 'doc, Old, New>>, ErrorKind> {
        let pairing = self.pairer.pair(&mut olds.nodes, &mut news.nodes, list)?;
        let mut suspects = Vec::new();
        for (x, y, is_moved) in in_reading_order(&pairing) {
            let old = x.map(|x| (olds.index(x).into(), olds.nodes[x]));
            let new = y.map(|y| (news.index(y).into(), news.nodes[y]));
            match old.as_ref().zip(new.as_ref()) {
                Some((old, new)) if !is_moved && self.pairer.is_settled(old.1, new.1)? => {}
                _ => suspects.push(Suspect { place: Place { old, new }, is_moved }),
            }
        }
        Ok(suspects)
    }

    fn change(
        &mut self,
        old: Option<Side<'i, Old>>,
        new: Option<Side<'i, New>>,
        moved: Option<(usize, usize)>,
    ) -> Result<Changed<Old, New>, ErrorKind> {
        let path = self.trail.query();
        self.paths.spend_bytes(path.len())?;
        Ok(Changed { path, old: old.map(|it| it.value), new: new.map(|it| it.value), moved })
    }
}

/// Numbers the names of two objects in the new order. One that was removed has the number of the member
/// that it followed.
fn ranks<'doc>(old: impl JsonLike<'doc>, new: impl JsonLike<'doc>) -> ByName<'doc, usize> {
    let news = new.members().into_iter().flatten().map(|(name, _)| name.into());
    let (mut ranks, mut previous) = (news.zip(1..).collect::<ByName<'_, _>>(), 0);
    for (name, _) in old.members().into_iter().flatten() {
        previous = *ranks.entry(name.into()).or_insert(previous);
    }
    ranks
}

/// The old and new position of each element, and whether it has moved. They are in the new order,
/// and those that were removed follow the element that they followed.
fn in_reading_order(pairing: &Pairing) -> Vec<(Option<usize>, Option<usize>, bool)> {
    let (mut all, mut removed) = (Vec::new(), pairing.removed().into_iter().peekable());
    let mut next = pairing.olds.start;
    for (y, origin) in pairing.news.clone().zip(pairing.origins()) {
        next = origin.filter(|(_, is_moved)| !is_moved).map_or(next, |(x, _)| x);
        while let Some(x) = removed.next_if(|&x| x <= next) {
            all.push((Some(x), None, false));
            next += usize::from(x == next);
        }
        all.push((origin.map(|(x, _)| x), Some(y), origin.is_some_and(|(_, is_moved)| is_moved)));
        next += usize::from(origin == Some((next, false)));
    }
    all.extend(removed.map(|x| (Some(x), None, false)));
    all
}
