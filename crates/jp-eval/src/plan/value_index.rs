//! Finding a value among many without comparing it with each.

use std::hash::RandomState;

use jp_functions::Json;
use jp_value::fingerprint;

/// The positions of a list's values, by fingerprint.
pub(crate) struct ValueIndex {
    hasher: RandomState,
    /// Sorted.
    positions: Vec<(u64, usize)>,
}

impl ValueIndex {
    pub(crate) fn new(values: &mut dyn Iterator<Item = Json<'_>>) -> Self {
        let hasher = RandomState::new();
        let mut positions: Vec<_> =
            values.map(|value| fingerprint(value, &hasher)).zip(0..).collect();
        positions.sort_unstable();
        Self { hasher, positions }
    }

    /// The positions of the values that may equal `value`.
    pub(crate) fn candidates(&self, value: Json<'_>) -> impl Iterator<Item = usize> + use<'_> {
        let wanted = fingerprint(value, &self.hasher);
        let start = self.positions.partition_point(|&(print, _)| print < wanted);
        let same = self.positions[start..].iter().take_while(move |&&(print, _)| print == wanted);
        same.map(|&(_, position)| position)
    }
}
