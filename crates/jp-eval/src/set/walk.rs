//! Walking the [`Tree`] of a set through a document.
//!
//! All members draw on one budget, and the walk cannot be interrupted. On any failure, and on a
//! document too deep to recurse through, it is abandoned, and the queries run one by one.

use std::{mem, slice};

use jp_value::JsonLike;

use super::tree::{Edge, Edges, Fork, Position, Target, Tree};
use crate::EvalError;
use crate::limits::STACK_LEVELS;
use crate::plan::{Hop, Lookup};
use crate::run::{At, Candidate, ChildKey, Run, Sink, Stop, Trail, Visitor, Walk, child};

/// How many levels of a document a shared walk goes down.
pub(super) const SHARED_LEVELS: usize = 128;

/// How many of each member's results are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    First,
    All,
}

/// The results of all members, as they were met.
pub(super) struct Finds<Item> {
    pub(super) items: Vec<Item>,
    /// Whose each item is.
    pub(super) members: Vec<usize>,
    /// How many each member has.
    pub(super) counts: Vec<usize>,
}

struct Abandoned;

impl From<EvalError> for Abandoned {
    fn from(_: EvalError) -> Self {
        Self
    }
}

type Progress = Result<(), Abandoned>;

pub(super) struct SharedWalk<'t, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> {
    tree: &'t Tree,
    run: Run<'t, J>,
    trail: T,
    finds: Finds<T::Kept>,
    /// How many targets of each member and fork still want a result. Empty if all are wanted.
    unfinished: Vec<u32>,
    /// A stack of the edges whose guards are open, for each node on the way down.
    open_edges: Vec<usize>,
    ceiling: usize,
}

