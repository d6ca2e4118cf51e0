//! Queries of a few names and indices, which take less time than setting up a walk.

use jp_value::JsonLike;

use super::children::child;
use super::walk::STACK_LEVELS;
use crate::Query;
use crate::plan::{Plan, Start, Step};

/// The steps of a query that only looks up children, and that no limit can stop.
#[derive(Clone, Copy)]
pub(crate) struct Direct<'q>(&'q [Step]);

impl<'q> Direct<'q> {
    #[inline]
    pub(crate) fn of(query: &'q Query) -> Option<Self> {
        let (Plan { first, joined, intersections, .. }, settings) =
            (query.plan(), query.settings());
        let steps = &first.path.steps;
        let is_direct = steps.iter().all(|step| matches!(step, Step::Child(_)))
            && first.path.start == Start::Document
            && joined.is_empty()
            && intersections.is_empty()
            && steps.len() <= settings.limits.depth.min(STACK_LEVELS)
            && settings.limits.results.floor > 0;
        is_direct.then_some(Self(steps))
    }

    #[inline]
    pub(crate) fn look_up<'doc, J: JsonLike<'doc>>(self, root: J) -> Option<J> {
        self.0.iter().try_fold(root, |node, step| match step {
            Step::Child(lookup) => child(node, lookup).map(|(_, child)| child),
            _ => None,
        })
    }
}
