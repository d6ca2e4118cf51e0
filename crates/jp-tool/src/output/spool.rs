//! Text that has to wait: in memory, or in a temporary file once there is much of it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use memmap2::MmapOptions;

use super::Output;
use crate::failure::{Failure, Result, describe};
use crate::input::mapping;

/// A debug build goes to disk early, so that small tests get there.
const IN_MEMORY: usize = if cfg!(debug_assertions) { 64 << 10 } else { 4 << 20 };
const CHUNK: usize = 128 << 10;
/// How much is handed on at a time.
const WINDOW: usize = if cfg!(debug_assertions) { 2 * CHUNK } else { 4 << 20 };

#[derive(Default)]
pub(crate) struct Spool {
    /// The start of the text. The file has no name, and only its owner can read it.
    file: Option<File>,
    on_disk: u64,
    memory: Vec<u8>,
    /// Without a folder for temporary files, all stays in memory.
    has_no_folder: bool,
}

impl Spool {
    pub(crate) fn len(&self) -> u64 {
        self.on_disk + self.memory.len() as u64
    }

    /// Hands on a stretch of whole characters.
    pub(crate) fn replay(&mut self, stretch: Range<u64>, output: &mut Output<'_>) -> Result {
        if self.file.is_some() {
            self.spill(&[])?;
        }
        let Some(file) = &mut self.file else {
            let [start, end] = [stretch.start, stretch.end].map(usize::try_from);
            return output.write(&self.memory[start.unwrap_or(0)..end.unwrap_or(0)]);
        };
        let (mut at, mut chunk) = (stretch.start, Vec::new());
        while at < stretch.end {
            let length = usize::try_from(stretch.end - at).map_or(WINDOW, |it| it.min(WINDOW));
            // Mapping saves a copy, but costs more than that of a short stretch.
            let part = MmapOptions::new().offset(at).len(length).clone();
            let mapped = (length > CHUNK).then(|| mapping::map(file, &part).ok()).flatten();
            if mapped.is_none() {
                chunk.resize(length, 0);
                file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut chunk))?;
            }
            let mut text = mapped.as_deref().unwrap_or(&chunk);
            if at + (length as u64) < stretch.end {
                // The last character waits for the next window, in case it is cut.
                let last = text.iter().rposition(|byte| byte & 0xc0 != 0x80);
                text = &text[..last.filter(|&last| last > 0).unwrap_or(length)];
            }
            output.write(text)?;
            at += text.len() as u64;
        }
        Ok(())
    }

    pub(crate) fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut output = Output::held(usize::MAX);
        self.replay(0..self.len(), &mut output)?;
        Ok(output.into_buffer())
    }

    /// Moves what is in memory to the file, and then `more`.
    fn spill(&mut self, more: &[u8]) -> Result {
        let Some(file) = self.file.as_mut().filter(|_| self.memory.len() + more.len() > 0) else {
            return Ok(());
        };
        let written = file.seek(SeekFrom::End(0)).and_then(|_| file.write_all(&self.memory));
        written.and_then(|()| file.write_all(more)).map_err(|error| {
            let reason = describe(&error);
            Failure::new(format_args!("cannot hold output back in a temporary file: {reason}"))
                .hint("TMPDIR names the folder for those")
        })?;
        self.on_disk += (self.memory.len() + more.len()) as u64;
        self.memory.clear();
        self.memory.shrink_to(2 * CHUNK);
        Ok(())
    }
}

impl Write for Spool {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let held = self.memory.len() + text.len();
        if held > IN_MEMORY && self.file.is_none() && !self.has_no_folder {
            self.file = tempfile::tempfile().ok();
            self.has_no_folder = self.file.is_none();
        }
        if self.file.is_some() && held >= CHUNK {
            self.spill(text)?;
        } else {
            self.memory.extend_from_slice(text);
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
