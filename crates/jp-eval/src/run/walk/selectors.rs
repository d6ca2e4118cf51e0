//! What segments and selectors mean (RFC 9535 sections 2.3 and 2.5).

use jp_syntax::ast::Slice;
use jp_value::JsonLike;

use super::Walk;
use super::state::{At, Flow, Found, Frame, Task, Unvisited, Work};
use crate::plan::{Lookup, Step};
use crate::run::children::{self, SliceElements};

use crate::run::sink::Sink;
use crate::run::{ChildKey, Trail};

impl<'q, 'doc, 'c, J, C, T, S> Walk<'_, 'q, 'c, J, C, T, S>
where
    J: JsonLike<'doc>,
    C: JsonLike<'c>,
    T: Trail<'c, C>,
    S: Sink<'c, J, C, T>,
{
    /// Takes a selected node through the remaining steps. A chain of names and indices is a loop,
    /// whose work is counted when it reaches the ceiling.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn proceed(&mut self, mut steps: &'q [Step], mut at: At<C, T::Place>) -> Flow {
        loop {
            match steps {
                [] => {
                    let found = Found { node: at.node, place: at.place, name: None };
                    return self.sink.receive(self.run, self.trail, found);
                }
                [Step::Child(step), rest @ ..] if at.depth < self.ceiling => {
                    let Some((key, child)) = children::child(at.node, step) else { return Ok(()) };
                    (steps, at) = (rest, self.enter(at, key, child));
                }
                _ if !at.node.kind().is_container() => return Ok(()),
                [step, rest @ ..] => return self.apply(step, rest, at),
            }
        }
    }

    #[inline]
    pub(super) fn enter(
        &mut self,
        parent: At<C, T::Place>,
        key: ChildKey<C::Name>,
        node: C,
    ) -> At<C, T::Place> {
        At { node, place: self.trail.enter(parent.place, key, node), depth: parent.depth + 1 }
    }

    /// Only jumps: each selector has a function of its own, with the registers to itself.
    #[inline(never)]
    pub(super) fn apply(&mut self, step: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        match step {
            _ if at.depth >= self.ceiling => self.at_ceiling(step, rest, at),
            Step::Child(lookup) => self.look_up(lookup, rest, at),
            Step::Wildcard if rest.is_empty() && S::COLLECTS => self.collect_children(at),
            Step::Wildcard => self.wildcard(rest, at),
            Step::Filter(filter) => self.filter(filter, rest, at),
            Step::Slice(slice) => self.slice(slice, rest, at),
            Step::Union(selectors) => self.apply_each(selectors, rest, at),
            Step::Descend(descent) => self.start_descent(descent, rest, at),
            Step::Names(filter) => self.names(filter.as_ref(), rest, at),
            Step::NameOf(name) => self.name_of(name, rest, at),
            Step::Indirect(chain) => self.look_up_indirectly(chain, rest, at),
        }
    }

    #[inline(never)]
    pub(super) fn look_up(
        &mut self,
        lookup: &Lookup,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        self.one(children::child(at.node, lookup), rest, at)
    }

    #[inline(never)]
    fn wildcard(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.children(Task::Select, rest, at)
    }

    /// A wildcard at the end of a query, where the children can be handed over all at once.
    #[inline(never)]
    fn collect_children(&mut self, at: At<C, T::Place>) -> Flow {
        let Self { run, trail, sink, .. } = self;
        let count = match (at.node.elements(), at.node.members()) {
            (Some(elements), _) => {
                let children = elements.enumerate().map(|(at, node)| (ChildKey::Index(at), node));
                sink.receive_all(run, trail, at.place, children)
            }
            (_, Some(members)) if !self.shuffles => {
                let children = members.map(|(name, node)| (ChildKey::Name(name), node));
                sink.receive_all(run, trail, at.place, children)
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
    fn slice(&mut self, slice: &Slice, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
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
        mut selectors: &'q [Step],
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        while let [selector, later @ ..] = selectors {
            self.run.spend(1)?;
            let flow = match selector {
                Step::Child(lookup) if at.depth < self.ceiling => {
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
    pub(super) fn children(
        &mut self,
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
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
        rest: &'q [Step],
        at: At<C, T::Place>,
        perform: impl Fn(&mut Self, ChildKey<C::Name>, C) -> Flow,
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
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        let Some(children) = self.all_children(at.node) else { return Ok(()) };
        self.resume_frame(Frame { work: Work::Children(task, children), rest, at })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn each<K, I: Iterator<Item = (K, C)>>(
        &mut self,
        mut children: I,
        (key, unvisited): (impl Fn(K) -> ChildKey<C::Name>, impl FnOnce(I) -> Unvisited<'c, C>),
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
        perform: impl Fn(&mut Self, ChildKey<C::Name>, C) -> Flow,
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
        child: Option<(ChildKey<C::Name>, C)>,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        let Some((key, child)) = child else { return Ok(()) };
        let at = self.enter(parent, key, child);
        self.proceed_to_end(rest, at)
    }

    /// [`proceed`](Self::proceed) for a loop that has other uses for its registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn proceed_to_end(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        if rest.is_empty() { self.proceed(&[], at) } else { self.proceed_out_of_line(rest, at) }
    }

    #[inline(never)]
    pub(super) fn proceed_out_of_line(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.proceed(rest, at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn perform(
        &mut self,
        task: Task<'q>,
        key: ChildKey<C::Name>,
        child: C,
        rest: &'q [Step],
        parent: At<C, T::Place>,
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
