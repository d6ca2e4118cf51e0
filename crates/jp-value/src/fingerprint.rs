//! A hash that agrees with equality.

use std::hash::BuildHasher;

use smallvec::{SmallVec, smallvec};

use crate::{JsonLike, View, distinct_members};

/// A hash of a whole value. Values that are [`equal`](crate::equal) have the same fingerprint under
/// one `hasher`, whatever their document types. Does not recurse.
pub fn fingerprint<'doc, J: JsonLike<'doc>>(value: J, hasher: &impl BuildHasher) -> u64 {
    // Each node is hashed with its location and the hashes are added, so order does not count.
    let mut sum = 0_u64;
    let mut pending: SmallVec<[(J, u64); 16]> = smallvec![(value, 0)];
    while let Some((node, location)) = pending.pop() {
        let own = (location, node.kind());
        let member = |name: &str, value| (value, hasher.hash_one((own, name)));
        sum = sum.wrapping_add(match node.view() {
            View::Null => hasher.hash_one(own),
            View::Bool(value) => hasher.hash_one((own, value)),
            View::Number(value) => hasher.hash_one((own, value)),
            View::String(value) => hasher.hash_one((own, value)),
            View::Array(elements) => {
                let element = |(index, value)| (value, hasher.hash_one((own, index)));
                pending.extend(elements.enumerate().map(element));
                hasher.hash_one(own)
            }
            View::Object(_) if J::MAY_REPEAT_NAMES => {
                let members = distinct_members(node);
                pending.extend(members.iter().map(|(name, value)| member(name, *value)));
                hasher.hash_one(own)
            }
            View::Object(members) => {
                pending.extend(members.map(|(name, value)| member(&name.into(), value)));
                hasher.hash_one(own)
            }
        });
    }
    sum
}
