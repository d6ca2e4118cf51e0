//! The order of a table's children in the text, where the pairs come before all headers.
//!
//! So pairs trade places only with pairs, and sections with sections.

use jp_layout::{Span, slots};
use jp_patch::draft::Child;

use super::amendment::Spot;
use crate::Node;

/// For each child, the old one in whose lines it is written, if it has a place.
pub(super) fn slots_among<'a>(
    children: &[Child<'a, 'a, Node<'a>>],
    olds: &[Node<'a>],
    can_stay: impl Fn(usize) -> bool,
) -> Vec<Option<usize>> {
    let mut all: Vec<_> = children.iter().map(|child| child.place).collect();
    if all.iter().flatten().is_sorted() {
        return all;
    }
    for has_headers in [false, true] {
        let is_alike = |index: &usize| {
            children[*index].place.is_some_and(|place| {
                let old = olds[place];
                let is_mixed =
                    !old.has_headers() && !old.statements().into_iter().all(|it| old.is_pair(it));
                old.has_headers() == has_headers && !is_mixed && can_stay(*index)
            })
        };
        let indices: Vec<_> = (0..children.len()).filter(is_alike).collect();
        let traded = slots(indices.iter().map(|&index| children[index].place));
        for (&index, slot) in indices.iter().zip(traded.into_iter().flatten()) {
            all[index] = slot;
        }
    }
    all
}

/// The old children between which a new one goes, unless it is the last.
#[derive(Clone, Copy)]
pub(super) struct Beside<'a> {
    pub(super) previous: Option<Node<'a>>,
    pub(super) next: Node<'a>,
}

impl<'a> Beside<'a> {
    /// Those of the child at `index`, where each that stays is given with its own index and slot.
    pub(super) fn among(staying: &[(usize, Node<'a>)], index: usize) -> Option<Self> {
        let (before, after) = staying.split_at(staying.partition_point(|(it, _)| *it < index));
        Some(Self { previous: before.last().map(|(_, it)| *it), next: after.first()?.1 })
    }

    pub(super) fn spot(self) -> Option<Spot> {
        let Some(previous) = self.previous else {
            let first = self.next.statements().first().copied();
            return first.filter(|&it| self.next.is_pair(it)).map(Spot::Before);
        };
        let pair = if previous.is_inline() { previous.number() } else { previous.last_pair() };
        pair.map(Spot::After)
    }
}

impl Node<'_> {
    pub(super) fn is_pair(self, statement: usize) -> bool {
        self.at(self.document.statements[statement].item).is_inline()
    }

    /// The stretches of whole lines that make this child and no other, with its comments.
    pub(super) fn runs(self) -> Vec<Span> {
        let (lines, statements) = (self.lines(), &self.document.statements);
        let mut runs = Vec::<Span>::new();
        for number in self.statements() {
            let (span, start) = (&statements[number].span, self.lines_start(number));
            let end = lines.next(span.end);
            let follows = |run: &&mut Span| {
                let before = statements.partition_point(|it| it.span.start < run.end);
                before == number
            };
            match runs.last_mut().filter(follows) {
                Some(run) => run.end = end,
                None => runs.push(start..end),
            }
        }
        // Comments that close a section are its own, unless they lead to the next.
        for run in runs.iter_mut().filter(|_| self.has_headers()) {
            let next = statements.partition_point(|it| it.span.start < run.end);
            let limit =
                if next < statements.len() { self.lines_start(next) } else { lines.0.len() };
            while run.end < limit && lines.comment_after(run.end).is_some() {
                run.end = lines.next(run.end);
            }
        }
        runs
    }

    /// Where the comments directly above a statement start, or else its line.
    pub(super) fn lines_start(self, statement: usize) -> usize {
        let statement = &self.document.statements[statement];
        let above = self.at(statement.item).own_comments_above();
        if above.is_empty() { self.lines().start(statement.span.start) } else { above.start }
    }
}
