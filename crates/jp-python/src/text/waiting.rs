//! Working on a text without the GIL, while Ctrl-C can still be heard.
//!
//! The readers and writers of the formats cannot be stopped. So long work is done on a thread of its
//! own, and the caller only waits. After a signal that thread runs on, and its result is dropped.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::Result;
use crate::object::Reach;
use crate::stack;

/// Starting a thread would show in the time for a shorter text, on which no default limit allows long.
const LONG_TEXT: usize = 256 << 10;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wait {
    /// The calling thread does the work.
    Here,
    Elsewhere,
}

impl Wait {
    /// A function written in Python belongs on its caller's thread, and each call hears signals.
    pub(crate) fn for_work(bytes: usize, reach: Reach) -> Self {
        let may_be_long = bytes >= LONG_TEXT || reach.reads > Reach::DEFAULT.reads;
        if may_be_long && !reach.calls_python { Self::Elsewhere } else { Self::Here }
    }

    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl Fn() -> Result<T> + Send + Sync + 'static,
    ) -> Result<T> {
        py.detach(|| {
            if self == Self::Here {
                return stack::ample(work);
            }
            let (work, (sender, receiver)) = (Arc::new(work), channel());
            let lent = Arc::clone(&work);
            let Ok(worker) =
                thread::Builder::new().spawn(move || _ = sender.send(stack::ample(&*lent)))
            else {
                return stack::ample(&*work);
            };
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(outcome) => return outcome,
                    #[expect(clippy::redundant_closure_for_method_calls, reason = "lifetimes")]
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                    Err(RecvTimeoutError::Disconnected) => {
                        resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                    }
                }
            }
        })
    }
}
