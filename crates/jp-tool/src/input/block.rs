//! Reading a text in blocks that probably end where a document does.

use std::io::{self, Read};
use std::mem;
use std::ops::Deref;
use std::sync::mpsc::{self, Receiver, Sender};

use memchr::{memmem, memrchr, memrchr_iter};

use super::mapping::Mapped;

/// Small enough to stay in a core's cache between reading and parsing.
const BLOCK: usize = 256 << 10;

/// Some text. Its memory goes back to the source when it is dropped, since new pages are slow to get.
#[derive(Default)]
pub(crate) struct Block {
    /// The text, unless it is in the buffer.
    mapped: Option<Mapped>,
    /// Longer than the text, so that it need not be filled again before a read.
    buffer: Vec<u8>,
    length: usize,
    /// What a worker has made of it.
    pub(crate) output: Vec<u8>,
    home: Option<Sender<Self>>,
}

impl Deref for Block {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.mapped.as_deref().unwrap_or(&self.buffer[..self.length])
    }
}

impl From<Vec<u8>> for Block {
    fn from(buffer: Vec<u8>) -> Self {
        Self { mapped: None, length: buffer.len(), buffer, output: Vec::new(), home: None }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Some(mapped) = self.mapped.take() {
            mapped.release();
        }
        if let Some(home) = self.home.take() {
            let _ = home.send(mem::take(self));
        }
    }
}

impl Block {
    /// Room for `count` more bytes.
    fn room(&mut self, count: usize) -> &mut [u8] {
        if self.buffer.len() < self.length + count {
            self.buffer.resize(self.length + count, 0);
        }
        &mut self.buffer[self.length..][..count]
    }

    fn push(&mut self, text: &[u8]) {
        self.room(text.len()).copy_from_slice(text);
        self.length += text.len();
    }
}

/// Where a block may end.
#[derive(Clone, Copy)]
pub(crate) enum Cut {
    Anywhere,
    /// At a seam, unless it has none and is longer than this.
    AtSeam(usize),
}

/// The text that is mapped, and then what a reader gives: all of a pipe, or what a file has gained since.
pub(crate) struct Source {
    mapped: Option<Mapped>,
    reader: Box<dyn Read + Send>,
    /// What has been read after the end of the last block.
    ahead: Vec<u8>,
    /// Why the reader has stopped, once it has.
    ending: Option<io::Result<()>>,
    home: Sender<Block>,
    returned: Receiver<Block>,
}

impl Source {
    pub(crate) fn new(mapped: Option<Mapped>, reader: Box<dyn Read + Send>) -> Self {
        let (home, returned) = mpsc::channel();
        Self { mapped, reader, ahead: Vec::new(), ending: None, home, returned }
    }

    pub(crate) fn mapped(&self) -> Option<Mapped> {
        self.mapped.clone()
    }

    /// The next block, as soon as it is there.
    pub(crate) fn next(&mut self, cut: Cut) -> io::Result<Option<Block>> {
        if let Some(ending) = &mut self.ending {
            return mem::replace(ending, Ok(())).map(|()| None);
        }
        let mut block = self.returned.try_recv().unwrap_or_default();
        (block.length, block.home) = (0, Some(self.home.clone()));
        match self.mapped.as_mut().filter(|rest| !rest.is_empty()) {
            Some(rest) => {
                // Nothing is copied, so the cache is no concern.
                let mut ends = (2..).map(|blocks| rest.len().min(blocks * BLOCK));
                let end = ends.find_map(|end| {
                    let held = end.saturating_sub(BLOCK);
                    if end == rest.len() { Some(end) } else { cut.end(&rest[..end], held) }
                });
                block.mapped = end.map(|end| rest.split_off_front(end));
            }
            None => self.read(&mut block, cut),
        }
        Ok(Some(block))
    }

    fn read(&mut self, block: &mut Block, cut: Cut) {
        block.push(&self.ahead);
        self.ahead.clear();
        loop {
            let held = block.length;
            block.length += match self.reader.read(block.room(BLOCK)) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok(length @ 1..) => length,
                ending => {
                    self.ending = Some(ending.map(drop));
                    return;
                }
            };
            if let Some(end) = cut.end(block, held) {
                self.ahead.extend_from_slice(&block[end..]);
                block.length = end;
                return;
            }
        }
    }
}

impl Cut {
    /// Where to end a block of `text`, if anywhere after the part that was `held` before.
    fn end(self, text: &[u8], held: usize) -> Option<usize> {
        let Self::AtSeam(longest) = self else { return Some(text.len()) };
        seam(&text[held..]).map(|seam| held + seam).or((held >= longest).then_some(text.len()))
    }
}

/// Where a document probably ends in `text`.
fn seam(text: &[u8]) -> Option<usize> {
    // Of an indented document, only the first line starts with a brace, or RFC 7464's separator. To hold
    // back the lines after that would delay a slow pipe, but a slow pipe does not fill the buffer.
    let starts_document = |&end: &usize| matches!(text.get(end + 1), Some(b'{' | 0x1e));
    let before_object =
        (text.len() == BLOCK).then(|| memrchr_iter(b'\n', text).find(starts_document));
    // A search from the front is the one that has vector code.
    let last_pair = |from| Some(from + memmem::find_iter(&text[from..], b"}{").last()?);
    let last = (before_object.flatten())
        .or_else(|| memrchr(b'\n', text))
        .or_else(|| matches!(text, [.., b'}' | b']']).then(|| text.len() - 1))
        .or_else(|| last_pair(text.len() - text.len() / 16).or_else(|| last_pair(0)))?;
    Some(last + 1)
}
