//! The size of a pattern with its counted repeats written out.

use regex_syntax::hir::{Class, Hir, HirKind};

#[derive(Clone, Copy)]
pub(super) struct Size {
    /// Characters, classes and branches: how many places a match can be at.
    pub(super) positions: usize,
    /// The same, with a class counting once for each of its ranges: the memory that it takes.
    pub(super) ranges: usize,
}

impl Size {
    /// The least that a class counts if it has a Unicode category or is case folded.
    pub(super) const LARGE_CLASS: usize = 250;

    pub(super) fn of(tree: &Hir) -> Self {
        let plain = |size| Self { positions: size, ranges: size };
        match tree.kind() {
            HirKind::Literal(literal) => plain(literal.0.len()),
            HirKind::Class(Class::Unicode(class)) => {
                Self { positions: 1, ranges: class.ranges().len().max(1) }
            }
            HirKind::Class(Class::Bytes(_)) | HirKind::Empty | HirKind::Look(_) => plain(1),
            HirKind::Capture(group) => Self::of(&group.sub),
            HirKind::Repetition(repeat) => {
                let copies = repeat.max.unwrap_or(repeat.min).max(1) as usize;
                Self::of(&repeat.sub).combine(plain(copies), usize::saturating_mul)
            }
            HirKind::Concat(parts) | HirKind::Alternation(parts) => parts
                .iter()
                .fold(plain(0), |sum, part| sum.combine(Self::of(part), usize::saturating_add)),
        }
    }

    fn combine(self, other: Self, operation: fn(usize, usize) -> usize) -> Self {
        Self {
            positions: operation(self.positions, other.positions),
            ranges: operation(self.ranges, other.ranges),
        }
    }
}
