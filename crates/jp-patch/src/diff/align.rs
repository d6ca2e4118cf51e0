//! Deciding which elements of two arrays belong together, from their hashes.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;

use super::digest::Digests;
use super::myers;

/// A position in the old sequence and one in the new.
pub(super) type Pair = (usize, usize);

/// Pairs off the elements that have these digests, in order: first equal ones, then in the gaps
/// similar ones, then by position. Whatever is left over was removed or added.
pub(super) fn align(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let hashes = |side: &[usize]| side.iter().map(|&at| digests.hash(at)).collect::<Vec<_>>();
    let end = (old.len(), new.len());
    let (old_hashes, new_hashes) = (hashes(old), hashes(new));
    let mut equal: Vec<Pair> =
        (0..end.0).zip(0..end.1).filter(|&(x, y)| old_hashes[x] == new_hashes[y]).collect();
    // Nothing beats one operation for each element by which the lengths differ.
    if cost(&equal, end) > end.0.abs_diff(end.1).max(1) {
        let shifted = equal_pairs(&old_hashes, &new_hashes);
        // A chance match among scalars can cost more operations than replacing them where they are.
        let are_scalars = || old.iter().all(|&at| digests.features(at).next().is_none());
        if cost(&shifted, end) <= cost(&equal, end) || !are_scalars() {
            equal = shifted;
        }
    }
    let similar = fill(&equal, end, |olds, news| similar_pairs(digests, &old[olds], &new[news]));
    fill(&similar, end, |olds, news| (0..olds.len()).zip(0..news.len()).collect())
}

/// Searches only among the items that both sides have.
fn equal_pairs(old: &[u64], new: &[u64]) -> Vec<Pair> {
    let places = Places::of(old.iter().copied().enumerate(), new.iter().copied().enumerate());
    let shared = |side: &[u64]| -> (Vec<usize>, Vec<u64>) {
        side.iter().copied().enumerate().filter(|(_, hash)| places.is_shared(*hash)).unzip()
    };
    let ((old_positions, old), (new_positions, new)) = (shared(old), shared(new));
    let pairs = common_subsequence(&old, &new).into_iter();
    pairs.map(|(x, y)| (old_positions[x], new_positions[y])).collect()
}

/// The longest one if few items differ. Otherwise the items that occur once on each side anchor the
/// search, as in patience diff, and between them it settles for the best of each stretch.
fn common_subsequence(old: &[u64], new: &[u64]) -> Vec<Pair> {
    let end = (old.len(), new.len());
    let mut pairs = Vec::new();
    if myers::advance(old, new, (0, 0), &mut pairs) == end {
        return pairs;
    }
    let places = Places::of(old.iter().copied().enumerate(), new.iter().copied().enumerate());
    let anchors =
        ascending(&old.iter().filter_map(|hash| places.unique(*hash)).collect::<Vec<_>>());
    fill(&anchors, end, |olds, news| {
        let (old, new) = (&old[olds], &new[news]);
        let (mut at, mut pairs) = ((0, 0), Vec::new());
        while at.0 < old.len() && at.1 < new.len() {
            at = myers::advance(old, new, at, &mut pairs);
        }
        pairs
    })
}

/// Pairs containers by the children that only they have in common, such as an id.
fn similar_pairs(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let end = (old.len(), new.len());
    if end == (1, 1) {
        return Vec::new();
    }
    let features = |(position, &at)| digests.features(at).map(move |feature| (position, feature));
    let places = Places::of(
        old.iter().enumerate().flat_map(features),
        new.iter().enumerate().flat_map(features),
    );
    let mut votes = Vec::new();
    let best_partner = |&at: &usize| {
        votes.clear();
        votes.extend(digests.features(at).filter_map(|feature| places.unique(feature)));
        votes.sort_unstable();
        let merit = |votes: &&[Pair]| (votes.len(), Reverse(votes[0].0.abs_diff(votes[0].1)));
        votes.chunk_by(Pair::eq).max_by_key(merit).map(|votes| votes[0])
    };
    let pairs = ascending(&old.iter().filter_map(best_partner).collect::<Vec<_>>());
    if cost(&pairs, end) < cost(&[], end) { pairs } else { Vec::new() }
}

/// Where each hash occurs in the two sequences.
struct Places(HashMap<u64, [Occurs; 2]>);

#[derive(Clone, Copy, Default, PartialEq)]
enum Occurs {
    #[default]
    Never,
    Only(usize),
    Often,
}

impl Places {
    fn of(
        old: impl Iterator<Item = (usize, u64)>,
        new: impl Iterator<Item = (usize, u64)>,
    ) -> Self {
        let mut places = HashMap::<u64, [Occurs; 2]>::default();
        places.reserve(old.size_hint().0);
        for (side, (position, hash)) in old.map(|item| (0, item)).chain(new.map(|item| (1, item))) {
            let occurs = &mut places.entry(hash).or_default()[side];
            *occurs = if *occurs == Occurs::Never { Occurs::Only(position) } else { Occurs::Often };
        }
        Self(places)
    }

    fn is_shared(&self, hash: u64) -> bool {
        self.0.get(&hash).is_some_and(|sides| !sides.contains(&Occurs::Never))
    }

    fn unique(&self, hash: u64) -> Option<Pair> {
        if let [Occurs::Only(x), Occurs::Only(y)] = self.0.get(&hash)? {
            Some((*x, *y))
        } else {
            None
        }
    }
}

/// The most of `pairs`, which ascend in the old sequence, that also ascend in the new one.
fn ascending(pairs: &[Pair]) -> Vec<Pair> {
    // `ends[n]` is the pair that ends a chain of `n + 1` earliest.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, (_, y)) in pairs.iter().enumerate() {
        let len = ends.partition_point(|&end| pairs[end].1 < *y);
        previous.push(len.checked_sub(1).map(|last| ends[last]));
        match ends.get_mut(len) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let chain = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut chain: Vec<Pair> = chain.map(|index| pairs[index]).collect();
    chain.reverse();
    chain
}

/// The unpaired stretches before each pair, and after the last.
pub(super) fn gaps(
    pairs: &[Pair],
    end: Pair,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let starts = [(0, 0)].into_iter().chain(pairs.iter().map(|(x, y)| (x + 1, y + 1)));
    starts.zip(pairs.iter().copied().chain([end])).map(|(from, to)| (from.0..to.0, from.1..to.1))
}

/// Adds the pairs that `pair_off` finds in each gap, which it counts from the start of the gap.
fn fill(
    pairs: &[Pair],
    end: Pair,
    mut pair_off: impl FnMut(Range<usize>, Range<usize>) -> Vec<Pair>,
) -> Vec<Pair> {
    let mut filled = Vec::with_capacity(end.0.min(end.1));
    for (olds, news) in gaps(pairs, end) {
        if !olds.is_empty() && !news.is_empty() {
            let found = pair_off(olds.clone(), news.clone()).into_iter();
            filled.extend(found.map(|(x, y)| (olds.start + x, news.start + y)));
        }
        filled.push((olds.end, news.end));
    }
    filled.pop();
    filled
}

/// The elements that would be replaced, removed or added.
fn cost(pairs: &[Pair], end: Pair) -> usize {
    gaps(pairs, end).map(|(olds, news)| olds.len().max(news.len())).sum()
}
