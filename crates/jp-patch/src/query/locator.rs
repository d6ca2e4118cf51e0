//! Finding the location of a node.

use foldhash::{HashMap, HashSet};
use jp_eval::Node;
use jp_value::JsonLike;

use super::locations::{Location, Locations};
use crate::members::ByName;

/// Looks at each container once, however many matches it holds. Nodes go by their identity.
#[derive(Debug)]
pub(super) struct Locator<'doc> {
    pub(super) locations: Locations<'doc>,
    /// The number of each container seen, or `None` within a shadowed member.
    seen: HashMap<usize, Option<usize>>,
    /// The numbers of the containers that have been searched for repeated names.
    searched: HashSet<usize>,
    /// The members that a later one of the same name shadows.
    shadowed: HashSet<usize>,
}

impl<'doc> Locator<'doc> {
    pub(super) fn new() -> Self {
        Self {
            locations: Locations::new(),
            seen: HashMap::default(),
            searched: HashSet::default(),
            shadowed: HashSet::default(),
        }
    }

    /// `None` if `node` is, or lies within, a shadowed member.
    #[inline]
    pub(super) fn locate<J: JsonLike<'doc>>(
        &mut self,
        node: &Node<'doc, J>,
    ) -> Option<Location<'doc>> {
        let container = node.parent().map_or(Some(0), |parent| self.enter(parent));
        self.location_in(container, node)
    }

    /// Whether a later member shadows `node`, which is on the way to one that has been located.
    #[inline]
    pub(super) fn is_shadowed(&self, node: impl JsonLike<'doc>) -> bool {
        self.shadowed.contains(&node.identity())
    }

    fn enter<J: JsonLike<'doc>>(&mut self, node: Node<'doc, J>) -> Option<usize> {
        let (mut unseen, mut next) = (Vec::new(), Some(node));
        let mut container = Some(0);
        while let Some(node) = next {
            if let Some(&known) = self.seen.get(&node.value().identity()) {
                container = known;
                break;
            }
            next = node.parent();
            unseen.push(node);
        }
        for node in unseen.iter().rev() {
            container =
                self.location_in(container, node).map(|location| self.locations.enter(location));
            // Zero may be the identity of every node.
            if node.value().identity() != 0 {
                self.seen.insert(node.value().identity(), container);
            }
            if J::MAY_REPEAT_NAMES && container.is_some_and(|number| self.searched.insert(number)) {
                self.note_shadowed(node.value());
            }
        }
        container
    }

    #[inline]
    fn location_in<J: JsonLike<'doc>>(
        &self,
        container: Option<usize>,
        node: &Node<'doc, J>,
    ) -> Option<Location<'doc>> {
        let container = container.filter(|_| !self.is_shadowed(node.value()))?;
        Some(node.key().map_or(Location::ROOT, |key| Location { container, key }))
    }

    fn note_shadowed<J: JsonLike<'doc>>(&mut self, object: J) {
        let mut latest = ByName::default();
        for (name, value) in object.members().into_iter().flatten() {
            let earlier = latest.insert(name.into(), value.identity());
            self.shadowed.extend(earlier.filter(|earlier| *earlier != value.identity()));
        }
    }
}
