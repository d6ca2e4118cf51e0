//! A whole query in progress: each of its branches in turn.

use jp_value::JsonLike;

use super::sink::{Sink, Visitor};
use super::walk::{Frame, Walk};
use super::{Found, Result, Run, Stop, Trail};
use crate::Query;
use crate::limits::STACK_LEVELS;

pub(crate) struct Evaluation<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> {
    run: Run<'q, J>,
    pub(crate) trail: T,
    /// What is left of the branch that was started last.
    frames: Vec<Frame<'q, 'doc, J, T::Mark>>,
    branches_started: usize,
}

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Evaluation<'q, 'doc, J, T> {
    #[inline(always)]
    pub(crate) fn new(query: &'q Query, root: J) -> Self {
        Self {
            run: Run::new(query, root),
            trail: T::new(root),
            frames: Vec::new(),
            branches_started: 0,
        }
    }

    /// All the results.
    #[inline]
    pub(crate) fn collect(&mut self) -> Result<Vec<T::Kept>> {
        let Self { run, trail, frames, .. } = self;
        let plan = run.query.plan();
        if !plan.joined.is_empty() || !plan.intersections.is_empty() {
            let mut list = Vec::new();
            self.advance(&mut |run, trail, found| {
                Ok(run.hold(&mut list, trail.keep_found(found.node, found.mark))?)
            })?;
            return Ok(list);
        }
        let mut walk = Walk::new(run, trail, frames, Sink::appending_to(Vec::new()), STACK_LEVELS);
        match walk.start(&plan.first.path, run.root, 0) {
            Err(Stop::Failed(error)) => Err(error),
            _ => Ok(walk.sink.list),
        }
    }

    /// Hands results to `visit` until it stops the walk or there are no more. After a pause it can be
    /// called again; after an error there are no more results.
    #[inline(never)]
    pub(crate) fn advance(&mut self, visit: Visitor<'_, 'doc, J, T>) -> Result {
        let Self { run, trail, frames, branches_started } = self;
        let (run, plan) = (&*run, run.query.plan());
        loop {
            let is_new = frames.is_empty();
            let number = *branches_started - usize::from(!is_new);
            let Some(branch) = plan.branch(number) else { return Ok(()) };
            *branches_started = number + 1;
            let intersections = &plan.intersections[branch.first_intersection..];
            let visit: Visitor<'_, 'doc, J, T> = if intersections.is_empty() {
                &mut *visit
            } else {
                &mut |_, trail, found| {
                    let is_kept = run.is_in_all(&found, intersections)?;
                    if is_kept { visit(run, trail, found) } else { Ok(()) }
                }
            };
            let mut walk = Walk::new(run, trail, frames, Sink::showing(visit), STACK_LEVELS);
            match if is_new { walk.start(&branch.path, run.root, 0) } else { walk.resume() } {
                Ok(()) => {}
                Err(Stop::Failed(error)) => {
                    frames.clear();
                    *branches_started = usize::MAX;
                    return Err(error);
                }
                Err(_) => return Ok(()),
            }
        }
    }

    /// The next result, as `convert` makes it, leaving the rest of the work undone.
    pub(crate) fn next<R>(
        &mut self,
        convert: impl Fn(&T, Found<'doc, J, T::Mark>) -> R,
    ) -> Option<Result<R>> {
        let mut next = None;
        let advanced = self.advance(&mut |_, trail, found| {
            next = Some(convert(trail, found));
            Err(Stop::Pause)
        });
        advanced.map(|()| next).transpose()
    }
}
