//! Undoing the shifts that the removals of a run cause each other, in O(k log k).
//!
//! Removing at 1, 1 and 0 from `[a, b, c, d]` takes out `b`, `c` and `a`: the elements that were at
//! 1, 2 and 0. Insertions are the same backwards, since removing them again starts with the last.

/// Where an element was before the first removal, and the number of the removal that takes it out.
pub(super) type Origin = (usize, usize);

/// The origins of removals at these indices, one after another. They are sorted by position.
pub(super) fn origins(indices: impl Iterator<Item = usize>) -> Vec<Origin> {
    let mut origins: Vec<Origin> = indices.zip(0..).collect();
    settle(&mut origins, &mut Vec::new());
    origins
}

/// A merge sort, in which the later half moves up past what the earlier half has taken out.
fn settle(removals: &mut [Origin], merged: &mut Vec<Origin>) {
    if removals.is_sorted_by(|earlier, later| earlier.0 > later.0) {
        return removals.reverse();
    }
    let (earlier, later) = removals.split_at_mut(removals.len() / 2);
    settle(earlier, merged);
    settle(later, merged);
    merged.clear();
    let mut passed = 0;
    for &(index, number) in &*later {
        while let Some(&gone) = earlier.get(passed).filter(|gone| gone.0 <= index + passed) {
            merged.push(gone);
            passed += 1;
        }
        merged.push((index + passed, number));
    }
    merged.extend(&earlier[passed..]);
    removals.copy_from_slice(merged);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn origins_are_what_removing_one_by_one_takes_out() {
        for choices in 0..720 {
            let (mut left, mut rest) = (vec![0, 1, 2, 3, 4, 5], choices);
            let (mut indices, mut expected) = (Vec::new(), Vec::new());
            while left.len() > 1 {
                indices.push(rest % left.len());
                rest /= left.len();
                expected.push((left.remove(indices[expected.len()]), expected.len()));
            }
            expected.sort_unstable();
            assert_eq!(origins(indices.into_iter()), expected);
        }
    }
}
