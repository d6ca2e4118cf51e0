//! The scanner for every CPU: the grammar of RFC 8259, token by token, with a stack on the heap.

use super::{Buffers, Fault};
use crate::index::{Entry, Summary};
use crate::token::{digits_end, is_blank, spaces_end, trivia};
use crate::{ErrorKind, Input, string};

type Result<T> = std::result::Result<T, Fault>;

/// A place in the text. After a fault, it is the place of that fault.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) text: &'a [u8],
    pub(super) at: usize,
    pub(super) input: Input,
    /// Whether comments are allowed, and whether there has been one.
    pub(super) comments: bool,
    pub(super) has_comments: bool,
}

/// A container whose closing bracket is still to come.
#[derive(Clone, Copy)]
pub(super) struct Open {
    entry: usize,
    closer: u8,
}

impl Open {
    #[inline]
    fn is_object(self) -> bool {
        self.closer == b'}'
    }
}

/// Reads the value at the cursor.
pub(super) fn scan(cursor: &mut Cursor<'_>, buffers: &mut Buffers) -> Result<Summary> {
    buffers.entries.clear();
    buffers.open.clear();
    let mut indexer = Indexer { cursor: *cursor, buffers, summary: Summary::default() };
    let outcome = indexer.document();
    *cursor = indexer.cursor;
    outcome.map(|()| Summary {
        entries: indexer.buffers.entries.len(),
        has_comments: cursor.has_comments,
        ..indexer.summary
    })
}

struct Indexer<'a, 'b> {
    cursor: Cursor<'a>,
    buffers: &'b mut Buffers,
    summary: Summary,
}

impl Indexer<'_, '_> {
    #[inline]
    fn document(&mut self) -> Result<()> {
        loop {
            let mut is_first = self.begin_value()?;
            loop {
                let Some(&open) = self.buffers.open.last() else { return self.end_root() };
                if self.has_child(open, is_first)? {
                    if open.is_object() {
                        self.name()?;
                    }
                    break;
                }
                self.close(open);
                is_first = false;
            }
        }
    }

    /// Reads a scalar or an opening bracket, and says whether it was the bracket.
    #[inline]
    fn begin_value(&mut self) -> Result<bool> {
        let entry = self.add_entry();
        match self.cursor.peek() {
            Some(opener @ (b'[' | b'{')) => {
                self.buffers.open.push(Open { entry, closer: opener + (b']' - b'[') });
                self.cursor.at += 1;
                return Ok(true);
            }
            Some(b'"') => self.cursor.string().map(drop),
            Some(b'-' | b'0'..=b'9') => self.cursor.number(),
            Some(b't') => self.cursor.literal("`true`"),
            Some(b'f') => self.cursor.literal("`false`"),
            Some(b'n') => self.cursor.literal("`null`"),
            _ => Err(Fault::Expected("a value")),
        }
        .map(|()| false)
    }

    /// Moves on to the next child of a container, or else to its closing bracket.
    #[inline]
    fn has_child(&mut self, open: Open, is_first: bool) -> Result<bool> {
        let next = self.cursor.skip_trivia()?;
        if next == Some(open.closer) {
            return Ok(false);
        }
        if is_first {
            return Ok(true);
        }
        if next != Some(b',') {
            return Err(Fault::Expected(if open.is_object() {
                "',' or '}'"
            } else {
                "',' or ']'"
            }));
        }
        let comma = self.cursor.at;
        self.cursor.at += 1;
        let is_trailing = self.cursor.skip_trivia()? == Some(open.closer);
        if is_trailing && !self.cursor.comments {
            self.cursor.at = comma;
            return Err(ErrorKind::TrailingComma.into());
        }
        Ok(!is_trailing)
    }

    /// Reads a name and its colon, up to the value.
    #[inline]
    fn name(&mut self) -> Result<()> {
        if self.cursor.peek() != Some(b'"') {
            return Err(Fault::Expected("a name in double quotes"));
        }
        self.add_entry();
        self.summary.irregular_names |= self.cursor.string()?;
        let name_end = self.cursor.at;
        if self.cursor.skip_trivia()? != Some(b':') {
            return Err(Fault::Expected("':'"));
        }
        self.cursor.at += 1;
        self.cursor.skip_trivia()?;
        let gap = &self.cursor.text[name_end..self.cursor.at];
        self.summary.irregular_names |= gap.len() > ": ".len() && gap.contains(&b'"');
        Ok(())
    }

