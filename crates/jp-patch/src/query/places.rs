//! Locations that share their prefixes, so that a match costs the same at any depth.

use foldhash::HashMap;
use jp_pointer::{Key, NormalizedPath};

/// A member or element of one of the containers of a [`Places`], whether or not it exists.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place<'doc> {
    pub(super) container: usize,
    pub(super) key: Key<'doc>,
}

impl Place<'_> {
    /// The document, as the only element of an imagined container.
    pub(super) const ROOT: Self = Self { container: 0, key: Key::Index(0) };

    pub(super) fn into_owned(self) -> Place<'static> {
        Place { container: self.container, key: self.key.into_owned() }
    }
}

/// The containers that have been entered, numbered with each after the one around it.
#[derive(Debug)]
pub(super) struct Places<'doc> {
    containers: Vec<Container<'doc>>,
    numbers: HashMap<Place<'doc>, usize>,
}

#[derive(Debug)]
struct Container<'doc> {
    place: Place<'doc>,
    /// Of its children.
    depth: usize,
    has_inner: bool,
}

impl<'doc> Places<'doc> {
    pub(super) fn new() -> Self {
        let imagined = Container { place: Place::ROOT, depth: 0, has_inner: false };
        Self { containers: vec![imagined], numbers: HashMap::default() }
    }

    /// The number of the container at `place`.
    pub(super) fn enter(&mut self, place: Place<'doc>) -> usize {
        *self.numbers.entry(place).or_insert_with_key(|place| {
            let outer = &mut self.containers[place.container];
            outer.has_inner = true;
            let depth = outer.depth + 1;
            self.containers.push(Container { place: place.clone(), depth, has_inner: false });
            self.containers.len() - 1
        })
    }

    /// Where `keys` lead from `start`.
    pub(super) fn below(
        &mut self,
        start: Place<'doc>,
        keys: impl IntoIterator<Item = Key<'doc>>,
    ) -> Place<'doc> {
        keys.into_iter().fold(start, |place, key| Place { container: self.enter(place), key })
    }

    /// The number of the container at `place`, if it has been entered.
    #[inline]
    pub(super) fn entered(&self, place: &Place<'doc>) -> Option<usize> {
        self.containers[place.container].has_inner.then(|| self.numbers.get(place).copied())?
    }

    #[inline]
    pub(super) fn depth(&self, place: &Place<'_>) -> usize {
        self.containers[place.container].depth
    }

    /// Where the container of `place` is, unless `place` is the root.
    pub(super) fn parent(&self, place: &Place<'_>) -> Option<&Place<'doc>> {
        (place.container > 0).then(|| &self.containers[place.container].place)
    }

    pub(super) fn path(&self, place: &Place<'doc>) -> NormalizedPath<'doc> {
        self.keys_after(place, 0).into()
    }

    /// The keys of the path to `place`, less the first `depth`.
    pub(super) fn keys_after(&self, place: &Place<'doc>, depth: usize) -> Vec<Key<'doc>> {
        let upwards = std::iter::successors(Some(place), |place| self.parent(place));
        let mut keys: Vec<_> =
            upwards.take(self.depth(place) - depth).map(|place| place.key.clone()).collect();
        keys.reverse();
        keys
    }

    /// Something for each container, by number, that `inherit` works out from that of the container
    /// around it, its own number and its place.
    pub(super) fn pass_down<T: Copy>(
        &self,
        outermost: T,
        mut inherit: impl FnMut(T, usize, &Place<'doc>) -> T,
    ) -> Vec<T> {
        let mut all = vec![outermost];
        for (number, Container { place, .. }) in self.containers.iter().enumerate().skip(1) {
            all.push(inherit(all[place.container], number, place));
        }
        all
    }

    pub(super) fn into_owned(self) -> Places<'static> {
        let mut owned = Places::new();
        for container in self.containers.into_iter().skip(1) {
            owned.enter(container.place.into_owned());
        }
        owned
    }
}
