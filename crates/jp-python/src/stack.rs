//! Room for what recurses: nested filters, patterns, and the writers of YAML and TOML.
//!
//! The libraries count on the stack of a Rust thread, and a Python thread may have only 128 KiB.

const NEEDED: usize = if cfg!(debug_assertions) { 2 << 20 } else { 512 << 10 };

/// Does `work` on this thread, and on a stack of its own if too little of the thread's is left.
#[inline]
pub(crate) fn ample<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(NEEDED, 4 * NEEDED, work)
}
