//! One document of any size, in pieces that can be queried and edited on any thread.
//!
//! A [`Splitter`] is given the text as it comes, and cuts it between the children of long containers.
//! Each [`Piece`] is parsed as an *excerpt*: those children, inside their ancestors' brackets and names.
//!
//! ```text
//! the text    {"id": 7, "rows": [[1, 2], [3, 4], [5, 6]]}
//! pieces      {"id": 7      , "rows":      [[1, 2], [3, 4]            , [5, 6]]            }
//! excerpts    {"id": 7}     { "rows": 0}   {"rows":[[1, 2], [3, 4]]}  {"rows":[ [5, 6]]}   {"":[]}
//! ```
//!
//! If every excerpt is valid, so is the document. A container is cut only where the query's [`Split`]
//! allows it, and is otherwise held whole in one piece.
//!
//! ```
//! use jp_text::split::{Ranking, Split, Splitter};
//! use jp_text::{Parser, Query};
//!
//! let query = Query::parse("$..id")?;
//! let mut splitter = Splitter::new(Split::new(&query)).piece_size(8);
//! let (mut parser, mut results) = (Parser::new(), Ranking::new());
//! for bytes in [r#"{"rows": [{"id": 1}, {"i"#, r#"d": 2}], "id": 0}"#, ""] {
//!     if bytes.is_empty() { splitter.finish() } else { splitter.push(bytes.as_bytes()) }
//!     while let Some(piece) = splitter.next_piece() {
//!         let excerpt = piece.parse(&mut parser)?;
//!         for part in piece.parts()? {
//!             let nodes = part.query().nodes(excerpt.root())?;
//!             let paths = nodes.iter().map(|node| part.locate(node.path()).short().to_string());
//!             results.insert(&part.rank(excerpt.root()), Some(Vec::from_iter(paths)));
//!         }
//!     }
//! }
//! let paths = Vec::from_iter(results.into_iter().flatten());
//! assert_eq!(paths, ["$.id", "$.rows[0].id", "$.rows[1].id"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For an edit, patch each excerpt and hand the new texts to a [`Joiner`].

mod joiner;
mod level;
mod piece;
mod sample;

use std::mem;
use std::sync::Arc;

pub use jp_patch::eval::split::{NeedsWhole, Part, Rank, Ranking, Split};
use jp_value::Kind;

pub use self::joiner::{Edited, Entangled, Joiner};
use self::level::{Head, Level, Unseen};
pub use self::piece::Piece;
use self::piece::{Ending, Role};
use crate::index::MAX_SIZE;
use crate::scan::Skim;
use crate::{Input, Scanner};

/// Small enough to stay in a core's cache, with its index.
const PIECE_SIZE: usize = 192 << 10;

/// Containers deeper than this are held whole, since each excerpt repeats the way to them.
const MAX_LEVELS: usize = 32;

/// How much of a value that is too large to hold is searched for a fault that explains its size.
const SEARCHED: usize = 4 << 20;

/// Cuts the text of one document into [`Piece`]s. It does no I/O, and holds little more than one piece.
#[derive(Debug)]
#[must_use]
pub struct Splitter {
    root: Split,
    piece_size: usize,
    max_size: usize,
    scanner: Scanner,
    buffer: Vec<u8>,
    input: Input,
    /// Where the next piece starts in the buffer, and in the document.
    start: usize,
    offset: u64,
    /// Counts from the start of the next piece.
    skim: Skim,
    state: State,
    /// The containers that are open, with the index of the next piece's first child in each.
    levels: Vec<(Arc<Level>, usize)>,
}

#[derive(Debug)]
enum State {
    BeforeRoot,
    /// At the opening bracket or a comma of the innermost level.
    AtChildren,
    /// The same, where the first child is long and cannot be opened, for this reason if it is the query's.
    Holding(Option<(Split, NeedsWhole)>),
    /// After the closing bracket of a child that was open.
    AfterChild,
    AfterRoot,
    Done,
}

impl Splitter {
    /// For the query that `split` was made from.
    pub fn new(split: Split) -> Self {
        Self {
            root: split,
            piece_size: PIECE_SIZE,
            max_size: MAX_SIZE,
            scanner: Scanner::detect(),
            buffer: Vec::new(),
            input: Input::Partial,
            start: 0,
            offset: 0,
            skim: Skim::default(),
            state: State::BeforeRoot,
            levels: Vec::new(),
        }
    }

