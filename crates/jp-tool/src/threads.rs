//! Starting threads. That is much code for each type of closure, so here they all have one type.

use std::io;
use std::thread::{self, Builder, JoinHandle, Scope, ScopedJoinHandle};

/// Queries recurse as far as they nest, and some systems give a thread too little stack.
const STACK: usize = 16 << 20;

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

pub(crate) fn spawn(task: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    Builder::new().stack_size(STACK).spawn(Box::new(task) as Task<'_>)
}

pub(crate) fn spawn_in<'scope>(
    scope: &'scope Scope<'scope, '_>,
    task: impl FnOnce() + Send + 'scope,
) -> io::Result<()> {
    start(scope, Box::new(task)).map(drop)
}

/// Runs `task` on a thread of its own while this one does `own`. The first has no result if it panics.
pub(crate) fn beside<T: Send, U>(
    task: impl FnOnce() -> T + Send,
    own: impl FnOnce() -> U,
) -> io::Result<(Option<T>, U)> {
    let mut result = None;
    let own = thread::scope(|scope| {
        let thread = start(scope, Box::new(|| result = Some(task())))?;
        let own = own();
        _ = thread.join();
        io::Result::Ok(own)
    })?;
    Ok((result, own))
}

fn start<'scope>(
    scope: &'scope Scope<'scope, '_>,
    task: Task<'scope>,
) -> io::Result<ScopedJoinHandle<'scope, ()>> {
    Builder::new().stack_size(STACK).spawn_scoped(scope, task)
}
