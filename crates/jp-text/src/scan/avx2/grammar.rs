//! Which token may follow which (RFC 8259 sections 2, 4 and 5), for a block at once.

use super::carry::Carry;

/// The first bytes of the tokens of a block.
pub(super) struct Tokens {
    /// Strings, numbers, literals and opening brackets. Names are among them.
    pub(super) values: u64,
    pub(super) strings: u64,
    pub(super) openers: u64,
    pub(super) closers: u64,
    pub(super) commas: u64,
    pub(super) colons: u64,
}

/// What the last token of the previous block asks of the first of this one.
#[derive(Default)]
pub(super) struct Grammar {
    child: Carry,
    value: Carry,
    colon: Carry,
}

impl Grammar {
    #[inline(always)]
    pub(super) fn before_value() -> Self {
        Self { value: Carry::SET, ..Self::default() }
    }

    /// Gives the tokens that are out of place, and the bytes between each name's start and colon.
    #[inline(always)]
    pub(super) fn check(&mut self, tokens: &Tokens, in_object: u64) -> (u64, u64) {
        let Tokens { values, strings, openers, closers, commas, colons } = *tokens;
        let all = values | closers | commas | colons;
        let children = self.child.next_token(openers | commas, all).0 & !closers;
        let after_separators = self.value.next_token(commas | colons, all).0;
        let names = children & in_object;
        let (after_names, in_names) = self.colon.next_token(names, all);
        let faults =
            (values ^ (children | after_separators)) | (names & !strings) | (colons ^ after_names);
        (faults, in_names)
    }
}
