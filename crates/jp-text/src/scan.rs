//! Validating a text and filling its index.
//!
//! The portable scanner reads all that a parser can accept, and explains what it cannot. The vector
//! scanner reads plain JSON arrays and objects, and leaves anything else to the portable one.

mod portable;
#[cfg(any(test, feature = "query"))]
mod skim;
mod vector;

use std::fmt;

use crate::index::{Entry, Summary};
use crate::{Error, ErrorKind};
use portable::Cursor;
#[cfg(any(test, feature = "query"))]
pub(crate) use skim::Skim;
use vector::Vector;

/// The code that scans a text. All scanners give the same results, errors included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scanner {
    vector: Option<Vector>,
}

impl Scanner {
    /// The one that runs on every CPU.
    pub const PORTABLE: Self = Self { vector: None };

    /// The fastest one for this CPU: AVX-512, AVX2 or NEON where there is that, or else the portable one.
    pub fn detect() -> Self {
        Self { vector: Vector::available().next() }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.vector.map_or("portable", Vector::name))
    }
}

/// Whether a buffer holds all that is left of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Nothing follows it.
    Complete,
    /// More may follow, so a number, a literal or a `//` comment that touches its end is unfinished.
    Partial,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub(crate) comments: bool,
    pub(crate) max_size: usize,
    pub(crate) scanner: Scanner,
}

/// The memory that a scan writes to, kept from one document to the next.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    /// May be longer than the latest scan's [`Summary::entries`]; the rest is scratch space.
    pub(crate) entries: Vec<Entry>,
    open: Vec<portable::Open>,
    batch: Option<Box<vector::Batch>>,
}

/// Indexes as many of the documents that `text` begins with as the vector scanner takes at once.
pub(crate) fn many<'a>(
    text: &'a [u8],
    options: Options,
    buffers: &mut Buffers,
) -> Option<(&'a str, Summary)> {
    let (text, batch) =
        (&text[..text.len().min(options.max_size)], buffers.batch.get_or_insert_default());
    let (valid, summary) = options.scanner.vector?.scan_many(text, &mut buffers.entries, batch);
    Some((valid.text_up_to(valid.end())?, summary))
}

/// Why a scan stopped at its cursor.
enum Fault {
    /// What the grammar calls for, in words.
    Expected(&'static str),
    Other(ErrorKind),
}

impl<T: Into<ErrorKind>> From<T> for Fault {
    fn from(kind: T) -> Self {
        Self::Other(kind.into())
    }
}

/// One reading of one document.
pub(crate) struct Scan<'a> {
    cursor: Cursor<'a>,
    options: Options,
    /// Whether the cursor's text was cut short at the size limit.
    capped: bool,
    valid: Option<vector::Valid<'a>>,
}

impl<'a> Scan<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], input: Input, options: Options) -> Self {
        let capped = bytes.len() > options.max_size;
        let (text, input) =
            if capped { (&bytes[..options.max_size], Input::Partial) } else { (bytes, input) };
        Self {
            cursor: Cursor { text, at: 0, input, comments: options.comments, has_comments: false },
            options,
            capped,
            valid: None,
        }
    }

    /// Reads a text that is one document.
    pub(crate) fn only(mut self, buffers: &mut Buffers) -> Result<(&'a str, Summary), Error> {
        let mut read = || {
            self.cursor.skip_trivia()?;
            let summary = self.value(buffers)?;
            match self.cursor.skip_trivia()? {
                None => Ok(summary),
                Some(_) => Err(Fault::Expected("the end of the text")),
            }
        };
        let outcome = read();
        self.finish(outcome)
    }

    /// Reads up to the end of the first document, if there is one.
    pub(crate) fn first(
        mut self,
        buffers: &mut Buffers,
    ) -> Result<Option<(&'a str, Summary)>, Error> {
        let outcome = match self.cursor.skip_trivia() {
            Ok(None) if !self.capped => return self.finish(Ok(Summary::default())).map(|_| None),
            Ok(_) => self.value(buffers),
            Err(fault) => Err(fault),
        };
        self.finish(outcome).map(Some)
    }

    #[inline]
    fn value(&mut self, buffers: &mut Buffers) -> Result<Summary, Fault> {
        if let Some(vector) = self.options.scanner.vector {
            let batch = buffers.batch.get_or_insert_default();
            match vector.scan(self.cursor.text, self.cursor.at, &mut buffers.entries, batch) {
                vector::Outcome::Closed(valid, summary) => {
                    self.cursor.at = valid.end();
                    self.valid = Some(valid);
                    return Ok(summary);
                }
                vector::Outcome::Unclosed => return Err(self.cursor.run_out()),
                vector::Outcome::Declined => {}
            }
        }
        portable::scan(&mut self.cursor, buffers)
    }

    /// Checks that all before the cursor is UTF-8, unless the vector scanner has.
    #[inline]
    fn finish(&self, outcome: Result<Summary, Fault>) -> Result<(&'a str, Summary), Error> {
        let summary = outcome.map_err(|fault| self.explain(fault))?;
        if let Some(text) = self.valid.as_ref().and_then(|valid| valid.text_up_to(self.cursor.at)) {
            return Ok((text, summary));
        }
        match simdutf8::basic::from_utf8(&self.cursor.text[..self.cursor.at]) {
            Ok(text) => Ok((text, summary)),
            Err(_) => Err(self.explain(ErrorKind::NotUtf8.into())),
        }
    }

    /// Makes an error of `fault`, unless the text stops being UTF-8 no later than that.
    #[cold]
    fn explain(&self, fault: Fault) -> Error {
        let Cursor { text, at, .. } = self.cursor;
        // Enough to hold the whole character at the cursor.
        let seen = &text[..text.len().min(at + 4)];
        let (valid, is_cut) = match simdutf8::compat::from_utf8(seen) {
            Ok(_) => (seen.len(), false),
            Err(error) => (error.valid_up_to(), error.error_len().is_none()),
        };
        let (kind, at) = match fault {
            _ if valid <= at && valid < seen.len() && !is_cut => (ErrorKind::NotUtf8, valid),
            Fault::Other(ErrorKind::NotUtf8) => (ErrorKind::NotUtf8, valid),
            Fault::Other(kind) => (kind, at),
            Fault::Expected(expected) => {
                match String::from_utf8_lossy(&seen[at..]).chars().next() {
                    Some(found) => (ErrorKind::Unexpected { expected, found }, at),
                    None => (ErrorKind::UnexpectedEnd, at),
                }
            }
        };
        match kind {
            ErrorKind::UnexpectedEnd if self.capped => {
                Error::new(ErrorKind::SizeLimit(self.options.max_size), text, 0)
            }
            kind => Error::new(kind, text, at),
        }
    }
}
