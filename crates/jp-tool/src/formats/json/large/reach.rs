//! How far the pieces of a document have got, and what to say of a fault in the next.

use jp_layout::Position;
use jp_text::ErrorKind;
use jp_text::split::Piece;

use super::{Feeder, split};
use crate::failure::Failure;
use crate::input::limit::too_large;

/// How much text a message may need on either side of a fault.
pub(super) const CONTEXT: usize = 100;

pub(super) struct Reach {
    /// In the file.
    pub(super) position: Position,
    /// In bytes of the document.
    pub(super) length: u64,
    /// The text just before.
    before: Vec<u8>,
}

impl From<Position> for Reach {
    fn from(position: Position) -> Self {
        Self { position, length: 0, before: Vec::new() }
    }
}

impl Reach {
    pub(super) fn pass(&mut self, piece: &Piece, distance: Position) {
        let [first, rest] = piece.source();
        self.position = self.position + distance;
        self.length = piece.offset() + (first.len() + rest.len()) as u64;
        self.before.extend(first.iter().chain(&rest[rest.len().saturating_sub(CONTEXT)..]));
        self.before.drain(..self.before.len().saturating_sub(CONTEXT));
    }

    /// Describes an error in the next `piece`, which has this text `after` it.
    pub(super) fn fault(
        &self,
        error: &jp_text::Error,
        piece: &Piece,
        after: &[u8],
        feeder: &Feeder,
    ) -> Failure {
        let Self { position, before, .. } = self;
        let ErrorKind::SizeLimit(limit) = *error.kind() else {
            let [first, rest] = piece.source();
            let (text, at) = ([before, first, rest, after].concat(), before.len() + error.offset());
            let position = *position + Position::after(&text[before.len()..at]);
            return feeder.fault(error.kind(), (&text, at), feeder.position..position);
        };
        match (piece.needs_whole(), split(feeder)) {
            (Some((path, reason)), Some(_)) => {
                too_large(&format!("the value at {}", path.short()), limit)
                    .note(format_args!("it cannot be read in pieces, since {reason}"))
            }
            (Some(_), None) => too_large("the document", limit).note(
                "only queries, and edits from a query that keep the layout, read it in pieces",
            ),
            (None, _) => too_large("a value", limit),
        }
        .at(*position)
    }
}
