//! A hash for every node of the elements being aligned, so that arrays inside them need no second
//! pass. Hashes only guide the alignment: a collision makes a patch longer, never wrong.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use jp_value::{JsonLike, Kind, View};

use super::side::Side;
use crate::{ErrorKind, Limits};

/// Fixed, so that the same documents always give the same patch.
const HASHER: FixedState = FixedState::with_seed(0);

/// Nodes in breadth-first order, so that each one's children are adjacent.
#[derive(Default)]
pub(super) struct Digests(Vec<Digest>);

struct Digest {
    /// Of the value, less its ignored parts. `None` if all of it is ignored.
    hash: Option<u64>,
    /// Of the name, for a member.
    label: u64,
    is_array: bool,
    children: Range<usize>,
}

impl Digests {
    /// Digests `nodes` and all that is in them, and notes where in each.
    pub(super) fn add<'doc, J: JsonLike<'doc>>(
        &mut self,
        nodes: &mut [Side<'_, J>],
        limits: &Limits,
    ) -> Result<(), ErrorKind> {
        let start = self.0.len();
        let mut containers = VecDeque::new();
        for node in nodes {
            node.digest = Some(self.0.len());
            containers.extend(self.push(0, *node));
        }
        while let Some((at, node)) = containers.pop_front() {
            let first = self.0.len();
            if self.0[at].is_array {
                node.elements(None).for_each(|child| containers.extend(self.push(0, child)));
            } else {
                for (name, child) in node.members(None) {
                    containers.extend(self.push(HASHER.hash_one(name), child));
                }
            }
            if self.0.len() > first {
                limits.check_depth(node.depth + 1)?;
            }
            self.0[at].children = first..self.0.len();
        }
        for at in (start..self.0.len()).rev() {
            let Some(own) = self.0[at].hash else { continue };
            let features = self.features(at);
            self.0[at].hash = Some(if self.0[at].is_array {
                features.fold(own, |hash, feature| HASHER.hash_one((hash, feature)))
            } else {
                features.fold(own, u64::wrapping_add)
            });
        }
        Ok(())
    }

    pub(super) fn hash(&self, at: usize) -> u64 {
        self.0[at].hash.unwrap_or_default()
    }

    pub(super) fn first_child(&self, at: Option<usize>) -> Option<usize> {
        at.map(|at| self.0[at].children.start)
    }

    /// A hash for each child that covers its name and value.
    pub(super) fn features(&self, at: usize) -> impl Iterator<Item = u64> {
        let children = self.0[self.0[at].children.clone()].iter();
        children.filter_map(|child| Some(HASHER.hash_one((child.label, child.hash?))))
    }

    /// Hashes a node without its children, and returns it if it may have some.
    #[inline]
    fn push<'i, 'doc, J: JsonLike<'doc>>(
        &mut self,
        label: u64,
        node: Side<'i, J>,
    ) -> Option<(usize, Side<'i, J>)> {
        let kind = node.value.kind();
        let hash = (!node.is_ignored()).then(|| match node.value.view() {
            View::Bool(value) => HASHER.hash_one((kind, value)),
            View::Number(value) => HASHER.hash_one((kind, value, value.as_i64())),
            View::String(value) => HASHER.hash_one((kind, value)),
            View::Null | View::Array(_) | View::Object(_) => HASHER.hash_one(kind),
        });
        self.0.push(Digest { hash, label, is_array: kind == Kind::Array, children: 0..0 });
        (hash.is_some() && kind.is_container()).then(|| (self.0.len() - 1, node))
    }
}
