//! Mapping a large file into memory, which saves copying it.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapOptions};

/// The bytes of `file` from `offset` on.
pub(super) fn map(file: &File, offset: u64) -> io::Result<Mmap> {
    // SAFETY: the mapping is only read, and jp never writes into a file: it replaces it by a
    // rename, which leaves the mapped one as it was. That another program overwrites or truncates
    // the file meanwhile cannot be ruled out; the manual says so, and that a pipe avoids the risk.
    unsafe { MmapOptions::new().offset(offset).map(file) }
}
