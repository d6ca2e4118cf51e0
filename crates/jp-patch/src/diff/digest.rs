//! A hash for every node of the elements being aligned, so that arrays inside them need no second
//! pass. Hashes only guide the alignment: a collision makes a patch longer, never wrong.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use jp_pointer::Key;
use jp_value::{JsonLike, Kind, View};

use super::marks::Mark;
use super::side::Side;
use super::tolerance::Tolerance;
use crate::{ErrorKind, Limits};

/// Fixed, so that the same documents always give the same patch.
pub(super) const HASHER: FixedState = FixedState::with_seed(0);

/// Nodes in breadth-first order, so that each one's children are adjacent.
pub(super) struct Digests {
    nodes: Vec<Digest>,
    tolerance: Option<Tolerance>,
    /// One for each node, under a tolerance.
    measures: Vec<Measure>,
}

struct Digest {
    /// Of the value, less its ignored parts. `None` if all of it is ignored.
    hash: Option<u64>,
    /// Of the name, for a member.
    label: u64,
    kind: Kind,
    /// Whether the order of the children counts.
    is_sequence: bool,
    children: Range<usize>,
}

/// What two values have in common if they differ only in numbers, and by little.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Measure {
    /// A hash of all but the numbers.
    pub(super) shape: u64,
    /// Of the numbers, each with a weight of at most one that depends on its place.
    pub(super) sum: f64,
    pub(super) count: f64,
}

impl Digests {
    pub(super) fn new(tolerance: Option<Tolerance>) -> Self {
        Self { nodes: Vec::new(), tolerance, measures: Vec::new() }
    }

