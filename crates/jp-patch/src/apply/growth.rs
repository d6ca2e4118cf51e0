//! Keeping a short patch from making a huge document: `copy` can double its size at each step, and
//! `move` can stack its parts ever deeper.

use std::fmt::{self, Write};

use jp_value::{JsonLike, JsonLikeMut, View};
use smallvec::SmallVec;

use crate::{ErrorKind, Limits, Payload};

#[derive(Default)]
pub(super) struct Growth {
    pub(super) counts_values: bool,
    copied: Size,
    /// The document before the patch, measured only once a default has been passed.
    original: Option<Size>,
    /// The levels that moves may have added since the depth was last measured.
    deepened: usize,
    last_deepening: usize,
}

#[derive(Clone, Copy, Default)]
struct Size {
    nodes: usize,
    bytes: usize,
    depth: usize,
}

impl Growth {
    /// Makes the value of a payload that is to lie `depth` levels down.
    #[inline]
    pub(super) fn build<D: JsonLikeMut>(
        &mut self,
        value: &Payload,
        depth: usize,
        limits: &Limits,
    ) -> Result<D::Owned, ErrorKind> {
        limits.check_depth(depth + value.depth())?;
        if self.counts_values {
            self.copy(value.root(), depth, limits)?;
        }
        Ok(D::build(value.root())?)
    }

    /// Accounts for a copy of `source` that is read or put `depth` levels down.
    pub(super) fn copy<'doc>(
        &mut self,
        source: impl JsonLike<'doc>,
        depth: usize,
        limits: &Limits,
    ) -> Result<(), ErrorKind> {
        let size = Size::of(source);
        limits.check_depth(depth + size.depth)?;
        self.copied.nodes += size.nodes;
        self.copied.bytes += size.bytes;
        let original = self.original.unwrap_or_default();
        let nodes = limits.copied_nodes_for(original.nodes);
        let bytes = limits.copied_bytes_for(original.bytes);
        if self.copied.nodes > nodes {
            Err(ErrorKind::CopiedNodesLimit(nodes))
        } else if self.copied.bytes > bytes {
            Err(ErrorKind::CopiedBytesLimit(bytes))
        } else {
            Ok(())
        }
    }

    /// Whether the document's own size might raise the limit that `error` names.
    pub(super) fn may_allow_more(&self, error: &ErrorKind, limits: &Limits) -> bool {
        self.original.is_none()
            && match error {
                ErrorKind::CopiedNodesLimit(_) => limits.copied_nodes.is_none(),
                ErrorKind::CopiedBytesLimit(_) => limits.copied_bytes.is_none(),
                _ => false,
            }
    }

    /// Starts afresh, knowing the size of the document.
    pub(super) fn allow_for<'doc>(&mut self, original: impl JsonLike<'doc>) {
        let original = Some(Size::of(original));
        *self = Self { counts_values: self.counts_values, original, ..Self::default() };
    }

    pub(super) fn moved(&mut self, operation: usize, from_depth: usize, to_depth: usize) {
        if to_depth > from_depth {
            self.deepened += to_depth - from_depth;
            self.last_deepening = operation;
        }
    }

    /// Measuring each moved value would make a move cost as much as a copy. So the document is
    /// measured once, and only if the moves together could have added more levels than the limit.
    pub(super) fn check_moves<'doc>(
        &mut self,
        document: impl JsonLike<'doc>,
        limits: &Limits,
    ) -> Result<(), (usize, ErrorKind)> {
        if self.deepened <= limits.depth {
            return Ok(());
        }
        self.deepened = 0;
        limits.check_depth(Size::of(document).depth).map_err(|kind| (self.last_deepening, kind))
    }
}

impl Size {
    fn of<'doc, J: JsonLike<'doc>>(value: J) -> Self {
        let mut size = Self::default();
        let mut pending = SmallVec::<[_; 8]>::from_elem((value, 0), 1);
        while let Some((node, depth)) = pending.pop() {
            size.nodes += 1;
            size.depth = size.depth.max(depth);
            match node.view() {
                View::Null | View::Bool(_) => {}
                // A number that fits no 64-bit integer may be kept as digits, of any length.
                View::Number(number) if number.is_integer() && number.as_i64().is_some() => {}
                View::Number(number) => _ = write!(size, "{number}"),
                View::String(text) => size.bytes += text.len(),
                View::Array(elements) => pending.extend(elements.map(|child| (child, depth + 1))),
                View::Object(members) => pending.extend(members.map(|(name, child)| {
                    size.bytes += name.into().len();
                    (child, depth + 1)
                })),
            }
        }
        size
    }
}

impl Write for Size {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.bytes += text.len();
        Ok(())
    }
}
