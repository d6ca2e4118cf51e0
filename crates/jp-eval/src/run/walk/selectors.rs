//! What segments and selectors mean (RFC 9535 sections 2.3 and 2.5).

use jp_syntax::ast::Slice;
use jp_value::JsonLike;

use super::Walk;
use super::state::{At, Frame, Task, Unvisited, Work};
use crate::plan::{Hop, Lookup};
use crate::run::children::{self, SliceElements};

use crate::run::sink::{Flow, Found};
use crate::run::{ChildKey, Trail};

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Walk<'_, 'q, 'doc, J, T> {
    /// Takes a selected node through the remaining hops. A chain of names and indices is a loop,
    /// whose work is counted when it reaches the ceiling.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn proceed(&mut self, mut hops: &'q [Hop], mut at: At<J, T::Mark>) -> Flow {
        loop {
            match hops {
                [] => {
                    let found = Found { node: at.node, mark: at.mark, name: None };
                    return self.sink.receive(self.run, self.trail, found);
                }
                [Hop::Child(hop), rest @ ..] if at.depth < self.ceiling => {
                    let Some((key, child)) = children::child(at.node, hop) else { return Ok(()) };
                    (hops, at) = (rest, self.enter(at, key, child));
                }
                _ if !at.node.kind().is_container() => return Ok(()),
                [hop, rest @ ..] => return self.apply(hop, rest, at),
            }
        }
    }

    #[inline]
    pub(super) fn enter(
        &mut self,
        parent: At<J, T::Mark>,
        key: ChildKey<J::Name>,
        node: J,
    ) -> At<J, T::Mark> {
        At { node, mark: self.trail.enter(parent.mark, key, node), depth: parent.depth + 1 }
    }

    /// Only jumps: each selector has a function of its own, with the registers to itself.
    #[inline(never)]
    pub(super) fn apply(&mut self, hop: &'q Hop, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        match hop {
            _ if at.depth >= self.ceiling => self.at_ceiling(hop, rest, at),
            Hop::Child(lookup) => self.look_up(lookup, rest, at),
            Hop::Wildcard if rest.is_empty() && self.sink.collects() => self.collect_children(at),
            Hop::Wildcard => self.wildcard(rest, at),
            Hop::Filter(filter) => self.filter(filter, rest, at),
            Hop::Slice(slice) => self.slice(slice, rest, at),
            Hop::Union(selectors) => self.apply_each(selectors, rest, at),
            Hop::Descend(descent) => self.start_descent(descent, rest, at),
            Hop::Names(filter) => self.names(filter.as_ref(), rest, at),
            Hop::NameOf(name) => self.name_of(name, rest, at),
            Hop::Indirect(chain) => self.look_up_indirectly(chain, rest, at),
        }
    }

    #[inline(never)]
    pub(super) fn look_up(&mut self, lookup: &Lookup, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        self.one(children::child(at.node, lookup), rest, at)
    }

    #[inline(never)]
    fn wildcard(&mut self, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        self.children(Task::Select, rest, at)
    }

    /// A wildcard at the end of a query, where the children can be handed over all at once.
    #[inline(never)]
    fn collect_children(&mut self, at: At<J, T::Mark>) -> Flow {
        let Self { run, trail, sink, .. } = self;
        let count = match (at.node.elements(), at.node.members()) {
            (Some(elements), _) => {
                let children = elements.enumerate().map(|(at, node)| (ChildKey::Index(at), node));
                sink.receive_all(run, trail, at.mark, children)
            }
            (_, Some(members)) if !self.shuffles => {
                let children = members.map(|(name, node)| (ChildKey::Name(name), node));
                sink.receive_all(run, trail, at.mark, children)
            }
            (_, Some(_)) => None,
            _ => return Ok(()),
        };
        match count {
            Some(count) => Ok(self.run.spend(count)?),
            None => self.wildcard(&[], at),
        }
    }

    #[inline(never)]
    fn slice(&mut self, slice: &Slice, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        let Some(elements) = SliceElements::of(at.node, slice) else { return Ok(()) };
        self.each(
            elements,
            (ChildKey::Index, Unvisited::Slice),
            Task::Select,
            rest,
            at,
            #[inline(always)]
            |walk, key, child| walk.perform(Task::Select, key, child, rest, at),
        )
    }

    #[inline(never)]
    pub(super) fn apply_each(
        &mut self,
        mut selectors: &'q [Hop],
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        while let [selector, later @ ..] = selectors {
            self.run.spend(1)?;
            let flow = match selector {
                Hop::Child(lookup) if at.depth < self.ceiling => {
                    self.one(children::child(at.node, lookup), rest, at)
                }
                _ => self.apply(selector, rest, at),
            };
            if let Err(stop) = flow {
                return self.unwind(stop, Work::Selectors(later), rest, at);
            }
            selectors = later;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn children(&mut self, task: Task<'q>, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        self.children_with(
            task,
            rest,
            at,
            #[inline(always)]
            |walk, key, child| walk.perform(task, key, child, rest, at),
        )
    }

    /// Does `task` to each child, by calling `perform`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn children_with(
        &mut self,
        task: Task<'q>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
        perform: impl Fn(&mut Self, ChildKey<J::Name>, J) -> Flow,
    ) -> Flow {
        if let Some(elements) = at.node.elements() {
            let kind = (ChildKey::Index, Unvisited::Elements);
            return self.each(elements.enumerate(), kind, task, rest, at, perform);
        }
        match at.node.members() {
            Some(_) if self.shuffles => self.children_slowly(task, rest, at),
            Some(members) => {
                self.each(members, (ChildKey::Name, Unvisited::Members), task, rest, at, perform)
            }
            None => Ok(()),
        }
    }

    /// [`children`](Self::children) through the one loop that serves every task.
    #[cold]
    #[inline(never)]
    pub(super) fn children_slowly(
        &mut self,
        task: Task<'q>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        let Some(children) = self.all_children(at.node) else { return Ok(()) };
        self.resume_frame(Frame { work: Work::Children(task, children), rest, at })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn each<K, I: Iterator<Item = (K, J)>>(
        &mut self,
        mut children: I,
        (key, unvisited): (impl Fn(K) -> ChildKey<J::Name>, impl FnOnce(I) -> Unvisited<'doc, J>),
        task: Task<'q>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
        perform: impl Fn(&mut Self, ChildKey<J::Name>, J) -> Flow,
    ) -> Flow {
        let mut visited = 0;
        while let Some((raw_key, child)) = children.next() {
            visited += 1;
            if let Err(stop) = perform(self, key(raw_key), child) {
                self.run.spend(visited)?;
                return self.unwind(stop, Work::Children(task, unvisited(children)), rest, at);
            }
        }
        Ok(self.run.spend(visited)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn one(
        &mut self,
        child: Option<(ChildKey<J::Name>, J)>,
        rest: &'q [Hop],
        parent: At<J, T::Mark>,
    ) -> Flow {
        let Some((key, child)) = child else { return Ok(()) };
        let at = self.enter(parent, key, child);
        self.proceed_to_end(rest, at)
    }

    /// [`proceed`](Self::proceed) for a loop that has other uses for its registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn proceed_to_end(&mut self, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        if rest.is_empty() { self.proceed(&[], at) } else { self.proceed_out_of_line(rest, at) }
    }

    #[inline(never)]
    pub(super) fn proceed_out_of_line(&mut self, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        self.proceed(rest, at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn perform(
        &mut self,
        task: Task<'q>,
        key: ChildKey<J::Name>,
        child: J,
        rest: &'q [Hop],
        parent: At<J, T::Mark>,
    ) -> Flow {
        match task {
            Task::Filter(filter) if !self.passes(filter, &key, child, parent.depth + 1)? => Ok(()),
            Task::Select | Task::Filter(_) => {
                let at = self.enter(parent, key, child);
                self.proceed(rest, at)
            }
            Task::Descend(descent) => self.descend_into(descent, key, child, rest, parent),
            Task::SelectName(test) => self.select_name(test, key, child, rest, parent),
        }
    }
}
