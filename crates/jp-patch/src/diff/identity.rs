//! What each element is known by: the caller's keys, or else a member such as `name`.

use std::hash::BuildHasher;

use foldhash::HashSet;
use jp_pointer::{Key, NormalizedPath};

use super::digest::{Digests, HASHER};

/// The members that people give an element to tell it from the others, the surest first.
pub(super) const CUSTOMARY: [&str; 9] =
    ["id", "name", "key", "uid", "uuid", "Id", "ID", "Name", "Key"];

/// For each old element and each new one, a hash of its identity if it has one.
pub(super) struct Identities {
    pub(super) of: [Vec<Option<u64>>; 2],
    pub(super) source: IdentitySource,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum IdentitySource {
    Keys,
    /// The kind, namespace and name of a Kubernetes resource.
    Resource,
    Custom,
}

impl Identities {
    /// Unless no element has any of the keys.
    pub(super) fn by_keys(
        digests: &Digests,
        sides: [&[usize]; 2],
        keys: &[NormalizedPath<'_>],
    ) -> Option<Self> {
        let all = || sides.into_iter().flatten();
        let is_in_all = |key: &&[Key<'_>]| all().all(|&at| digests.hash_below(at, key).is_some());
        let keys: Vec<_> = keys.iter().map(NormalizedPath::keys).collect();
        let shared: Vec<_> = keys.iter().copied().filter(is_in_all).collect();
        let by = |keys: &[&[Key<'_>]]| {
            Self::new(sides, IdentitySource::Keys, |at| {
                let parts = keys.iter().map(|key| digests.hash_below(at, key));
                let hash = parts.clone().fold(0, |hash, part| HASHER.hash_one((hash, part)));
                parts.flatten().next().map(|_| hash)
            })
        };
        let distinct = (1..shared.len()).map(|count| by(&shared[..count])).find(Self::are_distinct);
        distinct.or_else(|| by(if shared.is_empty() { &keys } else { &shared }).if_any())
    }

    /// Unless no document is a Kubernetes resource.
    pub(super) fn of_resources(digests: &Digests, sides: [&[usize]; 2]) -> Option<Self> {
        let identity = |at| {
            let metadata = |name: &str| digests.hash_below(at, &["metadata".into(), name.into()]);
            let kind = digests.hash_below(at, &["kind".into()])?;
            Some(HASHER.hash_one((kind, metadata("name")?, metadata("namespace"))))
        };
        Self::new(sides, IdentitySource::Resource, identity).if_any()
    }

    /// By the first customary member that all elements have, or else that most have.
    pub(super) fn by_custom(digests: &Digests, sides: [&[usize]; 2]) -> Self {
        let mut best = (0, Self::new(sides, IdentitySource::Custom, |_| None));
        for name in CUSTOMARY {
            if best.0 == sides[0].len() + sides[1].len() {
                break;
            }
            let key = [name.into()];
            let found = Self::new(sides, IdentitySource::Custom, |at| digests.hash_below(at, &key));
            let count = found.of.iter().flatten().flatten().count();
            if count > best.0 {
                best = (count, found);
            }
        }
        best.1
    }

    fn new(
        sides: [&[usize]; 2],
        source: IdentitySource,
        of: impl Fn(usize) -> Option<u64>,
    ) -> Self {
        Self { of: sides.map(|side| side.iter().map(|&at| of(at)).collect()), source }
    }

    fn if_any(self) -> Option<Self> {
        self.of.iter().flatten().any(Option::is_some).then_some(self)
    }

    fn are_distinct(&self) -> bool {
        self.of.iter().all(|side| side.iter().collect::<HashSet<_>>().len() == side.len())
    }
}
