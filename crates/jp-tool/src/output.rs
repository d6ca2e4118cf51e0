//! Where results go.

pub(crate) mod convert;
pub(crate) mod printer;
pub(crate) mod replacement;
pub(crate) mod spool;
pub(crate) mod table;
pub(crate) mod unified_diff;

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use jp_edit::Seams;

use crate::failure::{Failure, Result};
use crate::terminal::progress;

/// Output is handed on in pieces of about this size.
const PIECE: usize = 64 << 10;

/// Collects text, and hands it on in large pieces if it has somewhere to. Each piece holds whole
/// characters.
pub(crate) struct Output<'a> {
    buffer: Vec<u8>,
    seams: Seams,
    destination: Destination<'a>,
}

enum Destination<'a> {
    Sink(&'a mut dyn Write),
    /// The buffer itself, up to this many bytes.
    Memory(usize),
}

impl<'a> Output<'a> {
    fn new(buffer: Vec<u8>, destination: Destination<'a>) -> Self {
        Self { buffer, seams: Seams::default(), destination }
    }

    pub(crate) fn to(sink: &'a mut dyn Write) -> Self {
        Self::new(Vec::new(), Destination::Sink(sink))
    }

    /// An output that keeps its text, and fails once it has more than `limit` bytes.
    pub(crate) fn held(limit: usize) -> Self {
        Self::held_in(Vec::new(), limit)
    }

    /// The same, in a `buffer` that has been used before.
    pub(crate) fn held_in(mut buffer: Vec<u8>, limit: usize) -> Self {
        buffer.clear();
        Self::new(buffer, Destination::Memory(limit))
    }

    /// What has not been handed on.
    pub(crate) fn into_buffer(self) -> Vec<u8> {
        self.buffer
    }

    /// Takes away the line of a document that is not written, unless there is more on it.
    pub(crate) fn leave_out_document(&mut self) {
        self.seams.leave_out(&mut self.buffer);
    }

    pub(crate) fn write(&mut self, text: &[u8]) -> Result {
        let text = self.seams.between(text);
        if text.len() >= PIECE {
            self.flush()?;
            if let Destination::Sink(sink) = &mut self.destination {
                self.seams.handed_on(text);
                return Ok(sink.write_all(text)?);
            }
        }
        self.buffer.extend_from_slice(text);
        self.flush_if_full()
    }

    /// Writes text that starts a document, so that it does not run into the one before.
    pub(crate) fn write_apart(&mut self, text: &[u8]) -> Result {
        if self.seams.would_join(&self.buffer, text) {
            self.buffer.push(b'\n');
        }
        self.write(text)
    }

    /// Adds all that `print` writes, or nothing if it fails.
    pub(crate) fn whole(&mut self, print: impl FnOnce(&mut Vec<u8>) -> Result) -> Result {
        let start = self.buffer.len();
        print(&mut self.buffer).inspect_err(|_| self.buffer.truncate(start))?;
        self.flush_if_full()
    }

    /// Adds what `write` does, [apart](Self::write_apart): a document, or nothing.
    #[inline]
    pub(crate) fn document<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> Result<T> {
        let start = self.buffer.len();
        let outcome = write(&mut self.buffer);
        self.seams.keep_apart(&mut self.buffer, start);
        self.flush_if_full().map(|()| outcome)
    }

    /// Like [`Self::whole`], with a line end.
    pub(crate) fn line(&mut self, print: impl FnOnce(&mut Vec<u8>) -> Result) -> Result {
        self.whole(|text| print(text).map(|()| text.push(b'\n')))
    }

    #[inline]
    fn flush_if_full(&mut self) -> Result {
        if self.buffer.len() >= PIECE { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result {
        match &mut self.destination {
            Destination::Sink(sink) => {
                let written = sink.write_all(&self.buffer);
                self.seams.handed_on(&self.buffer);
                self.buffer.clear();
                Ok(written?)
            }
            Destination::Memory(limit) if self.buffer.len() <= *limit => Ok(()),
            Destination::Memory(_) => Err(Failure::new("too much output to hold")),
        }
    }
}

static IS_CLOSED: AtomicBool = AtomicBool::new(false);
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);

/// Standard output without a buffer, so that a slow pipe's results show at once.
pub(crate) struct Stdout;

impl Stdout {
    pub(crate) fn is_terminal() -> bool {
        static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
        *IS_TERMINAL
    }

    /// Whether a write has failed, so that there is no point in going on to other files.
    pub(crate) fn is_closed() -> bool {
        IS_CLOSED.load(Ordering::Relaxed)
    }

    pub(crate) fn is_mid_line() -> bool {
        IS_MID_LINE.load(Ordering::Relaxed)
    }
}

fn write_through(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    // The standard library searches all that it is given for its last line end, which a large document
    // may not have. Only a Windows console needs the rest of what it does.
    #[cfg(unix)]
    if bytes.len() >= PIECE {
        let file = std::os::fd::AsFd::as_fd(&stdout).try_clone_to_owned()?;
        return std::fs::File::from(file).write_all(bytes);
    }
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(&last) = bytes.last() else { return Ok(0) };
        IS_MID_LINE.store(last != b'\n', Ordering::Relaxed);
        let _line = Self::is_terminal().then(|| progress::make_way(last == b'\n'));
        write_through(bytes).map_err(|error| {
            IS_CLOSED.store(true, Ordering::Relaxed);
            Failure::from(error).in_file("standard output")
        })?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard output, with an opening in place of its first separator. Workers cannot know which
/// result is the first, so each begins with one.
pub(crate) struct Separated {
    /// Empty once it is written.
    pub(crate) opening: String,
    unwanted: usize,
}

impl Separated {
    pub(crate) fn by(separator: &str) -> Self {
        Self { opening: String::new(), unwanted: separator.len() }
    }
}

impl Write for Separated {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let skipped = self.unwanted.min(bytes.len());
        if skipped > 0 {
            self.unwanted -= skipped;
            Stdout.write_all(std::mem::take(&mut self.opening).as_bytes())?;
        }
        Stdout.write_all(&bytes[skipped..]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
