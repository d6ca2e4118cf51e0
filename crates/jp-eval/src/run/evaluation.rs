//! A whole query in progress: each of its branches in turn.

use jp_value::JsonLike;

use super::walk::{Frame, STACK_LEVELS, Walk};
use super::{Flow, Found, Result, Run, Stop, Trail};
use crate::Query;

pub(crate) struct Evaluation<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> {
    run: Run<'q, J>,
    pub(crate) trail: T,
    /// What is left of the branch that was started last.
    frames: Vec<Frame<'q, 'doc, J, T::Place>>,
    branches_started: usize,
}

impl<'q, 'doc, J: JsonLike<'doc>, T: Trail<'doc, J>> Evaluation<'q, 'doc, J, T> {
    #[inline]
    pub(crate) fn new(query: &'q Query, root: J) -> Self {
        Self {
            run: Run::new(query, root),
            trail: T::new(root),
            frames: Vec::new(),
            branches_started: 0,
        }
    }

    /// Hands results to `receive` until it stops the walk or there are no more. After a pause it
    /// can be called again; after an error there are no more results.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        mut receive: impl FnMut(&Run<'q, J>, &mut T, Found<'doc, J, T::Place>) -> Flow,
    ) -> Result {
        let Self { run, trail, frames, branches_started } = self;
        let (run, plan) = (&*run, run.query.plan());
        loop {
            let is_new = frames.is_empty();
            *branches_started += usize::from(is_new && *branches_started <= plan.branches.len());
            let Some(branch) = plan.branches.get(*branches_started - 1) else { return Ok(()) };
            let intersections = &plan.intersections[branch.first_intersection..];
            let receive = |trail: &mut T, found| {
                if intersections.is_empty() || run.is_in_all(&found, intersections)? {
                    receive(run, trail, found)
                } else {
                    Ok(())
                }
            };
            let mut walk =
                Walk { run, trail, frames, receive, stack_levels: STACK_LEVELS, ceiling: 0 };
            match if is_new { walk.start(&branch.path, run.root, 0) } else { walk.resume() } {
                Ok(()) => {}
                Err(Stop::Failed(error)) => {
                    frames.clear();
                    *branches_started = plan.branches.len();
                    return Err(error);
                }
                Err(_) => return Ok(()),
            }
        }
    }

    /// The next result, as `convert` makes it, leaving the rest of the work undone.
    pub(crate) fn next<R>(
        &mut self,
        convert: impl Fn(&T, Found<'doc, J, T::Place>) -> R,
    ) -> Option<Result<R>> {
        let mut next = None;
        let advanced = self.advance_with(&mut |_, trail, found| {
            next = Some(convert(trail, found));
            Err(Stop::Pause)
        });
        advanced.map(|()| next).transpose()
    }

    /// [`advance`](Self::advance) for every receiver that is not worth its own copy of the walk.
    pub(crate) fn advance_with(&mut self, receive: &mut Receiver<'_, 'q, 'doc, J, T>) -> Result {
        self.advance(receive)
    }
}

type Receiver<'r, 'q, 'doc, J, T> =
    dyn FnMut(&Run<'q, J>, &mut T, Found<'doc, J, <T as Trail<'doc, J>>::Place>) -> Flow + 'r;