    /// Digests `nodes` and all that is in them, and notes where in each.
    pub(super) fn add<'doc, J: JsonLike<'doc>>(
        &mut self,
        nodes: &mut [Side<'_, J>],
        limits: &Limits,
    ) -> Result<(), ErrorKind> {
        let start = self.nodes.len();
        let mut containers = VecDeque::new();
        for node in nodes {
            node.digest = Some(self.nodes.len());
            self.push(0, *node, &mut containers);
        }
        while let Some((at, node)) = containers.pop_front() {
            let first = self.nodes.len();
            if self.nodes[at].kind == Kind::Array {
                node.elements(None).for_each(|child| self.push(0, child, &mut containers));
            } else {
                for (name, child) in node.members(None) {
                    self.push(HASHER.hash_one(name), child, &mut containers);
                }
            }
            if self.nodes.len() > first {
                limits.check_depth(node.depth + 1)?;
            }
            self.nodes[at].children = first..self.nodes.len();
        }
        for at in (start..self.nodes.len()).rev() {
            let Some(own) = self.nodes[at].hash else { continue };
            let features = self.features(at);
            self.nodes[at].hash = Some(if self.nodes[at].is_sequence {
                features.fold(own, |hash, feature| HASHER.hash_one((hash, feature)))
            } else {
                features.fold(own, u64::wrapping_add)
            });
            if self.tolerance.is_some() {
                self.measure_children(at);
            }
        }
        Ok(())
    }

    /// Digests a node by a hash of its text, as if it had no children. Not under a tolerance.
    pub(super) fn add_closed(&mut self, hash: u64, kind: Kind) -> usize {
        let hash = Some(hash);
        self.nodes.push(Digest { hash, label: 0, kind, is_sequence: false, children: 0..0 });
        self.nodes.len() - 1
    }

    fn measure_children(&mut self, at: usize) {
        let mut measure = self.measures[at];
        for (position, child) in self.children(at).enumerate() {
            let Measure { shape, sum, count } = self.measures[child];
            let place = (self.nodes[child].label, self.nodes[at].is_sequence.then_some(position));
            let weight = 0.5 + f64::from(HASHER.hash_one(place).to_le_bytes()[0]) / 512.0;
            measure.shape = measure.shape.wrapping_add(HASHER.hash_one((place, shape)));
            measure.sum += weight * sum;
            measure.count += count;
        }
        self.measures[at] = measure;
    }

    /// Only under a tolerance.
    pub(super) fn measure(&self, at: usize) -> Measure {
        self.measures[at]
    }

    /// The numbers in a node, in an order that is the same for all of its shape. Only under a
    /// tolerance.
    pub(super) fn numbers(&self, at: usize) -> Vec<f64> {
        let (mut numbers, mut pending) = (Vec::new(), vec![at]);
        while let Some(at) = pending.pop() {
            numbers.extend((self.kind(at) == Kind::Number).then(|| self.measures[at].sum));
            let first = pending.len();
            pending.extend(self.children(at).filter(|&child| self.measures[child].count > 0.0));
            if !self.nodes[at].is_sequence {
                pending[first..].sort_by(|&left, &right| {
                    let place = |at: usize| (self.nodes[at].label, self.measures[at].shape);
                    let sums = self.measures[left].sum.total_cmp(&self.measures[right].sum);
                    place(left).cmp(&place(right)).then(sums)
                });
            }
        }
        numbers
    }

    pub(super) fn kind(&self, at: usize) -> Kind {
        self.nodes[at].kind
    }

    /// The hash of what `keys` lead to. No tolerance applies to a number there.
    pub(super) fn hash_below(&self, at: usize, keys: &[Key<'_>]) -> Option<u64> {
        let at = keys.iter().try_fold(at, |at, key| match (key, self.kind(at)) {
            (Key::Name(name), Kind::Object) => {
                let label = HASHER.hash_one(name);
                self.children(at).find(|&child| self.nodes[child].label == label)
            }
            (Key::Index(index), Kind::Array) => self.children(at).nth(*index),
            _ => None,
        })?;
        Some(self.hash(at) ^ self.measures.get(at).map_or(0, |it| (it.sum + 0.0).to_bits()))
    }

    /// The hashes of each child's name and value, sorted.
    pub(super) fn profile(&self, at: usize) -> Vec<(u64, u64)> {
        let mut profile: Vec<_> =
            self.children(at).map(|child| (self.nodes[child].label, self.hash(child))).collect();
        profile.sort_unstable();
        profile
    }

    /// Those that are not ignored.
    fn children(&self, at: usize) -> impl Iterator<Item = usize> {
        self.nodes[at].children.clone().filter(|&child| self.nodes[child].hash.is_some())
    }

    pub(super) fn hash(&self, at: usize) -> u64 {
        self.nodes[at].hash.unwrap_or_default()
    }

    pub(super) fn first_child(&self, at: Option<usize>) -> Option<usize> {
        at.map(|at| self.nodes[at].children.start)
    }

    /// A hash for each child that covers its name and value.
    pub(super) fn features(&self, at: usize) -> impl Iterator<Item = u64> {
        let children = self.nodes[self.nodes[at].children.clone()].iter();
        children.filter_map(|child| Some(HASHER.hash_one((child.label, child.hash?))))
    }

    /// Hashes a node without its children, and adds it to `containers` if it may have some.
    #[inline]
    fn push<'i, 'doc, J: JsonLike<'doc>>(
        &mut self,
        label: u64,
        node: Side<'i, J>,
        containers: &mut VecDeque<(usize, Side<'i, J>)>,
    ) {
        let kind = node.value.kind();
        let hash = (!node.is_ignored()).then(|| match node.value.view() {
            View::Bool(value) => HASHER.hash_one((kind, value)),
            View::Number(value) => match self.tolerance {
                Some(tolerance) => HASHER.hash_one((kind, tolerance.cell(value.to_f64()))),
                None => HASHER.hash_one((kind, value, value.as_i64())),
            },
            View::String(value) => HASHER.hash_one((kind, value)),
            View::Null | View::Array(_) | View::Object(_) => HASHER.hash_one(kind),
        });
        if self.tolerance.is_some() {
            self.measures.push(match node.value.as_number() {
                // Sums stay finite.
                Some(it) => Measure { shape: 0, sum: it.to_f64().clamp(-1e290, 1e290), count: 1.0 },
                None => Measure { shape: hash.unwrap_or_default(), sum: 0.0, count: 0.0 },
            });
        }
        let is_sequence = kind == Kind::Array && node.mark() != Some(Mark::Unordered);
        self.nodes.push(Digest { hash, label, kind, is_sequence, children: 0..0 });
        if hash.is_some() && kind.is_container() {
            containers.push_back((self.nodes.len() - 1, node));
        }
    }
}
