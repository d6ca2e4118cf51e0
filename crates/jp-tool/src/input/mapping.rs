//! Mapping a large file into memory, which saves copying it.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::{Deref, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use memmap2::{Mmap, MmapOptions};

pub(crate) fn map(file: &File, part: &MmapOptions) -> io::Result<Mmap> {
    // SAFETY: the mapping is only read, and jp never overwrites a file's bytes: it replaces the file by a
    // rename, which leaves the mapped one as it was. That another program overwrites or truncates
    // the file meanwhile cannot be ruled out; the manual says so, and that a pipe avoids the risk.
    unsafe { part.map(file) }
}

/// A stretch of a mapped file.
#[derive(Clone)]
pub(crate) struct Mapped {
    map: Arc<Mmap>,
    range: Range<usize>,
    /// How much has been split off, for the progress line.
    done: Arc<AtomicU64>,
}

impl Mapped {
    /// The bytes of `file` from `offset` on.
    pub(super) fn new(file: &File, offset: u64, done: Arc<AtomicU64>) -> io::Result<Self> {
        let map = map(file, MmapOptions::new().offset(offset))?;
        Ok(Self { range: 0..map.len(), map: Arc::new(map), done })
    }

    pub(crate) fn split_off_front(&mut self, length: usize) -> Self {
        let range = self.range.start..self.range.start + length;
        self.range.start = range.end;
        self.done.store(range.end as u64, Ordering::Relaxed);
        Self { range, ..self.clone() }
    }

    /// Lets go of the pages up to about its end, which would pile up as the process's memory. Each call
    /// interrupts the other cores, so most stretches leave it to a later one.
    pub(super) fn release(self) {
        const STRIDE: usize = 4 << 20;
        let [start, end] = [self.range.start, self.range.end].map(|at| at / STRIDE * STRIDE);
        if start < end {
            // SAFETY: the mapping is shared and never written, so a page that is read again comes back
            // from the file as it was.
            #[cfg(unix)]
            let _ = unsafe {
                let advice = memmap2::UncheckedAdvice::DontNeed;
                self.map.unchecked_advise_range(advice, start, end - start)
            };
        }
    }
}

impl Deref for Mapped {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.map[self.range.clone()]
    }
}
