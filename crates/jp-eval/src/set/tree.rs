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
use crate::plan::{Hop, Lookup};

pub(super) struct Tree {
    /// The distinct queries, which all have the same limits. There is at least one.
    pub(super) members: Vec<Member>,
    pub(super) root: Target,
    /// How many slots the members have together.
    pub(super) slots: usize,
    /// For each member and then each fork, the fork that leads to it.
    pub(super) parents: Vec<Option<usize>>,
    /// In the same order, how many targets each has; a member counts as its own.
    pub(super) target_counts: Vec<u32>,
}

pub(super) struct Member {
    pub(super) query: Query,
    pub(super) first_slot: usize,
}

/// A hop of a member's path.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) member: usize,
    pub(super) hop: usize,
}

/// What becomes of a node that was selected.
pub(super) enum Target {
    /// One member is left, and it only has these children to look up.
    End(usize, Box<[Lookup]>),
    /// One member is left, and goes on from here as it would alone.
    Alone(Position),
    Fork(Box<Fork>),
}

/// The next selectors of several members, sorted by how they are applied to a node.
#[derive(Default)]
pub(super) struct Fork {
    /// Its place in [`Tree::parents`].
    pub(super) number: usize,
    /// These get the node itself.
    pub(super) here: Vec<Target>,
    pub(super) lookups: Lookups<Target>,
    /// The wildcard and the filters, if there are any, count as a fork within this one.
    pub(super) children: Option<usize>,
    pub(super) wildcard: Option<Target>,
    /// Guarded by what a child must be like.
    pub(super) filters: Option<Box<Edges>>,
    /// Slices, unions and the like, guarded by what the node must be like.
    pub(super) others: Option<Box<Edges>>,
    /// This is applied to the node and to each of its descendants.
    pub(super) descent: Option<Box<Fork>>,
}

#[derive(Default)]
pub(super) struct Edges {
    pub(super) all: Vec<Edge>,
    pub(super) guards: Guards,
    /// Whether a node can meet several conditions of one guard.
    pub(super) may_repeat: bool,
}

/// A selector that runs as it does in one of the members that have it.
pub(super) struct Edge {
    pub(super) selector: Position,
    /// Whether a node that gets past the guard is known to pass the filter.
    pub(super) is_decided: bool,
    pub(super) target: Target,
}

impl Tree {
    /// The hops of a member from `position` on.
    #[inline]
    pub(super) fn hops(&self, Position { member, hop }: Position) -> &[Hop] {
        &self.members[member].query.plan().first.path.hops[hop..]
    }

    /// The hop at `position`, without its `..`.
    #[inline]
    pub(super) fn selector(&self, position: Position) -> &Hop {
        match &self.hops(position)[0] {
            Hop::Descend(descent) => &descent.selector,
            selector => selector,
        }
    }
}

impl Target {
    /// Its place in [`Tree::parents`].
    #[inline]
    pub(super) fn number(&self) -> usize {
        match self {
            Self::End(member, _) | Self::Alone(Position { member, .. }) => *member,
            Self::Fork(fork) => fork.number,
        }
    }
}
