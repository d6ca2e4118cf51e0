//! Opening a file or standard input, and getting at its text.

mod mapping;
pub(crate) mod stream;

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::string::FromUtf8Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use memmap2::Mmap;

use crate::encoding::{Charset, Encoding};
use crate::failure::{Failure, Result};
use crate::output::progress::Progress;
use crate::position::Position;

/// A file up to this size is simply read. A larger one is mapped, or shared among threads.
const SMALL: u64 = 1 << 20;

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(crate) struct Input {
    pub(crate) encoding: Encoding,
    file: File,
    /// The text that was read to tell the encoding.
    start: Vec<u8>,
    /// How much there is to read, if this is a regular file.
    size: Option<u64>,
    done: Arc<AtomicU64>,
    _progress: Option<Progress>,
}

impl Input {
    pub(crate) fn open(path: &Path, declared: Option<Charset>) -> Result<Self> {
        let mut file = if is_stdin(path) { stdin()? } else { File::open(path)? };
        let length = regular_length(&file);
        let mut start = Vec::new();
        // A pipe may have nothing more for a long time, so no byte is asked for without need.
        while Encoding::needs_more(&start) && (&file).take(1).read_to_end(&mut start)? > 0 {}
        let encoding = Encoding::detect(&start, declared);
        start.drain(..encoding.mark);

        let size = length
            .and_then(|length| length.checked_sub(file.stream_position().ok()?))
            .map(|rest| rest + start.len() as u64);
        let done = Arc::new(AtomicU64::new(start.len() as u64));
        let progress =
            size.and_then(|size| Progress::start(&name_of(path), Arc::clone(&done), size));
        Ok(Self { encoding, file, start, size, done, _progress: progress })
    }

    /// Whether it can be read at once, with no fault of decoding to cut that short.
    pub(crate) fn is_small(&self) -> bool {
        self.size.is_some_and(|size| size <= SMALL) && self.encoding.charset == Charset::Utf8
    }

    /// The text in memory without a copy, if it is large, a regular file and UTF-8.
    pub(crate) fn map(&mut self) -> Option<Mmap> {
        if self.size? <= SMALL || self.encoding.charset != Charset::Utf8 {
            return None;
        }
        let offset = self.file.stream_position().ok()? - self.start.len() as u64;
        mapping::map(&self.file, offset).ok()
    }

    /// Passes over text that was dealt with through [`Self::map`].
    pub(crate) fn skip(&mut self, length: usize) -> Result {
        let offset = self.file.stream_position()? - self.start.len() as u64;
        self.file.seek(io::SeekFrom::Start(offset + length as u64))?;
        self.start.clear();
        self.done.store(length as u64, Ordering::Relaxed);
        Ok(())
    }

    /// The rest of the text, as UTF-8 that is yet to be checked.
    pub(crate) fn reader(&mut self) -> Result<Box<dyn Read + Send>> {
        let rest = Counted { file: self.file.try_clone()?, done: Arc::clone(&self.done) };
        Ok(self.encoding.reader(io::Cursor::new(std::mem::take(&mut self.start)).chain(rest)))
    }

    pub(crate) fn read_bytes(&mut self) -> Result<Vec<u8>> {
        let expected = self.size.and_then(|size| usize::try_from(size.min(SMALL)).ok());
        let mut text = Vec::with_capacity(expected.unwrap_or(0) + 1);
        match self.reader()?.read_to_end(&mut text) {
            Ok(_) => Ok(text),
            Err(error) if text.is_empty() => Err(error.into()),
            Err(error) => Err(Failure::from(error).at(Position::after(&text))),
        }
    }

    pub(crate) fn read_string(&mut self) -> Result<String> {
        String::from_utf8(self.read_bytes()?).map_err(|error| not_utf8(&error))
    }
}

/// Reads a query or a patch. Those are often newer than the legacy document that `declared` is
/// about, so it applies to them only if they are not UTF-8.
pub(crate) fn read_companion(path: &Path, declared: Option<Charset>) -> Result<String> {
    let bytes = Input::open(path, None)?.read_bytes()?;
    match (String::from_utf8(bytes), declared) {
        (Ok(text), _) => Ok(text),
        (Err(error), Some(charset @ Charset::Legacy(_))) => {
            let reader =
                Encoding::detect(&[], Some(charset)).reader(io::Cursor::new(error.into_bytes()));
            Ok(io::read_to_string(reader)?)
        }
        (Err(error), _) => Err(not_utf8(&error)),
    }
}

fn not_utf8(error: &FromUtf8Error) -> Failure {
    Charset::Utf8.mismatch().pointing_at(error.as_bytes(), error.utf8_error().valid_up_to())
}

/// The length of a regular file. Nothing else may be sought in or mapped.
fn regular_length(file: &File) -> Option<u64> {
    // On Windows a pipe's metadata can be that of a file, and seeking in it is undefined.
    #[cfg(windows)]
    winapi_util::file::typ(file).ok().filter(winapi_util::file::Type::is_disk)?;
    file.metadata().ok().filter(Metadata::is_file).map(|metadata| metadata.len())
}

/// Standard input as a file, which it often is.
fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    handle.map(File::from)
}

struct Counted {
    file: File,
    done: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.done.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
