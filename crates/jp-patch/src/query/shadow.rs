//! Recognising matches on the shadowed copies of a repeated name.

use foldhash::HashSet;
use jp_eval::Node;
use jp_value::JsonLike;

use crate::members::ByName;

/// Looks through each object once, however many matches it holds. Nodes go by their identity.
#[derive(Debug, Default)]
pub(super) struct Shadows {
    searched: HashSet<usize>,
    shadowed: HashSet<usize>,
}

impl Shadows {
    /// Whether `node` is, or lies within, a member that a later one of the same name shadows.
    #[inline]
    pub(super) fn hide<'doc, J: JsonLike<'doc>>(&mut self, node: &Node<'doc, J>) -> bool {
        let mut child = node.value();
        J::MAY_REPEAT_NAMES
            && node.ancestors().any(|parent| {
                self.search(parent.value());
                self.shadowed.contains(&std::mem::replace(&mut child, parent.value()).identity())
            })
    }

    fn search<'doc, J: JsonLike<'doc>>(&mut self, node: J) {
        let Some(members) = node.members() else { return };
        if !self.searched.insert(node.identity()) {
            return;
        }
        let mut latest = ByName::default();
        for (name, value) in members {
            let earlier = latest.insert(name.into(), value.identity());
            self.shadowed.extend(earlier.filter(|earlier| *earlier != value.identity()));
        }
    }
}
