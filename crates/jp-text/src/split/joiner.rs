//! Putting edited excerpts together as the text that an edit of the whole document gives.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use jp_value::JsonLike;

use super::Piece;
use super::piece::Role;
use crate::Document;
use crate::edit::{REMOVED, Seam, UNKNOWN};

/// A piece after an edit, for a [`Joiner`].
#[derive(Debug)]
pub struct Edited {
    text: Vec<u8>,
    /// What has become of the piece's source.
    span: Range<usize>,
    /// Whether it may have marks, and comments.
    is_marked: bool,
    has_comments: bool,
    /// A hash for each member of a cut object.
    names: Vec<u64>,
}

/// Why an edit has to be made on the whole document after all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Entangled {
    /// An object that was cut has one name in two pieces.
    #[error("a long object repeats a name")]
    RepeatedName,
    /// Children of a container that was cut are removed, and the text has comments.
    #[error("comments may belong to what is removed")]
    Comments,
    /// A container that was cut gets a new child or name, or a new value needs its indentation.
    #[error("what the edit adds depends on all of a long container")]
    Addition,
}

impl Piece {
    /// Takes the `new` text of this piece's `excerpt`: what [`Document::patched`] gave for a patch from
    /// the piece's queries, or `None` if nothing changes.
    ///
    /// # Errors
    ///
    /// If the edit depends on other pieces.
    pub fn edited(
        &self,
        excerpt: &Document<'_>,
        new: Option<Vec<u8>>,
    ) -> Result<Edited, Entangled> {
        let is_marked = new.is_some() && self.level.is_some();
        let mut text = new.unwrap_or_else(|| self.twin.as_ref().unwrap_or(&self.text).clone());
        #[cfg(feature = "unstable")]
        if self.twin.is_some() {
            text = crate::Repaired::restore(&text);
        }
        let mut span = 0..text.len();
        if !matches!(self.role, Role::Whole(_)) {
            span = self.source.start..text.len().saturating_sub(self.text.len() - self.source.end);
            if span.start > span.end || is_marked && contains(&text, UNKNOWN) {
                return Err(Entangled::Addition);
            }
        }
        if let Some(byte) = self.first_byte {
            text[span.start] = byte;
        }
        let mut names = Vec::new();
        if let (Role::Children(_), Some(level)) = (&self.role, &self.level) {
            for (name, _) in
                self.container(excerpt).and_then(JsonLike::members).into_iter().flatten()
            {
                let mut hasher = DefaultHasher::new();
                (level.offset, name.text()).hash(&mut hasher);
                names.push(hasher.finish());
            }
            // An excerpt's own edit deals with the copies in it.
            names.sort_unstable();
            names.dedup();
        }
        let is_marked = is_marked && contains(&text, REMOVED);
        Ok(Edited { text, span, is_marked, has_comments: self.has_comments, names })
    }
}

fn contains(text: &[u8], mark: &str) -> bool {
    memchr::memchr(mark.as_bytes()[0], text).is_some()
}

/// Is given all pieces of a document in their order, after an edit, and writes the new text.
///
/// It keeps eight bytes for each member of an object that was cut, and otherwise next to nothing.
///
/// ```
/// use jp_text::split::{Joiner, Part, Split, Splitter};
/// use jp_text::{Parser, Patch, Query};
///
/// let mut splitter = Splitter::new(Split::new(&Query::parse("$[?@ > 1]")?)).piece_size(4);
/// splitter.push(b"[5, 1, 0, 7, 9]");
/// splitter.finish();
/// let (mut parser, mut joiner, mut text) = (Parser::new(), Joiner::new(), Vec::new());
/// while let Some(piece) = splitter.next_piece() {
///     let excerpt = piece.parse(&mut parser)?;
///     let new = match Part::union(&piece.parts()?) {
///         Some(part) => {
///             let patch = Patch::remove_all(part.query(), excerpt.root())?;
///             Some(excerpt.patched(&patch)?.into_bytes())
///         }
///         None => None,
///     };
///     joiner.push(piece.edited(&excerpt, new)?, |bytes| text.extend_from_slice(bytes))?;
/// }
/// joiner.finish(|bytes| text.extend_from_slice(bytes))?;
/// assert_eq!(text, b"[1, 0]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Joiner {
    seam: Seam,
    names: Vec<u64>,
    has_removed: bool,
}

impl Joiner {
    /// For the start of a document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes as much as is settled after one more piece.
    ///
    /// # Errors
    ///
    /// If the pieces depend on each other. What has been written is then to be dropped.
    pub fn push(&mut self, piece: Edited, mut write: impl FnMut(&[u8])) -> Result<(), Entangled> {
        let Edited { text, span, is_marked, has_comments, names } = piece;
        self.names.extend(names);
        self.has_removed |= is_marked;
        if self.has_removed && has_comments {
            return Err(Entangled::Comments);
        }
        let (text, mut kept) = (&text[span], 0);
        let marked = if is_marked { text } else { &[] };
        for mark in memchr::memchr_iter(REMOVED.as_bytes()[0], marked) {
            self.seam.keep(&text[kept..mark], &mut write);
            self.seam.remove();
            kept = mark + 1;
        }
        self.seam.keep(&text[kept..], &mut write);
        Ok(())
    }

    /// Writes what is left.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push).
    pub fn finish(mut self, mut write: impl FnMut(&[u8])) -> Result<(), Entangled> {
        self.names.sort_unstable();
        if self.names.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Entangled::RepeatedName);
        }
        self.seam.finish(&mut write);
        Ok(())
    }
}
