//! Pairing the elements of two arrays by the members that identify them.
//!
//! With the keys `name` and `port`, the elements of `[{"port": 80}, {"port": 443}]` go by `port`,
//! the first key that all of them have. Those of `[{"name": "a", "port": 1}, {"name": "a", "port":
//! 2}]` go by both, since `name` alone does not tell them apart.

use std::hash::{Hash, Hasher};

use foldhash::HashMap;
use foldhash::fast::RandomState;
use jp_layout::LeanSort;
use jp_pointer::Key;
use jp_value::{JsonLike, fingerprint};

use crate::{Payload, PayloadNode};

/// What the elements of a merge patch's array do to the target's.
pub(super) struct Pairing<'a, J> {
    /// The keys that were used, in which paired elements agree.
    pub(super) keys: Vec<&'a str>,
    /// An index of the target, what merges into that element, and the element.
    pub(super) pairs: Vec<(Key<'a>, PayloadNode<'a>, J)>,
    pub(super) new: Vec<PayloadNode<'a>>,
}

/// Whether some element of `patch` has one of the keys.
pub(super) fn applies(keys: &[String], patch: PayloadNode<'_>) -> bool {
    keys.iter().any(|key| elements(patch).any(|element| element.member(key).is_some()))
}

pub(super) fn pair<'a, 'doc, J: JsonLike<'doc>>(
    keys: &'a [String],
    patch: PayloadNode<'a>,
    target: J,
) -> Pairing<'a, J> {
    let (news, olds): (Vec<_>, Vec<_>) = (elements(patch).collect(), elements(target).collect());
    let all = || keys.iter().map(String::as_str);
    let mut keys: Vec<_> =
        all().filter(|key| news.iter().all(|new| new.member(key).is_some())).collect();
    let fewest = if keys.is_empty() {
        keys.extend(all());
        keys.len()
    } else {
        1
    };

    let hasher = RandomState::default();
    let mut count = fewest;
    let groups = loop {
        let groups = group(&keys[..count], &news, &olds, &hasher);
        if count == keys.len() || groups.iter().all(|[news, olds]| news.len().max(olds.len()) < 2) {
            break groups;
        }
        count += 1;
    };
    keys.truncate(count);

    // Where the keys still repeat, copies pair in order, and the patch's last serves the rest.
    let (mut pairs, mut added) = (Vec::new(), Vec::new());
    for [in_patch, in_target] in groups {
        added.extend(in_patch.iter().skip(in_target.len()));
        if keys.iter().any(|key| news[in_patch[0]].member(key).is_some()) {
            let partner = |copy: usize| news[in_patch[copy.min(in_patch.len() - 1)]];
            let copies = in_target.iter().enumerate();
            pairs.extend(
                copies.map(|(copy, &index)| (Key::Index(index), partner(copy), olds[index])),
            );
        }
    }
    pairs.lean_sort_by_key(|(key, ..)| key.as_index());
    added.sort_unstable();
    Pairing { keys, pairs, new: added.into_iter().map(|index: usize| news[index]).collect() }
}

/// For each identity in the patch, the indices at which the patch and the target have it.
fn group<'doc>(
    keys: &[&str],
    news: &[PayloadNode<'_>],
    olds: &[impl JsonLike<'doc>],
    hasher: &RandomState,
) -> Vec<[Vec<usize>; 2]> {
    let mut groups = HashMap::<Identity, [Vec<usize>; 2]>::default();
    for (index, new) in news.iter().enumerate() {
        groups.entry(Identity::of(*new, keys, hasher)).or_default()[0].push(index);
    }
    for (index, old) in olds.iter().enumerate() {
        if let Some([_, in_target]) = groups.get_mut(&Identity::of(*old, keys, hasher)) {
            in_target.push(index);
        }
    }
    groups.into_values().collect()
}

/// An element's value for each key, and if it has none of them, the whole element.
#[derive(PartialEq)]
struct Identity(Vec<Option<(u64, Payload)>>);

impl Identity {
    fn of<'doc, J: JsonLike<'doc>>(element: J, keys: &[&str], hasher: &RandomState) -> Self {
        let part = |value: J| (fingerprint(value, hasher), Payload::copy_of(value));
        let mut parts: Vec<_> = keys.iter().map(|key| Some(part(element.member(key)?.1))).collect();
        if parts.iter().all(Option::is_none) {
            parts.push(Some(part(element)));
        }
        Self(parts)
    }
}

impl Eq for Identity {}

impl Hash for Identity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|part| part.as_ref().map(|(hash, _)| hash).hash(state));
    }
}

fn elements<'doc, J: JsonLike<'doc>>(array: J) -> impl Iterator<Item = J> {
    array.elements().into_iter().flatten()
}
