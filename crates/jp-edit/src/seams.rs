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

    /// Whether a line end has to come between `buffer` and a `document`. `[1][2]` needs none, but the
    /// numbers or words that an edit puts in their place would run together.
    #[inline]
    pub fn would_join(&self, buffer: &[u8], document: &[u8]) -> bool {
        let is_bare = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
        document.first().is_some_and(is_bare)
            && buffer.last().or(self.last.as_ref()).is_some_and(is_bare)
    }

    /// Deals with the document, if any, that has been written from `start` on.
    #[inline]
    pub fn keep_apart(&mut self, buffer: &mut Vec<u8>, start: usize) {
        if self.would_join(&buffer[..start], &buffer[start..]) {
            buffer.insert(start, b'\n');
        }
        self.skips_line_end &= buffer.len() == start;
    }
}
