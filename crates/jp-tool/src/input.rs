//! Opening a file or standard input, and getting at its text.

pub(crate) mod block;
pub(crate) mod compression;
pub(crate) mod descriptors;
pub(crate) mod limit;
pub(crate) mod mapping;
pub(crate) mod queue;

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::mem;
use std::path::Path;
use std::string::FromUtf8Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use jp_layout::Position;

use self::compression::Compression;
use self::limit::Limit;
use self::mapping::Mapped;
use crate::encoding::{Charset, Encoding, Spelled};
use crate::failure::{Failure, Result};
use crate::terminal::progress::Progress;

/// Sizes are smaller in a debug build, so that small tests take every path.
pub(crate) const SCALE: usize = if cfg!(debug_assertions) { 64 } else { 1 };
/// A file up to this size is simply read. A larger one is mapped, or shared among threads.
pub(crate) const SMALL: usize = (1 << 20) / SCALE;

/// What becomes of the output of a large document.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Handling {
    /// It waits until the document is known to be sound.
    #[default]
    Withheld,
    /// It goes out at once, since the caller can take it back. After a failure that
    /// [`needs_whole`](Failure::needs_whole), the caller starts again with [`Self::Whole`].
    Provisional,
    /// The document is held in memory, and not cut.
    Whole,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) encoding: Encoding,
    pub(crate) compression: Option<Compression>,
    pub(crate) handling: Handling,
    file: Option<Arc<File>>,
    /// The text that was read to tell the encoding, and what follows it.
    start: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// How much text there is, if this is a regular file and no archive.
    size: Option<u64>,
    /// How many bytes of the file have been read.
    done: Arc<AtomicU64>,
    _progress: Option<Progress>,
}

impl Input {
    pub(crate) fn open(path: &Path, declared: Option<Charset>) -> Result<Self> {
        let file = if is_stdin(path) { stdin()? } else { File::open(path)? };
        Self::of(Arc::new(file), path, declared)
    }

    /// The same, for a file that is open already.
    pub(crate) fn of(mut file: Arc<File>, path: &Path, declared: Option<Charset>) -> Result<Self> {
        let total = regular_length(&file)
            .and_then(|length| length.checked_sub(file.stream_position().ok()?));
        let done = Arc::new(AtomicU64::new(0));
        let mut rest: Box<dyn Read + Send> =
            Box::new(Counted { file: Arc::clone(&file), done: Arc::clone(&done) });

        let mut start = Vec::new();
        if total.is_some() {
            // In one call, since a regular file keeps nobody waiting.
            (&mut rest).take(4).read_to_end(&mut start)?;
        }
        read_while(Compression::needs_more, &mut rest, &mut start)?;
        let compression = Compression::detect(&start);
        if let Some(compression) = compression {
            rest =
                compression.reader(Box::new(io::Cursor::new(mem::take(&mut start)).chain(rest)))?;
        }
        read_while(Encoding::needs_more, &mut rest, &mut start)?;
        let encoding = Encoding::detect(&start, declared);
        start.drain(..encoding.mark);

        let size = total
            .filter(|_| compression.is_none())
            .map(|it| it.saturating_sub(encoding.mark as u64));
        let (name, handling) = (name_of(path), Handling::default());
        let progress = Progress::start(&name, Arc::clone(&done), total);
        Ok(Self {
            name,
            encoding,
            compression,
            handling,
            file: Some(file),
            start,
            rest,
            size,
            done,
            _progress: progress,
        })
    }

    /// A text that is in memory.
    pub(crate) fn of_text(name: String, text: &str) -> Self {
        let (encoding, done) = Default::default();
        Self {
            name,
            encoding,
            compression: None,
            handling: Handling::Withheld,
            file: None,
            start: text.into(),
            rest: Box::new(io::empty()),
            size: Some(text.len() as u64),
            done,
            _progress: None,
        }
    }

