//! Reading a text in blocks that probably end where a document does.

use std::io::{self, Read};
use std::mem;
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};

use memchr::{memmem, memrchr, memrchr_iter};

/// Small enough to stay in a core's cache between reading and parsing.
const BLOCK: usize = 256 << 10;

/// Some text. Its memory goes back to the reader when it is dropped, since new pages are slow to get.
#[derive(Default)]
pub(super) struct Block {
    /// Longer than the text, so that it need not be filled again before a read.
    buffer: Vec<u8>,
    length: usize,
    /// What a worker has made of it.
    pub(super) output: Vec<u8>,
    home: Option<Sender<Self>>,
}

impl Deref for Block {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

impl From<Vec<u8>> for Block {
    fn from(buffer: Vec<u8>) -> Self {
        Self { length: buffer.len(), buffer, output: Vec::new(), home: None }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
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
}

/// Hands out the text in blocks, each as soon as it is there, for as long as `take` says yes. A block without
/// a seam ends once it is longer than `longest`, or at once while the text `is_raw`.
pub(super) fn cut(
    mut reader: impl Read,
    longest: usize,
    is_raw: &AtomicBool,
    mut take: impl FnMut(Block) -> bool,
) -> io::Result<()> {
    let (home, returned) = mpsc::channel::<Block>();
    let beginning_with = |text: &[u8]| {
        let mut block = returned.try_recv().unwrap_or_default();
        (block.length, block.home) = (0, Some(home.clone()));
        block.room(text.len()).copy_from_slice(text);
        block.length = text.len();
        block
    };
    let mut block = beginning_with(&[]);
    loop {
        let held = block.length;
        block.length += match reader.read(block.room(BLOCK)) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(length @ 1..) => length,
            ending => {
                take(block);
                return ending.map(drop);
            }
        };
        let seam = (!is_raw.load(Ordering::Relaxed)).then(|| seam(&block[held..]));
        let end = match seam {
            Some(Some(seam)) => held + seam,
            Some(None) if held < longest => continue,
            _ => block.length,
        };
        let next = beginning_with(&block[end..]);
        block.length = end;
        if !take(mem::replace(&mut block, next)) {
            return Ok(());
        }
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
