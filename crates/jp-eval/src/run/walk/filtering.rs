//! The filter selector (RFC 9535 section 2.3.5).

use jp_value::JsonLike;

use super::Walk;
use super::state::{At, Task};
use crate::plan::{Filter, Hop};
use crate::run::filter::Candidate;
use crate::run::sink::Flow;
use crate::run::{ChildKey, Result, Trail};

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Walk<'_, 'q, 'doc, J, T> {
    #[inline(never)]
    pub(super) fn filter(
        &mut self,
        filter: &'q Filter,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        let (run, depth, stack_levels) = (self.run, at.depth + 1, self.stack_levels);
        self.children_with(
            Task::Filter(filter),
            rest,
            at,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |walk, key, node| {
                let candidate = || Candidate { node, key: &key, depth, stack_levels };
                if !run.passes_inline(filter, node, candidate)? {
                    return Ok(());
                }
                let at = walk.enter(at, key, node);
                walk.proceed_to_end(rest, at)
            },
        )
    }

    pub(super) fn passes(
        &self,
        filter: &'q Filter,
        key: &ChildKey<J::Name>,
        node: J,
        depth: usize,
    ) -> Result<bool> {
        self.run.passes(filter, &Candidate { node, key, depth, stack_levels: self.stack_levels })
    }
}