    /// Sets about how many bytes a piece has. It has less than twice that, unless a child that cannot be cut
    /// is longer. Default: 192 KiB.
    pub fn piece_size(self, bytes: usize) -> Self {
        Self { piece_size: bytes.max(1), ..self }
    }

    /// Sets the limit on the bytes of such a child, from now on. It is never above its default,
    /// `u32::MAX`.
    pub fn set_max_size(&mut self, bytes: usize) {
        self.max_size = bytes.min(MAX_SIZE);
    }

    /// Uses `scanner` in place of the fastest one.
    pub fn scanner(self, scanner: Scanner) -> Self {
        Self { scanner, ..self }
    }

    /// Adds the next bytes of the text, which may end anywhere.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.start > self.piece_size {
            self.buffer.drain(..mem::take(&mut self.start));
        }
        self.buffer.extend_from_slice(bytes);
    }

    /// Says that the text has ended.
    pub fn finish(&mut self) {
        self.input = Input::Complete;
    }

    /// Whether the pieces so far reach the end of the top-level array or object. What follows gives
    /// one more piece after [`finish`](Self::finish), unless the caller takes it as [`rest`](Self::rest).
    pub fn is_closed(&self) -> bool {
        matches!(self.state, State::AfterRoot)
    }

    /// Whether the last piece has been given, so that more bytes would change nothing.
    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    /// The bytes that are in no piece yet. In a stream, they begin the next document.
    pub fn rest(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// The next piece, or `None` until there are more bytes.
    pub fn next_piece(&mut self) -> Option<Piece> {
        let piece = match self.state {
            State::BeforeRoot => self.before_root(),
            State::AtChildren | State::Holding(_) => self.children(),
            State::AfterChild => self.after_child(),
            State::AfterRoot => None,
            State::Done => return None,
        };
        let held = self.rest().len();
        piece.or_else(|| {
            let (length, ending) = match (self.input, &self.state) {
                _ if held > self.max_size => (held.min(SEARCHED), Ending::Limit(self.max_size)),
                (Input::Partial, _) => return None,
                (Input::Complete, _) => (held, Ending::Input),
            };
            let role = match self.state {
                State::AfterChild | State::AfterRoot => Role::Gap,
                _ if self.levels.is_empty() => Role::Whole(Box::new(self.root.whole())),
                _ => Role::Children(0..0),
            };
            Some(self.cut(length, role, ending, State::Done))
        })
    }

    fn before_root(&mut self) -> Option<Piece> {
        let text = &self.buffer[self.start..];
        // Only the end of the input shows that nothing follows a scalar.
        let kind = kind_of(self.skim.next_token(text)?)?;
        let at = self.skim.at;
        match self.root.open(kind) {
            Ok(lanes) => {
                let level = Level::root(lanes, &text[at..], self.input).ok()?;
                let piece = self.cut(at, Role::Lead, Ending::Child(text[at]), State::AtChildren);
                self.levels.push((Arc::new(level), 0));
                self.skim.restart(1);
                Some(piece)
            }
            Err(need) => {
                self.state = State::Holding(Some((self.root.clone(), need)));
                self.skim.restart(at + 1);
                self.children()
            }
        }
    }

    fn children(&mut self) -> Option<Piece> {
        loop {
            let text = &self.buffer[self.start..];
            let reach = match self.state {
                State::Holding(_) => self.skim.at + self.piece_size,
                // A piece that leaves little behind need not be copied.
                _ if text.len() / 2 < self.piece_size => text.len().max(self.piece_size),
                _ => self.skim.at.max(self.piece_size),
            };
            let is_closed = self.skim.find_closer(&text[..reach.min(text.len())], self.scanner);
            let Skim { at, commas, last_comma, .. } = self.skim;
            match self.levels.last() {
                _ if at >= self.max_size || !is_closed && at < reach => return None,
                None if is_closed => {
                    let role = Role::Whole(Box::new(self.root.whole()));
                    return Some(self.cut(at + 1, role, Ending::Closer, State::AfterRoot));
                }
                Some(&(_, first)) if is_closed => {
                    return Some(self.close(at + 1, Role::Children(first..first + commas + 1)));
                }
                Some(&(_, first)) if commas > 0 => {
                    (self.skim.at, self.skim.commas) = (at - last_comma, 0);
                    let role = Role::Children(first..first + commas);
                    return Some(self.cut(last_comma, role, Ending::Comma, State::AtChildren));
                }
                _ if matches!(self.state, State::Holding(_)) => {}
                _ => match self.open_child() {
                    Ok(None) => {}
                    Ok(piece) => return piece,
                    Err(Unseen) => return None,
                },
            }
        }
    }

    /// Opens the long child that the next piece begins with, or else holds it.
    fn open_child(&mut self) -> Result<Option<Piece>, Unseen> {
        let text = &self.buffer[self.start..];
        let head = match self.levels.last().filter(|_| self.levels.len() < MAX_LEVELS) {
            Some((outer, index)) => {
                Head::read(text, outer, self.input)?.map(|it| (it, outer, *index))
            }
            None => None,
        };
        let Some((head, outer, index)) = head else {
            self.state = State::Holding(None);
            return Ok(None);
        };
        let split = outer.lanes.child(index, head.name.as_deref());
        let lanes = match split.open(head.kind) {
            Ok(lanes) => lanes,
            Err(need) => {
                self.state = State::Holding(Some((split, need)));
                return Ok(None);
            }
        };
        let level = outer.inner(lanes, &head, (text, self.offset), self.input)?;
        // The skim may not have come this far, and so past the comments before the bracket.
        self.skim.has_comments |= head.has_comments;
        let role = Role::Children(index..index + 1);
        let piece =
            self.cut(head.length, role, Ending::Child(text[head.length]), State::AtChildren);
        self.levels.push((Arc::new(level), 0));
        self.skim.restart(1);
        Ok(Some(piece))
    }

    fn after_child(&mut self) -> Option<Piece> {
        let text = &self.buffer[self.start..];
        let (next, at) = (self.skim.next_token(text)?, self.skim.at);
        match next {
            b']' | b'}' => Some(self.close(at + 1, Role::Gap)),
            b',' => {
                self.skim.restart(1);
                Some(self.cut(at, Role::Gap, Ending::Comma, State::AtChildren))
            }
            // With all of the character that is out of place.
            _ => (text.len() >= at + 4)
                .then(|| self.cut(at + 4, Role::Gap, Ending::Input, State::Done)),
        }
    }

    fn close(&mut self, length: usize, role: Role) -> Piece {
        let state = if self.levels.len() == 1 { State::AfterRoot } else { State::AfterChild };
        let piece = self.cut(length, role, Ending::Closer, state);
        self.levels.pop();
        self.skim.restart(0);
        piece
    }

    /// Makes a piece of the next `length` bytes, and goes on to `state`.
    fn cut(&mut self, length: usize, role: Role, ending: Ending, state: State) -> Piece {
        if let (Role::Children(children), Some((_, next))) = (&role, self.levels.last_mut()) {
            *next = children.end;
        }
        let held = match mem::replace(&mut self.state, state) {
            State::Holding(Some((split, need))) => Some((split.path(), need)),
            _ => None,
        };
        let level = self.levels.last().map(|(level, _)| Arc::clone(level));
        let mut piece = Piece::new(level, role, ending, self.offset, self.skim.has_comments, held);
        let (end, rest) = (self.start + length, self.rest().len() - length);
        if rest < length {
            // The piece takes the buffer, and the next one probably needs as much room before it.
            let (prefix, room) = (piece.prefix(), rest + 2 * self.piece_size.min(length));
            let mut buffer = Vec::with_capacity(prefix.len() + room);
            buffer.extend_from_slice(&prefix);
            buffer.extend_from_slice(&self.buffer[end..]);
            self.buffer.truncate(end);
            piece.adopt(
                mem::replace(&mut self.buffer, buffer),
                mem::replace(&mut self.start, prefix.len()),
            );
        } else {
            piece.copy(&self.buffer[self.start..end]);
            self.start = end;
        }
        self.offset += length as u64;
        piece
    }
}

fn kind_of(opener: u8) -> Option<Kind> {
    match opener {
        b'[' => Some(Kind::Array),
        b'{' => Some(Kind::Object),
        _ => None,
    }
}