impl<'t, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> SharedWalk<'t, 'doc, J, T> {
    /// None if the walk was abandoned.
    pub(super) fn run(tree: &'t Tree, root: J, wanted: Wanted) -> Option<(T, Finds<T::Kept>)> {
        let run = Run::with_slots(&tree.members[0].query, root, tree.slots);
        let counts = vec![0; tree.members.len()];
        let mut walk = Self {
            tree,
            ceiling: tree.members[0].query.max_depth().min(SHARED_LEVELS),
            run,
            trail: T::new(root),
            finds: Finds { items: Vec::new(), members: Vec::new(), counts },
            unfinished: if wanted == Wanted::All { Vec::new() } else { tree.target_counts.clone() },
            open_edges: Vec::new(),
        };
        walk.follow(&tree.root, At { node: root, mark: T::ROOT, depth: 0 }).ok()?;
        Some((walk.trail, walk.finds))
    }

    #[inline]
    fn is_finished(&self, number: usize) -> bool {
        self.unfinished.get(number) == Some(&0)
    }

    #[inline]
    fn has_finished(&self, target: &Target) -> bool {
        !self.unfinished.is_empty() && self.is_finished(target.number())
    }

    #[inline]
    fn enter(&mut self, at: At<J, T::Mark>, key: ChildKey<J::Name>, node: J) -> At<J, T::Mark> {
        At { node, mark: self.trail.enter(at.mark, key, node), depth: at.depth + 1 }
    }

    #[inline]
    fn follow(&mut self, target: &'t Target, at: At<J, T::Mark>) -> Progress {
        match target {
            _ if self.has_finished(target) => Ok(()),
            Target::End(member, chain) if chain.is_empty() => self.find(*member, at),
            Target::End(member, chain) => self.end(*member, chain, at),
            Target::Alone(position) => self.alone(*position, at),
            Target::Fork(fork) => self.fork(fork, at),
        }
    }

    #[inline(never)]
    fn end(&mut self, member: usize, chain: &[Lookup], mut at: At<J, T::Mark>) -> Progress {
        for lookup in chain {
            if at.depth >= self.ceiling {
                return Err(Abandoned);
            }
            let Some((key, node)) = child(at.node, lookup) else { return Ok(()) };
            at = self.enter(at, key, node);
        }
        self.find(member, at)
    }

    #[inline]
    fn find(&mut self, member: usize, at: At<J, T::Mark>) -> Progress {
        self.run.hold(&mut self.finds.items, self.trail.keep_found(at.node, at.mark))?;
        self.finds.members.push(member);
        self.finds.counts[member] += 1;
        if !self.unfinished.is_empty() {
            self.finish(member);
        }
        Ok(())
    }

    /// Notes that a member has all that it wants, and so has each fork that was only there for it.
    #[inline(never)]
    fn finish(&mut self, member: usize) {
        let mut next = Some(member);
        while let Some(number) = next {
            self.unfinished[number] -= 1;
            next = self.tree.parents[number].filter(|_| self.unfinished[number] == 0);
        }
    }

    #[inline(never)]
    fn alone(&mut self, position: Position, at: At<J, T::Mark>) -> Progress {
        let (member, hops) = (position.member, self.tree.hops(position));
        self.turn_to(member);
        if self.unfinished.is_empty() {
            let items = mem::take(&mut self.finds.items);
            self.finds.items = self.select(hops, at, items)?;
            self.finds.counts[member] += self.finds.items.len() - self.finds.members.len();
            self.finds.members.resize(self.finds.items.len(), member);
            return Ok(());
        }
        let mut first = None;
        let visitor: Visitor<'_, 'doc, J, T> = &mut |_, _, found| {
            first = Some(At { node: found.node, mark: found.mark, depth: 0 });
            Err(Stop::Enough)
        };
        let (frames, sink) = (&mut Vec::new(), Sink::showing(visitor));
        match Walk::new(&self.run, &mut self.trail, frames, sink, STACK_LEVELS).start_at(hops, at) {
            Err(Stop::Failed(_)) => Err(Abandoned),
            _ => first.map_or(Ok(()), |first| self.find(member, first)),
        }
    }

    /// Appends what the hops select, by the walk that a query has on its own.
    fn select(
        &mut self,
        hops: &'t [Hop],
        at: At<J, T::Mark>,
        items: Vec<T::Kept>,
    ) -> Result<Vec<T::Kept>, Abandoned> {
        let (frames, sink) = (&mut Vec::new(), Sink::appending_to(items));
        let mut walk = Walk::new(&self.run, &mut self.trail, frames, sink, STACK_LEVELS);
        walk.start_at(hops, at).map(|()| walk.sink.list).map_err(|_| Abandoned)
    }

    #[inline]
    fn turn_to(&mut self, member: usize) {
        let member = &self.tree.members[member];
        self.run.turn_to(&member.query, member.first_slot);
    }

    #[inline(never)]
    fn fork(&mut self, fork: &'t Fork, at: At<J, T::Mark>) -> Progress {
        for target in &fork.here {
            self.follow(target, at)?;
        }
        if !at.node.has_children() {
            return Ok(());
        }
        if at.depth >= self.ceiling {
            return Err(Abandoned);
        }
        self.run.spend(1)?;
        if !fork.lookups.is_empty() {
            fork.lookups.select(at.node, |target, key, node| {
                let at = self.enter(at, key, node);
                self.follow(target, at)
            })?;
        }
        if let Some(number) = fork.children.filter(|number| !self.is_finished(*number)) {
            self.children(fork, number, at)?;
        }
        if let Some(others) = &fork.others {
            self.open(others, at.node, |walk, edge| walk.apply(edge, at))?;
        }
        fork.descent.as_ref().map_or(Ok(()), |descent| self.descend(descent, at))
    }

    #[inline(never)]
    fn descend(&mut self, fork: &'t Fork, at: At<J, T::Mark>) -> Progress {
        self.fork(fork, at)?;
        self.each_child(at.node, |walk, key, node| {
            if node.has_children() {
                let at = walk.enter(at, key, node);
                walk.descend(fork, at)?;
            }
            Ok(!walk.is_finished(fork.number))
        })
    }

    /// Offers each child to the wildcard and the filters.
    #[inline(never)]
    fn children(&mut self, fork: &'t Fork, number: usize, at: At<J, T::Mark>) -> Progress {
        self.each_child(at.node, |walk, key, node| {
            let at = walk.enter(at, key.clone(), node);
            if let Some(target) = &fork.wildcard {
                walk.follow(target, at)?;
            }
            if let Some(filters) = &fork.filters {
                walk.open(filters, node, |walk, edge| {
                    let passes = edge.is_decided || walk.passes(edge, &key, at)?;
                    if passes { walk.follow(&edge.target, at) } else { Ok(()) }
                })?;
            }
            Ok(!walk.is_finished(number))
        })
    }

    fn passes(
        &mut self,
        edge: &Edge,
        key: &ChildKey<J::Name>,
        At { node, depth, .. }: At<J, T::Mark>,
    ) -> Result<bool, EvalError> {
        let Hop::Filter(filter) = self.tree.selector(edge.selector) else { return Ok(false) };
        self.turn_to(edge.selector.member);
        self.run.passes(filter, &Candidate { node, key, depth, stack_levels: STACK_LEVELS })
    }

    #[inline(never)]
    fn apply(&mut self, edge: &'t Edge, at: At<J, T::Mark>) -> Progress {
        self.turn_to(edge.selector.member);
        let selector = slice::from_ref(self.tree.selector(edge.selector));
        for kept in self.select(selector, at, Vec::new())? {
            let (node, mark) = self.trail.recall(kept);
            self.follow(&edge.target, At { node, mark, depth: at.depth + 1 })?;
        }
        Ok(())
    }

    /// Visits, once each, the edges whose guards `node` gets past.
    #[inline]
    fn open(
        &mut self,
        edges: &'t Edges,
        node: J,
        mut visit: impl FnMut(&mut Self, &'t Edge) -> Progress,
    ) -> Progress {
        let start = self.open_edges.len();
        edges.guards.open(node, &mut self.open_edges);
        if edges.may_repeat {
            self.open_edges[start..].sort_unstable();
        }
        let mut previous = None;
        for position in start..self.open_edges.len() {
            let number = self.open_edges[position];
            let edge = &edges.all[number];
            if previous.replace(number) != Some(number) && !self.has_finished(&edge.target) {
                visit(self, edge)?;
            }
        }
        self.open_edges.truncate(start);
        Ok(())
    }

    /// Visits the children of a node for as long as `visit` asks for more.
    #[inline]
    fn each_child(
        &mut self,
        node: J,
        mut visit: impl FnMut(&mut Self, ChildKey<J::Name>, J) -> Result<bool, Abandoned>,
    ) -> Progress {
        let mut visited = 0;
        if let Some(elements) = node.elements() {
            for (index, element) in elements.enumerate() {
                visited += 1;
                if !visit(self, ChildKey::Index(index), element)? {
                    break;
                }
            }
        } else if let Some(members) = node.members() {
            for (name, value) in members {
                visited += 1;
                if !visit(self, ChildKey::Name(name), value)? {
                    break;
                }
            }
        }
        Ok(self.run.spend(visited)?)
    }
}
