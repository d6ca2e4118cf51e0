//! Moving marks forward through a mask, and on into that of the next block.

/// Whether a mark has left the previous block, and so enters this one.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry(u64);

impl Carry {
    pub(super) const SET: Self = Self(1);

    #[inline(always)]
    pub(super) fn is_set(self) -> bool {
        self.0 != 0
    }

    /// Moves each mark on by one byte.
    #[inline(always)]
    pub(super) fn step(&mut self, marks: u64) -> u64 {
        let moved = (marks << 1) + self.0;
        self.0 = marks >> 63;
        moved
    }

    /// Moves each mark, which stands on the first byte of one of the `runs`, to the byte after it.
    #[inline(always)]
    pub(super) fn past(&mut self, marks: u64, runs: u64) -> u64 {
        self.add(marks, runs) & !runs
    }

    /// Moves each mark, which stands on one of the `tokens`, to the next. Gives the tokens that are
    /// reached, and the bytes that are passed on the way.
    #[inline(always)]
    pub(super) fn next_token(&mut self, marks: u64, tokens: u64) -> (u64, u64) {
        let sum = self.add(marks, marks | !tokens);
        (sum & tokens, !(sum | tokens))
    }

    /// An addition carries a mark through a run of ones, and clears them as it goes.
    #[inline(always)]
    fn add(&mut self, marks: u64, runs: u64) -> u64 {
        let (sum, overflow) = marks.carrying_add(runs, self.is_set());
        self.0 = overflow.into();
        sum
    }
}
