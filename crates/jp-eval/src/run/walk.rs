//! Walking a path through a document, once for every way to run a query.
//!
//! The walk is plain recursion, which keeps iterators in registers and allocates nothing. It can
//! also be interrupted: each level then saves what it had left to do as a [`Frame`] while the
//! recursion unwinds, and the frames are resumed innermost first. That one mechanism gives lazy
//! iterators, and bounds the native stack on deep documents.
//!
//! To iterate over `$[*][*]` on `[[1, 2], [3]]`, the sink answers each result with [`Stop::Pause`]:
//!
//! ```text
//! call  does                                    gives  leaves these frames, the next one last
//! 1     starts; enters [1, 2] and then 1        1      root: [3] is left    [1, 2]: 2 is left
//! 2     resumes in [1, 2]                       2      root: [3] is left    [1, 2]: nothing is
//! 3     ends [1, 2], resumes in the root        3      root: nothing is     [3]: nothing is
//! 4     ends [3] and the root                   None
//! ```
//!
//! A frame holds the children's iterator and the hops that follow, here `[*]` for the root and none for
//! the others. At its ceiling the walk interrupts itself with [`Stop::Restack`], and resumes at once.

mod descending;
mod extended;
mod filtering;
mod selectors;
mod state;

use std::convert::identity;

use jp_value::JsonLike;
pub(crate) use state::{At, Frame};
use state::{Task, Unvisited, Work};

use super::sink::{Flow, Sink, Stop};
use super::{Run, Trail};
use crate::plan::{Hop, Path, Start};

/// It is compiled twice for each type of document: with locations and without.
pub(crate) struct Walk<'w, 'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> {
    run: &'w Run<'q, J>,
    trail: &'w mut T,
    frames: &'w mut Vec<Frame<'q, 'doc, J, T::Mark>>,
    pub(crate) sink: Sink<'w, 'doc, J, T>,
    /// How many levels it may recurse through. Each filter around a walk halves this.
    stack_levels: usize,
    shuffles: bool,
    /// The depth at which it must unwind or fail. Set whenever it starts on an empty stack.
    ceiling: usize,
}

impl<'w, 'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Walk<'w, 'q, 'doc, J, T> {
    #[inline]
    pub(crate) fn new(
        run: &'w Run<'q, J>,
        trail: &'w mut T,
        frames: &'w mut Vec<Frame<'q, 'doc, J, T::Mark>>,
        sink: Sink<'w, 'doc, J, T>,
        stack_levels: usize,
    ) -> Self {
        Self {
            run,
            trail,
            frames,
            sink,
            stack_levels,
            shuffles: run.shuffle_seed.is_some(),
            ceiling: 0,
        }
    }

    /// Walks `path` from `node`, which lies `depth` levels down.
    #[inline]
    pub(super) fn start(&mut self, path: &'q Path, node: J, depth: usize) -> Flow {
        let at = At { node, mark: T::ROOT, depth };
        match (path.start, &path.hops[..]) {
            (Start::Above, [first, rest @ ..]) => {
                self.start_above(first, rest, at).and_then(|()| self.resume())
            }
            (_, hops) => self.start_at(hops, at),
        }
    }

    /// Takes a node through `hops`.
    #[inline]
    pub(crate) fn start_at(&mut self, hops: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        self.on_empty_stack(at.depth, |walk| walk.proceed(hops, at))?;
        self.resume()
    }

    /// Carries on with the saved frames.
    #[inline]
    pub(super) fn resume(&mut self) -> Flow {
        while let Some(frame) = self.frames.pop() {
            self.on_empty_stack(frame.at.depth, |walk| walk.resume_frame(frame))?;
        }
        Ok(())
    }

    #[inline]
    fn on_empty_stack(&mut self, depth: usize, work: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.ceiling = self.run.budget.max_depth.min(depth + self.stack_levels);
        let older = self.frames.len();
        let flow = work(self);
        // Unwinding saved the innermost frame first, and it must be resumed first.
        if flow.is_err() {
            self.frames[older..].reverse();
        }
        if matches!(flow, Err(Stop::Restack)) { Ok(()) } else { flow }
    }

    #[inline(never)]
    fn resume_frame(&mut self, Frame { work, rest, at }: Frame<'q, 'doc, J, T::Mark>) -> Flow {
        match work {
            Work::Selectors(selectors) => self.apply_each(selectors, rest, at),
            Work::Proceed => self.proceed_out_of_line(rest, at),
            Work::Children(task, children) => {
                let perform =
                    |walk: &mut Self, key, child| walk.perform(task, key, child, rest, at);
                self.each(children, (identity, identity), task, rest, at, perform)
            }
        }
    }

    /// All the children of a node, in the order in which they are visited.
    #[cold]
    fn all_children(&self, node: J) -> Option<Unvisited<'doc, J>> {
        let Some(members) = node.members() else {
            return node.elements().map(|elements| Unvisited::Elements(elements.enumerate()));
        };
        let Some(seed) = self.run.shuffle_seed else { return Some(Unvisited::Members(members)) };
        let mut members: Vec<_> = members.collect();
        // No state is carried over, so the order does not depend on how the query is run.
        fastrand::Rng::with_seed(seed.wrapping_add(members.len() as u64)).shuffle(&mut members);
        Some(Unvisited::Listed(members.into_iter()))
    }

    /// Passes a stop on, first saving what is left unless the walk is over.
    #[cold]
    #[inline(never)]
    fn unwind(
        &mut self,
        stop: Stop,
        work: Work<'q, 'doc, J>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        if matches!(stop, Stop::Pause | Stop::Restack) {
            self.frames.push(Frame { work, rest, at });
        }
        Err(stop)
    }

    #[cold]
    #[inline(never)]
    fn unwind_before_children(
        &mut self,
        stop: Stop,
        task: Task<'q>,
        rest: &'q [Hop],
        at: At<J, T::Mark>,
    ) -> Flow {
        match self.all_children(at.node) {
            Some(children) => self.unwind(stop, Work::Children(task, children), rest, at),
            None => Err(stop),
        }
    }

    #[cold]
    #[inline(never)]
    fn at_ceiling(&mut self, hop: &'q Hop, rest: &'q [Hop], at: At<J, T::Mark>) -> Flow {
        if !at.node.has_children() {
            Ok(())
        } else if at.depth >= self.run.budget.max_depth {
            Err(self.run.too_deep().into())
        } else {
            self.run.spend(self.stack_levels)?;
            self.unwind(Stop::Restack, Work::Selectors(std::slice::from_ref(hop)), rest, at)
        }
    }
}
