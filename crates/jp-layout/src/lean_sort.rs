//! A sort for lists that are short or seldom sorted.
//!
//! The standard one is several kilobytes of code for each type and closure. This one is compiled once.

use std::cmp::Ordering;

/// Stable sorts that are small, and slower than the standard ones.
pub trait LeanSort<T> {
    /// Like [`slice::sort_by`].
    fn lean_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Like [`slice::sort_by_key`].
    fn lean_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.lean_sort_by(|left, right| key(left).cmp(&key(right)));
    }
}

impl<T> LeanSort<T> for [T] {
    fn lean_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps(self.len(), &|left, right| compare(&self[left], &self[right]));
        for (place, other) in swaps.into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&left, &right| compare(left, right));
    for place in 0..count {
        // What was in an earlier place has been swapped away, to where that place's entry says.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::LeanSort;

    #[test]
    fn agrees_with_the_standard_sort_on_every_short_list() {
        for (length, code) in (0..7).flat_map(|n| (0..5_u32.pow(n)).map(move |code| (n, code))) {
            let mut list: Vec<_> = (0..length).map(|at| (code / 5_u32.pow(at) % 5, at)).collect();
            let mut expected = list.clone();
            expected.sort_by_key(|(key, _)| *key);
            list.lean_sort_by_key(|(key, _)| *key);
            assert_eq!(list, expected);
        }
    }
}
