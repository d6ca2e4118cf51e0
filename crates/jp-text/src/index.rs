//! The flat index: one entry for each name, scalar and bracket, in the order of the text.

/// The longest text that an index can describe: one byte short of 4 GiB.
pub(crate) const MAX_SIZE: usize = u32::MAX as usize;

/// A container that spans more entries than this may get a [look-up table](crate::lookup).
pub(crate) const LONG: usize = 32;

/// One token. Its first byte tells its kind, and its end is found again when it is needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry(u64);

#[expect(clippy::cast_possible_truncation, reason = "an entry is two 32-bit halves")]
impl Entry {
    /// A name or a scalar, or a bracket that is not yet paired.
    #[inline]
    pub(crate) fn token(start: usize) -> Self {
        Self(start as u64 + (1 << 32))
    }

    /// The offset of the token in the text.
    #[inline]
    pub(crate) fn start(self) -> usize {
        self.0 as u32 as usize
    }

    /// How many entries the value that starts here spans, both its brackets included.
    #[inline]
    pub(crate) fn extent(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Of a closing bracket, in place of an extent: how many long containers closed before it.
    #[inline]
    pub(crate) fn table_number(self) -> usize {
        self.extent()
    }

    #[inline]
    fn set_upper(&mut self, value: usize) {
        self.0 = u64::from(self.0 as u32) | (value as u64) << 32;
    }
}

/// What a scan finds out about a document, beside its entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) entries: usize,
    pub(crate) long_containers: usize,
    /// Whether any member name has an escape. If none has, names compare as they are written.
    pub(crate) escaped_names: bool,
}

impl Summary {
    /// Links the two brackets of a container, given the positions of their entries.
    #[inline]
    pub(crate) fn pair(&mut self, entries: &mut [Entry], opener: usize, closer: usize) {
        let extent = closer - opener + 1;
        entries[opener].set_upper(extent);
        entries[closer].set_upper(self.long_containers);
        self.long_containers += usize::from(extent > LONG);
    }
}

/// A container whose closing bracket is still to come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Open {
    entry: u32,
    /// `]` or `}`.
    pub(crate) closer: u8,
}

impl Open {
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "there are no more entries than bytes")]
    pub(crate) fn new(entry: usize, opener: u8) -> Self {
        Self { entry: entry as u32, closer: opener + (b']' - b'[') }
    }

    #[inline]
    pub(crate) fn entry(self) -> usize {
        self.entry as usize
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        self.closer == b'}'
    }
}

/// The memory that a scan writes to, kept from one document to the next.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    /// May be longer than the latest scan's [`Summary::entries`]; the rest is scratch space.
    pub(crate) entries: Vec<Entry>,
    pub(crate) open: Vec<Open>,
}
