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

    #[inline(never)]
    fn apply(&mut self, step: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        match step {
            _ if at.depth >= self.ceiling => self.at_ceiling(step, rest, at),
            Step::Wildcard => self.wildcard(rest, at),
            Step::Filter(filter) => self.filter(filter, rest, at),
            Step::Slice(slice) => self.slice(slice, rest, at),
            Step::Union(selectors) => self.apply_each(selectors, rest, at),
            Step::Descend(selector) => self.descend(selector, rest, at),
            Step::Child(lookup) => self.one(children::child(at.node, lookup), rest, at),
            Step::Names(filter) => self.names(filter.as_ref(), rest, at),
            Step::NameOf(name) => children::member(at.node, name)
                .map_or(Ok(()), |(key, member)| self.select_name(None, key, member, rest, at)),
            Step::Indirect(chain) => {
                let child =
                    self.indirect(chain)?.and_then(|lookup| children::child(at.node, &lookup));
                self.one(child, rest, at)
            }
        }
    }

    // Each selector has a function of its own, in which the compiler specializes the loops for it.
    // The commonest endings of a query get loops of their own as well.

    #[inline(never)]
    fn wildcard(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        match rest {
            [] if S::IS_HOT => self.children(Task::Select, &[], at),
            [Step::Child(Lookup::Name(name))] if S::IS_HOT && at.depth + 1 < self.ceiling => self
                .children_with(
                    Task::Select,
                    rest,
                    at,
                    #[inline(always)]
                    |walk, key, row| walk.end_below(at, (key, row), children::member(row, name)),
                ),
            _ => self.children(Task::Select, rest, at),
        }
    }

    #[inline(never)]
    fn slice(&mut self, slice: &Slice, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        let Some(elements) = SliceElements::of(at.node, slice) else { return Ok(()) };
        let kind = (ChildKey::Index, Unvisited::Slice);
        match *rest {
            [Step::Child(Lookup::Index(index))] if S::IS_HOT && at.depth + 1 < self.ceiling => self
                .each(elements, kind, Task::Select, rest, at, |walk, key, row| {
                    walk.end_below(at, (key, row), children::child(row, &Lookup::Index(index)))
                }),
            _ => self.each(elements, kind, Task::Select, rest, at, |walk, key, child| {
                walk.perform(Task::Select, key, child, rest, at)
            }),
        }
    }

    /// Hands over the grandchild that the last step of a query found, if it found one.
    #[inline(always)]
    fn end_below(
        &mut self,
        at: At<C, T::Place>,
        (key, child): (ChildKey<C::Name>, C),
        found: Option<(ChildKey<C::Name>, C)>,
    ) -> Flow {
        let Some((last_key, grandchild)) = found else { return Ok(()) };
        let parent = self.enter(at, key, child);
        self.perform(Task::Select, last_key, grandchild, &[], parent)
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
            if let Err(stop) = self.apply(selector, rest, at) {
                return self.unwind(stop, Work::Selectors(later), rest, at);
            }
            selectors = later;
        }
        Ok(())
    }

    /// Applies `selector` to a node, and then to its descendants, parents first.
    #[inline(never)]
    fn descend(&mut self, selector: &'q Step, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        let own = match selector {
            _ if at.depth >= self.ceiling => self.at_ceiling(selector, rest, at),
            Step::Child(lookup) => self.one(children::child(at.node, lookup), rest, at),
            Step::Wildcard => self.wildcard(rest, at),
            Step::Filter(filter) => self.filter(filter, rest, at),
            _ => self.apply(selector, rest, at),
        };
        match own {
            Ok(()) => self.children(Task::Descend(selector), rest, at),
            Err(stop) => self.unwind_before_children(stop, Task::Descend(selector), rest, at),
        }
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
    fn one(
        &mut self,
        child: Option<(ChildKey<C::Name>, C)>,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        let Some((key, child)) = child else { return Ok(()) };
        let at = self.enter(parent, key, child);
        self.proceed_out_of_line(rest, at)
    }

    /// Keeps the registers of a loop that seldom finds anything for the loop.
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
            Task::Filter(filter) => {
                self.filter_from(filter.start(), filter, key, child, rest, parent)
            }
            Task::Select => {
                let at = self.enter(parent, key, child);
                self.proceed(rest, at)
            }
            Task::Descend(selector) if child.has_children() => {
                let at = self.enter(parent, key, child);
                self.descend(selector, rest, at)
            }
            Task::Descend(_) => Ok(()),
            Task::SelectName(test) => self.select_name(test, key, child, rest, parent),
        }
    }
}
