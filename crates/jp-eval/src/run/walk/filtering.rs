//! The filter selector (RFC 9535 section 2.3.5).
//!
//! Most children fail a filter's first test. Where that is a simple one or a match, it gets a loop of
//! its own, small enough that the CPU can wait for several children to come from memory at once.

use jp_value::JsonLike;

use super::Walk;
use super::state::{At, Flow, Task};
use crate::plan::{Filter, Jump, Lookup, Operand, Step, Test};
use crate::run::children::look_up;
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
    #[inline(never)]
    pub(super) fn filter(
        &mut self,
        filter: &'q Filter,
        rest: &'q [Step],
        at: At<C, T::Place>,
    ) -> Flow {
        let (run, Jump { test, .. }) = (self.run, filter.first());
        if let Test::Compare(operands, _) = test
            && let [Operand::Chain(_), constant @ Operand::Once(..)] = &**operands
            && at.node.has_children()
        {
            // The first child would need it anyway, and knowing it may make the test simple.
            run.prepare(constant, &self.candidate(&ChildKey::Index(0), at.node, at.depth))?;
        }
        if let Test::Matches(subject, pattern) = test
            && let Operand::Chain(chain) = &**subject
            && S::IS_HOT
        {
            return self.screen(filter, rest, at, |child| {
                look_up(child, chain).map_or(Ok(false), |value| run.is_match(value, pattern))
            });
        }
        let Some(simple) = run.as_simple(test) else {
            return self.children(Task::Filter(filter), rest, at);
        };
        match simple.on_one_number() {
            Some((&Lookup::Index(index), holds)) => {
                self.screen(filter, rest, at, |child| Ok(holds(child.element(index))))
            }
            Some((Lookup::Name(name), holds)) => self.screen(filter, rest, at, |child| {
                Ok(holds(child.member(name).map(|member| member.1)))
            }),
            _ => self.screen(filter, rest, at, |child| Ok(simple.holds(child))),
        }
    }

    /// Filters the children, given the filter's first test.
    #[inline(always)]
    fn screen(
        &mut self,
        filter: &'q Filter,
        rest: &'q [Step],
        at: At<C, T::Place>,
        first_test: impl Fn(C) -> Result<bool>,
    ) -> Flow {
        let targets = filter.first().targets;
        self.children_with(
            Task::Filter(filter),
            rest,
            at,
            #[inline(always)]
            |walk, key, child| match if first_test(child)? {
                targets.if_true
            } else {
                targets.if_false
            } {
                Filter::REJECT => Ok(()),
                jump => walk.filter_from(jump, filter, key, child, rest, at),
            },
        )
    }

    /// Selects a child if it passes the filter from `jump` on.
    #[inline(never)]
    pub(super) fn filter_from(
        &mut self,
        jump: usize,
        filter: &'q Filter,
        key: ChildKey<C::Name>,
        child: C,
        rest: &'q [Step],
        parent: At<C, T::Place>,
    ) -> Flow {
        if !self.run.passes_from(jump, filter, &self.candidate(&key, child, parent.depth + 1))? {
            return Ok(());
        }
        let at = self.enter(parent, key, child);
        self.proceed(rest, at)
    }

    pub(super) fn passes(
        &self,
        filter: &'q Filter,
        key: &ChildKey<C::Name>,
        node: C,
        depth: usize,
    ) -> Result<bool> {
        self.run.passes(filter, &self.candidate(key, node, depth))
    }

    #[inline]
    fn candidate<'k>(
        &self,
        key: &'k ChildKey<C::Name>,
        node: C,
        depth: usize,
    ) -> Candidate<'k, 'c, C> {
        Candidate { node, key, depth, stack_levels: self.stack_levels }
    }
}
