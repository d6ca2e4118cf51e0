//! The flat index: one entry for each name, scalar and bracket, in the order of the text.

/// The longest text that an index can describe: one byte short of 4 GiB.
pub(crate) const MAX_SIZE: usize = u32::MAX as usize;

/// One token. Its first byte tells its kind, and its end is found again when it is needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Entry {
    start: u32,
    extent: u32,
}

#[expect(clippy::cast_possible_truncation, reason = "an entry is two 32-bit halves")]
impl Entry {
    /// With an extent of one.
    #[inline]
    pub(crate) fn token(start: usize) -> Self {
        Self { start: start as u32, extent: 1 }
    }

    /// The offset of the token in the text.
    #[inline]
    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    /// How many entries the value that starts here spans, both its brackets included.
    #[inline]
    pub(crate) fn extent(self) -> usize {
        self.extent as usize
    }

    /// For a text that begins `bytes` later.
    #[inline]
    pub(crate) fn move_back(&mut self, bytes: usize) {
        self.start -= bytes as u32;
    }

    #[inline]
    pub(crate) fn set_extent(&mut self, extent: usize) {
        self.extent = extent as u32;
    }
}

/// What a scan finds out about a document, beside its entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) entries: usize,
    /// Whether any member name has an escape, or a comment with a quote in it before its value.
    /// Otherwise a name is all that lies between the only two quotes before its value.
    pub(crate) irregular_names: bool,
    /// Whether there may be any inside the value.
    pub(crate) has_comments: bool,
}
