//! How a text indents what is under a key, so that new collections can look the same.

use jp_value::{JsonLike, Kind};

use crate::Node;

/// How many members of a mapping are looked at.
const MEMBERS: usize = 32;

/// Each part is the first example that was seen of it, if any.
#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    mapping: Option<usize>,
    /// Zero where dashes line up with their key, as in Kubernetes manifests.
    sequence: Option<usize>,
}

impl Habits {
    /// The habits of the first few `nodes` of a value, and these where they show none.
    pub(super) fn refined(self, value: Node<'_>, nodes: usize) -> Self {
        let mut seen = Self::default();
        let mappings = value.positions().take(nodes).map(|position| value.at(position));
        for mapping in mappings.filter(|it| it.kind() == Kind::Object && it.is_block_collection()) {
            for (_, child) in
                mapping.listed().take(MEMBERS).filter(|(_, it)| it.is_block_collection())
            {
                let habit = if child.kind() == Kind::Array {
                    &mut seen.sequence
                } else {
                    &mut seen.mapping
                };
                if habit.is_none() && child.lines().is_first_on_line(child.content().start) {
                    *habit = child.column().checked_sub(mapping.column());
                }
            }
            if seen.mapping.is_some() && seen.sequence.is_some() {
                break;
            }
        }
        Self { mapping: seen.mapping.or(self.mapping), sequence: seen.sequence.or(self.sequence) }
    }

    /// One level of indentation, which a block scalar's header can say in one digit.
    pub(super) fn step(self) -> usize {
        self.mapping.filter(|step| (1..=9).contains(step)).unwrap_or(2)
    }

    /// How much further in than its key a collection goes.
    pub(super) fn under_key(self, kind: Kind) -> usize {
        self.sequence.filter(|_| kind == Kind::Array).unwrap_or(self.step())
    }
}
