//! A stretch of a document's text, and the excerpt that it is parsed as.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use jp_patch::eval::NormalizedPath;
use jp_value::JsonLike;

use super::level::Level;
use super::{NeedsWhole, Part};
use crate::{Document, Error, ErrorKind, Input, Node, Parser, token};
#[cfg(feature = "unstable")]
use crate::{Repaired, repair};

/// A stretch of a document's text. It owns its bytes, and depends on no other piece.
pub struct Piece {
    /// The excerpt, in which the source's first byte may have become an opening bracket.
    pub(super) text: Vec<u8>,
    /// If the text is repaired.
    pub(super) twin: Option<Vec<u8>>,
    pub(super) source: Range<usize>,
    pub(super) first_byte: Option<u8>,
    pub(super) level: Option<Arc<Level>>,
    pub(super) role: Role,
    ending: Ending,
    offset: u64,
    /// Whether the document has had any so far.
    pub(super) has_comments: bool,
    held: Option<(NormalizedPath<'static>, NeedsWhole)>,
}

#[derive(Clone)]
pub(super) enum Role {
    /// What precedes the root.
    Lead,
    /// An opening bracket or a comma, and then the children with these indices.
    Children(Range<usize>),
    /// What follows a container that was cut, up to the next comma or closing bracket.
    Gap,
    /// A document that is not cut.
    Whole(Box<Part>),
}

/// What a piece stops at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// Before a comma.
    Comma,
    /// After the closing bracket of its container.
    Closer,
    /// Before this opening bracket of a container that is cut in turn.
    Child(u8),
    /// The end of the input, or a fault.
    Input,
    /// Somewhere in a value that is longer than this.
    Limit(usize),
}

