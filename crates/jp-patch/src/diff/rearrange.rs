//! The removals, insertions and moves that give an array a new order, with the indices that each
//! has once those before it are done.

use jp_layout::LeanSort;

/// An element that comes to stand before the one that has the position `before`, or had it.
pub(super) struct Arrival<T> {
    pub(super) before: usize,
    pub(super) origin: Origin<T>,
}

pub(super) enum Origin<T> {
    /// It had this position.
    Old(usize),
    New(T),
}

pub(super) enum Step<T> {
    Remove(usize),
    Add(usize, T),
    Move { from: usize, to: usize },
}

/// `removed` ascends, and `index` turns a position into an index of the array as it was.
pub(super) fn rearrange<T>(
    removed: &[usize],
    mut arrivals: Vec<Arrival<T>>,
    index: impl Fn(usize) -> usize,
) -> Vec<Step<T>> {
    arrivals.lean_sort_by_key(|arrival| arrival.before);
    let targets: Vec<_> = arrivals.iter().map(|arrival| arrival.before).collect();
    let old = |it: &Arrival<T>| if let Origin::Old(at) = it.origin { Some(at + 1) } else { None };
    let mut departed = Counts(vec![0; arrivals.iter().filter_map(old).max().unwrap_or(0)]);

    let mut steps: Vec<_> = removed.iter().rev().map(|&at| Step::Remove(index(at))).collect();
    for (arrived, Arrival { before, origin }) in arrivals.into_iter().enumerate() {
        let left = |at: usize, departed: &Counts| {
            index(at) - removed.partition_point(|&gone| gone < at) - departed.below(at)
        };
        steps.push(match origin {
            Origin::New(new) => Step::Add(left(before, &departed) + arrived, new),
            Origin::Old(at) => {
                let ahead = targets[..arrived].partition_point(|&target| target <= at);
                let from = left(at, &departed) + ahead;
                departed.add(at);
                Step::Move { from, to: left(before, &departed) + arrived }
            }
        });
    }
    steps
}

/// A Fenwick tree of positions.
struct Counts(Vec<usize>);

impl Counts {
    fn add(&mut self, mut at: usize) {
        while let Some(count) = self.0.get_mut(at) {
            *count += 1;
            at |= at + 1;
        }
    }

    fn below(&self, end: usize) -> usize {
        let (mut end, mut count) = (end.min(self.0.len()), 0);
        while end > 0 {
            count += self.0[end - 1];
            end &= end - 1;
        }
        count
    }
}
