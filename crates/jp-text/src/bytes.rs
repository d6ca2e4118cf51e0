//! Reading a text a byte or a word at a time.

/// The offset of the first byte from `at` on that `keep_going` refuses, or the end of the text.
#[inline]
pub(crate) fn skip(text: &[u8], mut at: usize, keep_going: impl Fn(u8) -> bool) -> usize {
    while text.get(at).is_some_and(|&byte| keep_going(byte)) {
        at += 1;
    }
    at
}

/// The eight bytes at `at`, the first in the lowest place.
#[inline]
pub(crate) fn word(text: &[u8], at: usize) -> Option<u64> {
    text.get(at..)?.first_chunk().copied().map(u64::from_le_bytes)
}

/// A word of eight equal bytes.
pub(crate) const fn repeated(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}