    #[inline]
    fn close(&mut self, open: Open) {
        let closer = self.add_entry();
        self.buffers.entries[open.entry].set_extent(closer - open.entry + 1);
        self.buffers.open.pop();
        self.cursor.at += 1;
    }

    /// A number or a literal has no last byte of its own, so in a stream `1-2` and `nulltrue` are
    /// faults rather than two documents.
    fn end_root(&self) -> Result<()> {
        let Cursor { text, at, input, .. } = self.cursor;
        match self.cursor.peek() {
            _ if matches!(text[at - 1], b'"' | b']' | b'}') => Ok(()),
            None if input == Input::Complete => Ok(()),
            Some(byte) if is_blank(byte) || matches!(byte, b'"' | b'[' | b'{' | b'/') => Ok(()),
            _ => Err(Fault::Expected("the end of the value")),
        }
    }

    #[inline]
    fn add_entry(&mut self) -> usize {
        self.buffers.entries.push(Entry::token(self.cursor.at));
        self.buffers.entries.len() - 1
    }
}

impl Cursor<'_> {
    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    #[cold]
    pub(super) fn run_out(&mut self) -> Fault {
        self.at = self.text.len();
        ErrorKind::UnexpectedEnd.into()
    }

    /// Moves past whitespace and comments, and gives the byte after them.
    #[inline]
    pub(super) fn skip_trivia(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek() {
                Some(b'\n') => self.at = spaces_end(self.text, self.at + 1),
                Some(b' ' | b'\t' | b'\r') => self.at += 1,
                Some(b'/') => self.comment()?,
                next => return Ok(next),
            }
        }
    }

    #[cold]
    fn comment(&mut self) -> Result<()> {
        let is_line = match self.text.get(self.at + 1) {
            Some(b'/' | b'*') if !self.comments => return Err(ErrorKind::Comment.into()),
            Some(second @ (b'/' | b'*')) => *second == b'/',
            _ if !self.comments => return Err(Fault::Expected("JSON")),
            _ => {
                self.at += 1;
                return Err(Fault::Expected("'/' or '*' to begin a comment"));
            }
        };
        self.at = trivia(self.text).comment_end(self.at).ok_or_else(|| self.run_out())?;
        self.has_comments = true;
        let may_go_on = is_line && self.peek().is_none() && self.input == Input::Partial;
        if may_go_on { Err(self.run_out()) } else { Ok(()) }
    }

    /// Reads a string, and says whether it has escapes.
    #[inline]
    fn string(&mut self) -> Result<bool> {
        let mut has_escapes = false;
        self.at += 1;
        loop {
            self.at = string::plain_end(self.text, self.at);
            match self.peek() {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(has_escapes);
                }
                Some(b'\\') => match string::escape(&self.text[self.at..]) {
                    Ok((_, length)) => (self.at, has_escapes) = (self.at + length, true),
                    Err(string::BadEscape::Cut) => return Err(self.run_out()),
                    Err(fault) => return Err(fault.into()),
                },
                Some(_) => return Err(ErrorKind::ControlCharacter.into()),
                None => return Err(self.run_out()),
            }
        }
    }

    #[inline]
    fn number(&mut self) -> Result<()> {
        self.at += usize::from(self.peek() == Some(b'-'));
        let integer = self.at;
        self.digits()?;
        if self.text[integer] == b'0' && self.at > integer + 1 {
            self.at = integer + 1;
            return Err(ErrorKind::InvalidNumber.into());
        }
        if self.peek() == Some(b'.') {
            self.at += 1;
            self.digits()?;
        }
        if matches!(self.peek(), Some(b'e' | b'E')) {
            self.at += 1;
            self.at += usize::from(matches!(self.peek(), Some(b'+' | b'-')));
            self.digits()?;
        }
        Ok(())
    }

    #[inline]
    fn digits(&mut self) -> Result<()> {
        match self.peek() {
            Some(b'0'..=b'9') => self.at = digits_end(self.text, self.at),
            Some(_) => return Err(ErrorKind::InvalidNumber.into()),
            None => return Err(self.run_out()),
        }
        Ok(())
    }

    /// Reads a literal, given as a message would quote it.
    #[inline]
    fn literal(&mut self, quoted: &'static str) -> Result<()> {
        for &byte in &quoted.as_bytes()[1..quoted.len() - 1] {
            if self.peek() != Some(byte) {
                return Err(Fault::Expected(quoted));
            }
            self.at += 1;
        }
        Ok(())
    }
}