impl Piece {
    /// It has no text until it is given one to [`copy`](Self::copy) or [`adopt`](Self::adopt).
    pub(super) fn new(
        level: Option<Arc<Level>>,
        role: Role,
        ending: Ending,
        offset: u64,
        has_comments: bool,
        held: Option<(NormalizedPath<'static>, NeedsWhole)>,
    ) -> Self {
        let (text, source, first_byte) = (Vec::new(), 0..0, None);
        Self {
            text,
            twin: None,
            source,
            first_byte,
            level,
            role,
            ending,
            offset,
            has_comments,
            held,
        }
    }

    pub(super) fn copy(&mut self, source: &[u8]) {
        let (prefix, suffix) = (self.prefix(), self.suffix());
        self.text = [&prefix, source, &suffix].concat();
        self.settle(prefix.len()..prefix.len() + source.len());
    }

    /// The source is all of `buffer` from `start` on.
    pub(super) fn adopt(&mut self, mut buffer: Vec<u8>, start: usize) {
        let (prefix, length) = (self.prefix(), buffer.len() - start);
        let source = prefix.len()..prefix.len() + length;
        buffer.splice(..start, prefix);
        buffer.extend(self.suffix());
        self.text = buffer;
        self.settle(source);
    }

    fn settle(&mut self, source: Range<usize>) {
        if let (Role::Children(_), Some(level)) = (&self.role, &self.level) {
            let opener = level.opening[source.start];
            self.first_byte = Some(std::mem::replace(&mut self.text[source.start], opener));
        }
        self.source = source;
    }

    pub(super) fn prefix(&self) -> Vec<u8> {
        match (&self.role, &self.level) {
            (Role::Children(_), Some(level)) => level.opening[..level.opening.len() - 1].to_vec(),
            (Role::Gap, Some(level)) => [&level.opening, level.placeholder()].concat(),
            (Role::Gap, None) => b"[]".to_vec(),
            _ => Vec::new(),
        }
    }

    fn suffix(&self) -> Vec<u8> {
        let closing = self.level.as_ref().map_or(&[][..], |level| &level.closing);
        match self.ending {
            Ending::Comma => closing.to_vec(),
            Ending::Closer => closing.get(1..).unwrap_or_default().to_vec(),
            Ending::Child(_) => [b"0", closing].concat(),
            Ending::Input | Ending::Limit(_) => Vec::new(),
        }
    }

    /// How many bytes of the document precede it.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its bytes of the document, in two slices.
    pub fn source(&self) -> [&[u8]; 2] {
        let first = self.first_byte.as_slice();
        [first, &self.text[self.source.start + first.len()..self.source.end]]
    }

    /// Where its source starts in the excerpt.
    #[cfg(feature = "unstable")]
    pub fn source_start(&self) -> usize {
        self.source.start
    }

    /// Its bytes, if it is all of a document that was not cut. They are not copied.
    ///
    /// # Errors
    ///
    /// The piece itself, if it is not.
    #[cfg(feature = "unstable")]
    pub fn into_document_text(self) -> Result<Vec<u8>, Box<Self>> {
        match self.role {
            Role::Whole(_) if self.is_all() => Ok(self.text),
            _ => Err(Box::new(self)),
        }
    }

    /// The same piece with its text [repaired](Repaired). Its errors and edits are those of the original.
    #[cfg(feature = "unstable")]
    #[must_use]
    pub fn repaired(&self) -> Self {
        let Repaired { text, twin } = Repaired::new(&self.text);
        // What is around the source needs no repair.
        let source = self.source.start..text.len() - (self.text.len() - self.source.end);
        let (level, role, held) = (self.level.clone(), self.role.clone(), self.held.clone());
        Self { text, twin: Some(twin), source, level, role, held, ..*self }
    }

    /// If it is long because the query needs all of a value, which value that is and why.
    pub fn needs_whole(&self) -> Option<(&NormalizedPath<'static>, &NeedsWhole)> {
        self.held.as_ref().map(|(path, need)| (path, need))
    }

    /// The queries to run on the excerpt. For an edit, take their [union](Part::union).
    ///
    /// # Errors
    ///
    /// If a custom function refuses arguments that it has accepted before.
    pub fn parts(&self) -> Result<Vec<Part>, NeedsWhole> {
        match (&self.role, &self.level) {
            (Role::Children(children), Some(level)) => level.lanes.parts(children.clone()),
            (Role::Whole(part), _) => Ok(vec![Part::clone(part)]),
            _ => Ok(Vec::new()),
        }
    }

    /// Validates and indexes the excerpt. Its text after an edit is fit only for
    /// [`edited`](Self::edited).
    ///
    /// # Errors
    ///
    /// The first fault, which is that of the document if no earlier piece has one; or that a value
    /// is too large to hold. Positions count from the start of the piece.
    pub fn parse<'a>(&'a self, parser: &'a mut Parser) -> Result<Document<'a>, Error> {
        let (mut spare, allows_comments) = (parser.without_buffers(), parser.allows_comments());
        let error = match parser.parse(&self.text) {
            Ok(mut excerpt) if self.is_sound(&excerpt, allows_comments) => {
                excerpt.surroundings = self.level.as_ref().map(|level| &level.surroundings);
                #[cfg(feature = "unstable")]
                if let Some(twin) = &self.twin {
                    excerpt.twin = repair::twin_of(&excerpt, &self.text, twin);
                }
                return Ok(excerpt);
            }
            Err(error) if matches!(self.role, Role::Whole(_)) && self.is_all() => error,
            _ => self.fault(&mut spare),
        };
        #[cfg(feature = "unstable")]
        if let Some(twin) = &self.twin {
            return Err(error.before_repair(&twin[self.source.start..]));
        }
        Err(error)
    }

    fn is_all(&self) -> bool {
        matches!(self.ending, Ending::Closer | Ending::Input)
    }

    /// The container whose children these are.
    pub(super) fn container<'doc>(&self, excerpt: &'doc Document<'_>) -> Option<Node<'doc>> {
        self.level.as_ref().map(|level| level.surroundings.container(excerpt.root()))
    }

    /// An excerpt also parses if a child is missing next to one of the commas that it lacks.
    fn is_sound(&self, excerpt: &Document<'_>, allows_trailing_comma: bool) -> bool {
        match (&self.role, self.ending, self.container(excerpt)) {
            (_, Ending::Limit(_), _) => false,
            (Role::Children(_), Ending::Comma, Some(container)) => {
                let (text, closer) = (container.bytes(), container.last());
                let end = || token::end(text, closer.at(closer.position - 1).start());
                container.has_children() && token::trivia_end(text, end()) == closer.start()
            }
            (Role::Children(_), Ending::Closer, Some(container)) => {
                container.has_children() || self.first_byte != Some(b',') || allows_trailing_comma
            }
            _ => true,
        }
    }

    /// Reads the source again with what precedes and follows it in the document, and nothing to close
    /// it, so that the parser says just what it would say of the document.
    #[cold]
    fn fault(&self, parser: &mut Parser) -> Error {
        let prefix = match &self.level {
            Some(level) if self.first_byte == Some(b',') => {
                [&level.opening, level.placeholder()].concat()
            }
            _ => self.prefix(),
        };
        let next: &[u8] = match self.ending {
            Ending::Comma => b",",
            Ending::Child(ref opener) => std::slice::from_ref(opener),
            _ => b"",
        };
        let [first, rest] = self.source();
        let text = [&prefix, first, rest, next].concat();
        let outcome = match self.level {
            Some(_) if self.ending != Ending::Input => {
                parser.parse_next(&text, Input::Partial).err()
            }
            _ => parser.parse(&text).err(),
        };
        let fault = outcome.map(|error| (error.kind().clone(), error.offset()));
        let (kind, offset) = match (fault, self.ending) {
            // The search may have stopped inside a character.
            (Some((kind, offset)), Ending::Limit(_)) if offset + 4 < text.len() => (kind, offset),
            (_, Ending::Limit(limit)) => (ErrorKind::SizeLimit(limit), 0),
            (fault, _) => fault.unwrap_or((ErrorKind::UnexpectedEnd, text.len())),
        };
        Error::new(kind, &text[prefix.len()..], offset.saturating_sub(prefix.len()))
    }
}

impl fmt::Debug for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Piece({})", self.source().concat().escape_ascii())
    }
}
