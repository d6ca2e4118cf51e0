//! Starting threads. That is much code for each type of closure, so here they all have one type.

use std::io;
use std::thread::{self, Builder, JoinHandle, Scope};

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
    Builder::new().stack_size(STACK).spawn_scoped(scope, Box::new(task) as Task<'_>).map(drop)
}

/// Runs `task` on a thread of its own while this one does `own`.
pub(crate) fn beside<T: Send, U>(
    task: impl FnOnce() -> T + Send,
    own: impl FnOnce() -> U,
) -> io::Result<(T, U)> {
    let mut result = None;
    let own = thread::scope(|scope| spawn_in(scope, || result = Some(task())).map(|()| own()))?;
    Ok((result.expect("a scope waits for its threads"), own))
}
