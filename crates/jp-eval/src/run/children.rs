//! Which children an index, a name or a slice stands for.

use jp_syntax::ast::{SingularStep, Slice};
use jp_value::{JsonLike, Kind};

use super::ChildKey;

/// The child that one name or index selects (RFC 9535 sections 2.3.1 and 2.3.3).
#[inline]
pub(super) fn child<'doc, J: JsonLike<'doc>>(
    node: J,
    step: &SingularStep,
) -> Option<(ChildKey<J::Name>, J)> {
    match step {
        SingularStep::Name(name) => member(node, name),
        SingularStep::Index(index) => element(node, *index),
    }
}

#[inline]
pub(super) fn member<'doc, J: JsonLike<'doc>>(
    node: J,
    name: &str,
) -> Option<(ChildKey<J::Name>, J)> {
    node.member(name).map(|(name, value)| (ChildKey::Name(name), value))
}

#[inline]
fn element<'doc, J: JsonLike<'doc>>(node: J, index: i64) -> Option<(ChildKey<J::Name>, J)> {
    let index = position(index, || node.child_count())?;
    Some((ChildKey::Index(index), node.element(index)?))
}

/// The position that an index stands for, which may still be past the end.
#[inline]
fn position(index: i64, length: impl FnOnce() -> usize) -> Option<usize> {
    let distance = usize::try_from(index.unsigned_abs()).ok()?;
    if index < 0 { length().checked_sub(distance) } else { Some(distance) }
}

/// The node that a singular query selects.
#[inline]
pub(super) fn look_up<'doc, J: JsonLike<'doc>>(start: J, steps: &[SingularStep]) -> Option<J> {
    steps.iter().try_fold(start, |node, step| child(node, step).map(|(_, child)| child))
}

/// The indices of a slice (RFC 9535 section 2.3.4.2.2).
pub(super) struct SliceIndices {
    next: i64,
    end: i64,
    step: i64,
}

impl SliceIndices {
    pub(super) fn new(slice: &Slice, length: usize) -> Self {
        let length = i64::try_from(length).unwrap_or(i64::MAX);
        let step = slice.step.unwrap_or(1);
        let (first, last) = if step < 0 { (length - 1, -1) } else { (0, length) };
        let bound = |index: i64| {
            (if index < 0 { length + index } else { index }).clamp(first.min(last), first.max(last))
        };
        Self { next: slice.start.map_or(first, bound), end: slice.end.map_or(last, bound), step }
    }
}

impl Iterator for SliceIndices {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let index = self.next;
        if (self.end - index) * self.step.signum() <= 0 {
            return None;
        }
        self.next += self.step;
        index.try_into().ok()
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
