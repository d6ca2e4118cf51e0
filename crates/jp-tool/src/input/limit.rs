//! How large a value may be that has to be in memory all at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::failure::{Failure, Result};

/// The most that `jp-text` can index.
pub(crate) const MAX_HELD: usize = u32::MAX as usize;

/// From an archive, a value may have this many bytes, or this many times what has been read of the
/// archive if that is more.
const UNPACKED_FLOOR: u64 = if cfg!(debug_assertions) { 32 << 20 } else { 1 << 30 };
const UNPACKED_RATIO: u64 = 100;

#[derive(Clone, Default)]
pub(crate) struct Limit {
    /// How much has been read, if it is of an archive.
    pub(super) packed: Option<Arc<AtomicU64>>,
}

impl Limit {
    pub(crate) fn bytes(&self) -> usize {
        let of_archive = |read: &Arc<AtomicU64>| {
            let scaled = read.load(Ordering::Relaxed).saturating_mul(UNPACKED_RATIO);
            usize::try_from(scaled.max(UNPACKED_FLOOR)).ok()
        };
        self.packed.as_ref().and_then(of_archive).unwrap_or(MAX_HELD).min(MAX_HELD)
    }

    pub(crate) fn check(&self, held: usize) -> Result {
        let limit = self.bytes();
        if held > limit { Err(too_large("the document", limit)) } else { Ok(()) }
    }
}

pub(crate) fn too_large(value: &str, limit: usize) -> Failure {
    let failure =
        Failure::new(format_args!("{value} is larger than the size limit of {limit} bytes"));
    if limit < MAX_HELD {
        failure.hint("this limit is for archives; unpack it first to raise it to 4 GiB")
    } else {
        failure
    }
}
