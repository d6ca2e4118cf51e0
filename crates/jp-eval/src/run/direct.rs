//! Queries of a few names and indices, which take less time than setting up a walk.

use jp_value::JsonLike;

use super::children::child;
use super::{Link, Links};
use crate::Query;
use crate::plan::{Hop, Lookup};

/// The hops of a query that only looks up children, and that no limit can stop.
#[derive(Clone, Copy)]
pub(crate) struct Direct<'q>(&'q [Hop]);

impl<'q> Direct<'q> {
    #[inline]
    pub(crate) fn of(query: &'q Query) -> Option<Self> {
        let plan = query.plan();
        plan.is_direct.then_some(Self(&plan.first.path.hops))
    }

    #[inline]
    pub(crate) fn look_up<'doc, J: JsonLike<'doc>>(self, root: J) -> Option<J> {
        self.lookups().try_fold(root, |node, lookup| Some(child(node, lookup)?.1))
    }

    /// Puts the way to the node into `links`, and returns its mark.
    #[inline]
    pub(crate) fn locate<'doc, J: JsonLike<'doc>>(
        self,
        root: J,
        links: &mut Links<'doc, J>,
    ) -> Option<usize> {
        links.reserve_exact(1 + self.0.len());
        links.push(Link::root(root));
        let mut node = root;
        for (parent, lookup) in self.lookups().enumerate() {
            let key;
            (key, node) = child(node, lookup)?;
            links.push(Link { parent, key, node });
        }
        Some(self.0.len())
    }

    #[inline]
    fn lookups(self) -> impl Iterator<Item = &'q Lookup> {
        self.0.iter().filter_map(|hop| if let Hop::Child(it) = hop { Some(it) } else { None })
    }
}
