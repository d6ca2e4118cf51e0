//! The plan of a set: the paths of its queries, merged into a tree.
//!
//! Four queries, and their tree:
//!
//! ```text
//! 0  $.pods[?@.kind == 'A'].name      fork ─ .pods ─ fork ─ children with kind 'A' ─ .name → 0
//! 1  $.pods[?@.kind == 'B'][*]          │              └─── children with kind 'B' ─ [*]   → 1
//! 2  $..token                           └─ every descendant ─ fork ─ .token  → 2
//! 3  $..secret                                                  └─── .secret → 3
//! ```
//!
//! A walk of the tree meets the results of each query in that query's own order, since it takes the
//! nodes of every selector in order, and finishes one before the next.

use super::guard::Guards;
use super::lookups::Lookups;
use crate::Query;
use crate::plan::{Lookup, Step};

pub(crate) struct Tree {
    /// The distinct queries, which all have the same limits. There is at least one.
    pub(crate) members: Vec<Member>,
    pub(crate) root: Target,
    /// How many slots the members have together.
    pub(crate) slots: usize,
    /// For each member and then each fork, the fork that leads to it.
    pub(crate) parents: Vec<Option<usize>>,
    /// In the same order, how many targets each has; a member counts as its own.
    pub(crate) target_counts: Vec<u32>,
}

pub(crate) struct Member {
    pub(crate) query: Query,
    pub(crate) first_slot: usize,
}

/// A step of a member's path.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) member: usize,
    pub(crate) step: usize,
}

/// What becomes of a node that was selected.
pub(crate) enum Target {
    /// One member is left, and it only has these children to look up.
    End(usize, Box<[Lookup]>),
    /// One member is left, and goes on from here as it would alone.
    Alone(Position),
    Fork(Box<Fork>),
}

/// The next selectors of several members, sorted by how they are applied to a node.
#[derive(Default)]
pub(crate) struct Fork {
    /// Its place in [`Tree::parents`].
    pub(crate) number: usize,
    /// These get the node itself.
    pub(crate) here: Vec<Target>,
    pub(crate) lookups: Lookups<Target>,
    /// The wildcard and the filters, if there are any, count as a fork within this one.
    pub(crate) children: Option<usize>,
    pub(crate) wildcard: Option<Target>,
    /// Guarded by what a child must be like.
    pub(crate) filters: Option<Box<Edges>>,
    /// Slices, unions and the like, guarded by what the node must be like.
    pub(crate) others: Option<Box<Edges>>,
    /// This is applied to the node and to each of its descendants.
    pub(crate) descent: Option<Box<Fork>>,
}

#[derive(Default)]
pub(crate) struct Edges {
    pub(crate) all: Vec<Edge>,
    pub(crate) guards: Guards,
    /// Whether a node can meet several conditions of one guard.
    pub(crate) may_repeat: bool,
}

/// A selector that runs as it does in one of the members that have it.
pub(crate) struct Edge {
    pub(crate) selector: Position,
    /// Whether a node that gets past the guard is known to pass the filter.
    pub(crate) is_decided: bool,
    pub(crate) target: Target,
}

impl Tree {
    /// The steps of a member from `position` on.
    #[inline]
    pub(crate) fn steps(&self, Position { member, step }: Position) -> &[Step] {
        &self.members[member].query.plan().first.path.steps[step..]
    }

    /// The step at `position`, without its `..`.
    #[inline]
    pub(crate) fn selector(&self, position: Position) -> &Step {
        match &self.steps(position)[0] {
            Step::Descend(descent) => &descent.selector,
            selector => selector,
        }
    }
}

impl Target {
    /// Its place in [`Tree::parents`].
    #[inline]
    pub(crate) fn number(&self) -> usize {
        match self {
            Self::End(member, _) | Self::Alone(Position { member, .. }) => *member,
            Self::Fork(fork) => fork.number,
        }
    }
}
