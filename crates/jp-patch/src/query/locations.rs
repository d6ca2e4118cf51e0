//! Locations that share their prefixes, so that a match costs the same at any depth.

use foldhash::HashMap;
use jp_pointer::{Key, NormalizedPath};

/// A member or element of one of the containers of a [`Locations`], whether or not it exists.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Location<'doc> {
    pub(super) container: usize,
    pub(super) key: Key<'doc>,
}

impl Location<'_> {
    /// The document, as the only element of an imagined container.
    pub(super) const ROOT: Self = Self { container: 0, key: Key::Index(0) };

    pub(super) fn into_owned(self) -> Location<'static> {
        Location { container: self.container, key: self.key.into_owned() }
    }
}

/// The containers that have been entered, numbered with each after the one around it.
#[derive(Debug)]
pub(super) struct Locations<'doc> {
    containers: Vec<Container<'doc>>,
    numbers: HashMap<Location<'doc>, usize>,
}

#[derive(Debug)]
struct Container<'doc> {
    location: Location<'doc>,
    /// Of its children.
    depth: usize,
    has_inner: bool,
}

impl<'doc> Locations<'doc> {
    pub(super) fn new() -> Self {
        let imagined = Container { location: Location::ROOT, depth: 0, has_inner: false };
        Self { containers: vec![imagined], numbers: HashMap::default() }
    }

    /// The number of the container at `location`.
    pub(super) fn enter(&mut self, location: Location<'doc>) -> usize {
        *self.numbers.entry(location).or_insert_with_key(|location| {
            let outer = &mut self.containers[location.container];
            outer.has_inner = true;
            let depth = outer.depth + 1;
            self.containers.push(Container { location: location.clone(), depth, has_inner: false });
            self.containers.len() - 1
        })
    }

    /// Where `keys` lead from `start`.
    pub(super) fn below(
        &mut self,
        start: Location<'doc>,
        keys: impl IntoIterator<Item = Key<'doc>>,
    ) -> Location<'doc> {
        keys.into_iter()
            .fold(start, |location, key| Location { container: self.enter(location), key })
    }

    /// The number of the container at `location`, if it has been entered.
    #[inline]
    pub(super) fn entered(&self, location: &Location<'doc>) -> Option<usize> {
        self.containers[location.container]
            .has_inner
            .then(|| self.numbers.get(location).copied())?
    }

    #[inline]
    pub(super) fn depth(&self, location: &Location<'_>) -> usize {
        self.containers[location.container].depth
    }

    /// Where the container of `location` is, unless `location` is the root.
    pub(super) fn parent(&self, location: &Location<'_>) -> Option<&Location<'doc>> {
        (location.container > 0).then(|| &self.containers[location.container].location)
    }

    pub(super) fn path(&self, location: &Location<'doc>) -> NormalizedPath<'doc> {
        self.keys_after(location, 0).into()
    }

    /// The keys of the path to `location`, less the first `depth`.
    pub(super) fn keys_after(&self, location: &Location<'doc>, depth: usize) -> Vec<Key<'doc>> {
        let upwards = std::iter::successors(Some(location), |location| self.parent(location));
        let mut keys: Vec<_> = upwards
            .take(self.depth(location) - depth)
            .map(|location| location.key.clone())
            .collect();
        keys.reverse();
        keys
    }

    /// Something for each container, by number, that `inherit` works out from that of the container
    /// around it, its own number and its location.
    pub(super) fn pass_down<T: Copy>(
        &self,
        outermost: T,
        mut inherit: impl FnMut(T, usize, &Location<'doc>) -> T,
    ) -> Vec<T> {
        let mut all = vec![outermost];
        for (number, Container { location, .. }) in self.containers.iter().enumerate().skip(1) {
            all.push(inherit(all[location.container], number, location));
        }
        all
    }

    pub(super) fn into_owned(self) -> Locations<'static> {
        let mut owned = Locations::new();
        for container in self.containers.into_iter().skip(1) {
            owned.enter(container.location.into_owned());
        }
        owned
    }
}
