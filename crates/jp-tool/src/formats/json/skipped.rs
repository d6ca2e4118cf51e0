//! Counting the lines that `--skip-errors` has passed over.

use jp_layout::Position;

use crate::message::Remark;

#[derive(Clone, Copy, Default)]
pub(super) struct Skipped {
    count: usize,
    first: Option<Position>,
}

impl Skipped {
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Counts one more. Only the first needs its `position`.
    pub(super) fn note(&mut self, position: Option<Position>) {
        self.add(Self { count: 1, first: position }, Position::default());
    }

    /// Takes account of those in a later block, which begins at `start`.
    pub(super) fn add(&mut self, later: Self, start: Position) {
        self.count += later.count;
        self.first = self.first.or(later.first.map(|first| start + first));
    }

    pub(super) fn tell(&self, file: &str) {
        let Some(line) = self.first.map(Position::line) else { return };
        let message = match self.count {
            1 => format!("skipped 1 line that is not JSON: line {line}"),
            count => format!("skipped {count} lines that are not JSON; the first is line {line}"),
        };
        Remark::new(message).in_file(file).tell();
    }
}
