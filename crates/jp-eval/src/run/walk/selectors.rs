//! What segments and selectors mean (RFC 9535 sections 2.3 and 2.5).

use jp_syntax::ast::Slice;
use jp_value::JsonLike;

use super::Walk;
use super::state::{At, Flow, Found, Frame, Task, Unvisited, Work};
use crate::plan::{Filter, Step};
use crate::run::children::{self, SliceElements};
use crate::run::filter::Candidate;
use crate::run::sink::Sink;
use crate::run::{ChildKey, Result, Trail};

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
            Step::Child(lookup) => {
                self.one(children::child(at.node, lookup), Task::Select, rest, at)
            }
            Step::Names(filter) => self.names(filter.as_ref(), rest, at),
            Step::NameOf(name) => {
                self.one(children::member(at.node, name), Task::SelectName(None), rest, at)
            }
            Step::Indirect(chain) => {
                let child =
                    self.indirect(chain)?.and_then(|lookup| children::child(at.node, &lookup));
                self.one(child, Task::Select, rest, at)
            }
        }
    }

    // Each task has a function of its own, in which the compiler specializes the loops for it.

    #[inline(never)]
    fn wildcard(&mut self, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.children(Task::Select, rest, at)
    }

    #[inline(never)]
    fn filter(&mut self, filter: &'q Filter, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        self.children(Task::Filter(filter), rest, at)
    }

    #[inline(never)]
    fn slice(&mut self, slice: &Slice, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        let Some(elements) = SliceElements::of(at.node, slice) else { return Ok(()) };
        self.each(elements, ChildKey::Index, Unvisited::Slice, Task::Select, rest, at)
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
        let task = Task::Descend(selector);
        let own = match selector {
            Step::Child(lookup) if at.depth < self.ceiling => {
                self.one(children::child(at.node, lookup), Task::Select, rest, at)
            }
            _ => self.apply(selector, rest, at),
        };
        match own {
            Ok(()) => self.children(task, rest, at),
            Err(stop) => match self.all_children(at.node) {
                Some(children) => self.unwind(stop, Work::Children(task, children), rest, at),
                None => Err(stop),
            },
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(&mut self, task: Task<'q>, rest: &'q [Step], at: At<C, T::Place>) -> Flow {
        if let Some(elements) = at.node.elements() {
            return self.each(
                elements.enumerate(),
                ChildKey::Index,
                Unvisited::Elements,
                task,
                rest,
                at,
            );
        }
        match at.node.members() {
            Some(_) if self.run.shuffle_seed.is_some() => self.children_slowly(task, rest, at),
            Some(members) => self.each(members, ChildKey::Name, Unvisited::Members, task, rest, at),
            None => Ok(()),
        }
    }

    /// [`children`](Self::children) through the one loop that serves every task.
    #[cold]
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
        key: impl Fn(K) -> ChildKey<C::Name>,
        unvisited: impl FnOnce(I) -> Unvisited<'c, C>,
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        let mut visited = 0;
        while let Some((raw_key, child)) = children.next() {
            visited += 1;
            if let Err(stop) = self.perform(task, key(raw_key), child, rest, at) {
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
        task: Task<'q>,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        child.map_or(Ok(()), |(key, child)| self.perform(task, key, child, rest, at))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform(
        &mut self,
        task: Task<'q>,
        key: ChildKey<C::Name>,
        child: C,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        match task {
            Task::Filter(test) if !self.passes(test, &key, child, parent.depth + 1)? => Ok(()),
            Task::Select | Task::Filter(_) => {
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn passes(
        &self,
        test: &'q Filter,
        key: &ChildKey<C::Name>,
        node: C,
        depth: usize,
    ) -> Result<bool> {
        self.run.passes(test, node, || Candidate {
            node,
            key,
            depth,
            stack_levels: self.stack_levels,
        })
    }
}
