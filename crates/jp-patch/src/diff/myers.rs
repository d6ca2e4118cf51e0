//! The greedy search of Myers, "An O(ND) Difference Algorithm and Its Variations" (1986), cut off
//! after a fixed number of differences so that its cost stays linear.

use std::cmp::Reverse;

/// A position in the old sequence and one in the new.
pub(super) type Pair = (usize, usize);

const MAX_DIFFERENCES: usize = 128;

/// Appends the equal items on the best way from `start` towards the ends of `old` and `new`, and
/// returns how far that way got.
pub(super) fn advance(old: &[usize], new: &[usize], start: Pair, pairs: &mut Vec<Pair>) -> Pair {
    let end = (old.len(), new.len());
    let slide = |(x, y): Pair| {
        let run = old[x..].iter().zip(&new[y..]).take_while(|(old, new)| old == new).count();
        (x + run, y + run)
    };
    // `rows[d][i]` is the furthest point after `d` differences, of which `i` are insertions.
    let mut rows = vec![vec![Some(slide(start))]];
    let mut last = &rows[0];
    while rows.len() <= MAX_DIFFERENCES && !last.contains(&Some(end)) {
        let row = (0..=last.len()).map(|i| step(last, i, end).map(|(_, point)| slide(point)));
        rows.push(row.collect());
        last = &rows[rows.len() - 1];
    }

    // Of the points that got equally far, the one nearest the line to the end.
    let merit = |(x, y): Pair| (x + y, Reverse((end.0 - x).abs_diff(end.1 - y)));
    let reached = last.iter().enumerate().filter_map(|(i, point)| Some((i, (*point)?)));
    let Some((mut i, furthest)) = reached.max_by_key(|(_, point)| merit(*point)) else {
        return end;
    };
    let first = pairs.len();
    while let Some(row) = rows.pop() {
        let (previous, from) = rows.last().and_then(|row| step(row, i, end)).unwrap_or((0, start));
        let run = row[i].map_or(0, |to| to.0 - from.0);
        pairs.extend((0..run).rev().map(|offset| (from.0 + offset, from.1 + offset)));
        i = previous;
    }
    pairs[first..].reverse();
    furthest
}

/// The best point with `i` insertions that is one difference on from `row`, and the entry of `row`
/// that it comes from.
#[inline]
fn step(row: &[Option<Pair>], i: usize, end: Pair) -> Option<(usize, Pair)> {
    let from = |i: usize, right, down| {
        let (x, y) = (*row.get(i)?)?;
        (x + right <= end.0 && y + down <= end.1).then_some((i, (x + right, y + down)))
    };
    match (from(i, 1, 0), i.checked_sub(1).and_then(|i| from(i, 0, 1))) {
        (Some(removal), Some(insertion)) => {
            Some(if removal.1 >= insertion.1 { removal } else { insertion })
        }
        (removal, insertion) => removal.or(insertion),
    }
}
