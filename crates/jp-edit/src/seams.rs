//! What stands between JSON documents, when they are written one after another.
#![cfg_attr(not(feature = "unstable"), allow(unreachable_pub))]

/// Keeps the documents in a buffer apart, and closes the gaps of those that are dropped.
#[derive(Debug, Default)]
pub struct Seams {
    /// The byte before the buffer.
    last: Option<u8>,
    /// Whether the blanks up to the next line end are to be left out, and that too.
    skips_line_end: bool,
}

impl Seams {
    /// Takes note of text that has left the buffer, or has passed it by.
    #[cfg(feature = "unstable")]
    pub fn handed_on(&mut self, text: &[u8]) {
        self.last = text.last().copied().or(self.last);
    }

    /// Takes away the line of a document that is not written, unless there is more on it.
    pub fn leave_out(&mut self, buffer: &mut Vec<u8>) {
        // With the record separator of RFC 7464.
        while buffer.pop_if(|byte| matches!(byte, b' ' | b'\t' | 0x1e)).is_some() {}
        self.skips_line_end = buffer.last().or(self.last.as_ref()).is_none_or(|it| *it == b'\n');
    }

    /// What is to be written of the next `text`.
    #[inline]
    pub fn between<'a>(&mut self, mut text: &'a [u8]) -> &'a [u8] {
        while self.skips_line_end
            && let [first, rest @ ..] = text
        {
            self.skips_line_end = matches!(first, b' ' | b'\t' | b'\r');
            if self.skips_line_end || *first == b'\n' {
                text = rest;
            }
        }
        text
    }

    /// Puts a line end before the document at `start`, if it needs one. `[1][2]` does not, but the
    /// numbers or words that an edit puts in their place would run together.
    #[inline]
    pub fn keep_apart(&mut self, buffer: &mut Vec<u8>, start: usize) {
        let Some(first) = buffer.get(start) else { return };
        let is_bare = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
        if is_bare(first) && buffer[..start].last().or(self.last.as_ref()).is_some_and(is_bare) {
            buffer.insert(start, b'\n');
        }
        self.skips_line_end = false;
    }
}