    /// The start of the text, up to where it `is_enough` or cannot be decoded. It is still to be read.
    pub(crate) fn peek(&mut self, is_enough: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        let mut more = vec![0; 8 << 10];
        loop {
            let length =
                if is_enough(&self.decoded_start().0) { 0 } else { self.rest.read(&mut more)? };
            if length == 0 {
                return Ok(self.decoded_start().0);
            }
            self.start.extend_from_slice(&more[..length]);
            self.limit().check(self.start.len())?;
        }
    }

    /// All of the text, which is still to be read.
    pub(crate) fn peek_all(&mut self) -> Result<String> {
        while (&mut self.rest).take(SMALL as u64).read_to_end(&mut self.start)? > 0 {
            self.limit().check(self.start.len())?;
        }
        let (text, is_whole) = self.decoded_start();
        if is_whole { Ok(String::from_utf8(text).unwrap_or_default()) } else { self.read_string() }
    }

    /// What has been read, up to any fault in its encoding, and whether there is none.
    fn decoded_start(&self) -> (Vec<u8>, bool) {
        let mut text = Vec::new();
        let read = self.encoding.reader(io::Cursor::new(self.start.clone())).read_to_end(&mut text);
        (text, read.is_ok())
    }

    pub(crate) fn limit(&self) -> Limit {
        Limit { packed: self.compression.map(|_| Arc::clone(&self.done)) }
    }

    /// Whether it can be read at once, with no fault of decoding to cut that short.
    pub(crate) fn is_small(&self) -> bool {
        self.size.is_some_and(|size| size <= SMALL as u64) && self.encoding.charset == Charset::Utf8
    }

    /// The text so far without a copy, if it is large, a regular file and UTF-8. Reading goes on after it.
    pub(crate) fn map(&mut self) -> Option<Mapped> {
        if self.size? <= SMALL as u64 || self.encoding.charset != Charset::Utf8 {
            return None;
        }
        let file = self.file.as_mut()?;
        let offset = file.stream_position().ok()? - self.start.len() as u64;
        let text = Mapped::new(file, offset, Arc::clone(&self.done)).ok()?;
        file.seek(io::SeekFrom::Start(offset + text.len() as u64)).ok()?;
        self.start.clear();
        Some(text)
    }

    /// The rest of the text, as UTF-8 that is yet to be checked.
    pub(crate) fn reader(&mut self) -> Box<dyn Read + Send> {
        let rest = mem::replace(&mut self.rest, Box::new(io::empty()));
        self.encoding.reader(io::Cursor::new(mem::take(&mut self.start)).chain(rest))
    }

    pub(crate) fn read_bytes(&mut self) -> Result<Vec<u8>> {
        let expected = self.size.and_then(|size| usize::try_from(size.min(SMALL as u64)).ok());
        let (mut text, mut reader) = (Vec::with_capacity(expected.unwrap_or(0) + 1), self.reader());
        loop {
            match (&mut reader).take(16 * SMALL as u64).read_to_end(&mut text) {
                Ok(0) => return Ok(text),
                Ok(_) => self.limit().check(text.len())?,
                Err(error) if text.is_empty() => return Err(error.into()),
                Err(error) => return Err(Failure::from(error).at(Position::after(&text))),
            }
        }
    }

    /// All of a text in a legacy encoding, with its rare spellings.
    pub(crate) fn read_spelled(&mut self) -> Result<Spelled> {
        let encoding = mem::take(&mut self.encoding);
        encoding.decode_spelled(&self.read_bytes()?)
    }

    pub(crate) fn read_string(&mut self) -> Result<String> {
        String::from_utf8(self.read_bytes()?).map_err(|error| not_utf8(self.encoding, &error))
    }
}

/// A pipe may have nothing more for a long time, so no byte is asked for without need.
fn read_while(needs_more: fn(&[u8]) -> bool, source: &mut dyn Read, start: &mut Vec<u8>) -> Result {
    while needs_more(start) && source.take(1).read_to_end(start)? > 0 {}
    Ok(())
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
        (Err(error), _) => Err(not_utf8(Encoding::default(), &error)),
    }
}

fn not_utf8(encoding: Encoding, error: &FromUtf8Error) -> Failure {
    encoding.mismatch().pointing_at(error.as_bytes(), error.utf8_error().valid_up_to())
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
    file: Arc<File>,
    done: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.done.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
