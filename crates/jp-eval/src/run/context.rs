//! Paths from `_`, the context value.
//!
//! A filter in such a path tests nodes of the context, and can compare them with the document's. Both
//! are erased for it, so that no type of document needs a second walk for the context's type.

use jp_functions::{CallContext, Json};
use jp_value::JsonLike;

use super::budget::Budget;
use super::children::child;
use super::sink::Flow;
use super::{Result, Run, Stop};
use crate::Query;
use crate::plan::{Hop, Path, SHORT_CHAIN};

type Receiver<'r, 'a> = &'r mut dyn FnMut(Json<'a>) -> Flow;

impl<'q, 'doc, J: JsonLike<'doc>> Run<'q, J> {
    #[inline(never)]
    pub(super) fn in_context<'a>(
        &'a self,
        path: &'q Path,
        stack_levels: usize,
        call: &'a CallContext<'a>,
        receive: Receiver<'_, 'a>,
    ) -> Result
    where
        'doc: 'a,
    {
        let root = || call.json(self.root);
        for_each(self.query, &self.budget, &root, path, stack_levels, call, receive)
    }
}

fn for_each<'a>(
    query: &'a Query,
    budget: &Budget,
    root: &dyn Fn() -> Json<'a>,
    path: &'a Path,
    stack_levels: usize,
    call: &'a CallContext<'a>,
    receive: Receiver<'_, 'a>,
) -> Result {
    let lookups =
        path.hops.iter().map(|hop| if let Hop::Child(it) = hop { Some(it) } else { None });
    if path.hops.len() <= SHORT_CHAIN && lookups.clone().all(|lookup| lookup.is_some()) {
        let found = lookups.flatten().try_fold(query.context(), |at, it| Some(child(at, it)?.1));
        return match found.map(|value| receive(call.json(value))) {
            Some(Err(Stop::Failed(error))) => Err(error),
            _ => Ok(()),
        };
    }
    let run = Run { budget: budget.clone(), ..Run::new(query, root()) };
    let outcome = run.spend(run.memos.len()).and_then(|()| {
        run.walk_within(path, call.json(query.context()), 0, stack_levels, &mut |_, _, found| {
            receive(found.name.map_or(found.node, Json::String))
        })
    });
    budget.catch_up_with(&run.budget);
    outcome
}
