//! Which children an index, a name or a slice stands for.

use jp_syntax::ast::Slice;
use jp_value::{JsonLike, Kind};

use super::ChildKey;
use crate::plan::Lookup;

/// The child that one name or index selects (RFC 9535 sections 2.3.1 and 2.3.3).
#[inline(always)]
pub(crate) fn child<'doc, J: JsonLike<'doc>>(
    node: J,
    lookup: &Lookup,
) -> Option<(ChildKey<J::Name>, J)> {
    let index = match *lookup {
        Lookup::Name(ref name) => return member(node, name),
        Lookup::Index(index) => index,
        Lookup::FromEnd(distance) => node.child_count().checked_sub(distance)?,
    };
    Some((ChildKey::Index(index), node.element(index)?))
}

#[inline(always)]
pub(super) fn member<'doc, J: JsonLike<'doc>>(
    node: J,
    name: &str,
) -> Option<(ChildKey<J::Name>, J)> {
    node.member(name).map(|(name, value)| (ChildKey::Name(name), value))
}

/// The node at the end of a chain.
#[inline(always)]
pub(super) fn look_up<'doc, J: JsonLike<'doc>>(mut node: J, chain: &[Lookup]) -> Option<J> {
    for lookup in chain {
        node = child(node, lookup)?.1;
    }
    Some(node)
}

/// The indices of a slice (RFC 9535 section 2.3.4.2.2).
pub(super) struct SliceIndices {
    next: usize,
    left: usize,
    /// Backward steps wrap around.
    step: usize,
}

impl SliceIndices {
    #[inline]
    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "see `step`")]
    pub(super) fn new(slice: &Slice, length: usize) -> Self {
        let length = i64::try_from(length).unwrap_or(i64::MAX);
        let step = slice.step.unwrap_or(1);
        let (first, last) = if step < 0 { (length - 1, -1) } else { (0, length) };
        let bound = |index: i64| {
            (if index < 0 { length + index } else { index }).clamp(first.min(last), first.max(last))
        };
        let (start, end) = (slice.start.map_or(first, bound), slice.end.map_or(last, bound));
        let left = match (end - start) * step.signum() {
            distance @ 1.. if step.abs() == 1 => distance.unsigned_abs(),
            distance @ 1.. => distance.unsigned_abs().div_ceil(step.unsigned_abs()),
            _ => 0,
        };
        Self { next: start as usize, left: left as usize, step: step as usize }
    }
}

impl Iterator for SliceIndices {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.left = self.left.checked_sub(1)?;
        let index = self.next;
        self.next = index.wrapping_add(self.step);
        Some(index)
    }
}

/// The elements of a slice, with their indices.
pub(super) struct SliceElements<J> {
    array: J,
    indices: SliceIndices,
}

impl<'doc, J: JsonLike<'doc>> SliceElements<J> {
    #[inline]
    pub(super) fn of(array: J, slice: &Slice) -> Option<Self> {
        (array.kind() == Kind::Array)
            .then(|| Self { array, indices: SliceIndices::new(slice, array.child_count()) })
    }
}

impl<'doc, J: JsonLike<'doc>> Iterator for SliceElements<J> {
    type Item = (usize, J);

    #[inline]
    fn next(&mut self) -> Option<(usize, J)> {
        let index = self.indices.next()?;
        Some((index, self.array.element(index)?))
    }
}
