//! Checking that a block is UTF-8 (RFC 3629 section 4).

use super::classes::Planes;
use super::cpu::Cpu;
use super::mask::{Mask, Nudge};

/// What the last bytes of the previous block ask of the first of this one.
pub(super) struct Utf8<C: Cpu> {
    /// For the bytes that one, two and three more must follow.
    to_come: [Nudge<C>; 3],
    upper_range: Nudge<C>,
    lower_range: Nudge<C>,
    /// Its bytes beyond ASCII. Without any, it asks nothing.
    previous: Mask<C>,
}

impl<C: Cpu> Utf8<C> {
    #[inline(always)]
    pub(super) fn new(cpu: C) -> Self {
        let (nudge, previous) = (Nudge::new(cpu), Mask::empty(cpu));
        Self { to_come: [nudge; 3], upper_range: nudge, lower_range: nudge, previous }
    }

    /// Marks a byte of each faulty sequence, or the byte that cuts it short.
    #[inline(always)]
    #[expect(clippy::similar_names, reason = "they are bytes in hexadecimal")]
    pub(super) fn faults(&mut self, [b0, b1, b2, b3, b4, b5, b6, b7]: Planes<C>) -> Mask<C> {
        if (std::mem::replace(&mut self.previous, b7) | b7).is_empty() {
            return b7;
        }
        let (continuations, from_c0) = (b7 - b6, b7 & b6);
        let from_e0 = from_c0 & b5;
        let from_f0 = from_e0 & b4;
        let seconds_of_four = self.to_come[2].after(from_f0);
        let before_last = self.to_come[1].after(from_e0 | seconds_of_four);
        let expected = self.to_come[0].after(from_c0 | before_last);

        let c0_c1 = from_c0 - (b5 | b4) - (b3 | b2 | b1);
        let from_f5 = from_f0 & (b3 | (b2 & (b1 | b0)));
        // These four allow only part of the range of a second byte, which rules out overlong forms,
        // surrogates, and what lies beyond U+10FFFF.
        let e0_f0 = from_e0 - ((b3 | b2) | (b1 | b0));
        let ed_f4 = (((from_e0 - b4) & b3 & (b0 - b1)) | from_f0) & b2;
        let is_upper = b5 | (b4 & seconds_of_four);
        let too_low = self.upper_range.after(e0_f0) - is_upper;
        let too_high = self.lower_range.after(ed_f4) & is_upper;
        (expected ^ continuations) | c0_c1 | from_f5 | too_low | too_high
    }
}
