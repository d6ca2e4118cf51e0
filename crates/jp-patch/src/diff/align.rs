//! Deciding which elements of two arrays belong together, from their hashes.

use std::cmp::Reverse;
use std::ops::Range;

use super::census::Census;
use super::digest::Digests;
use super::myers::{self, Pair};

/// Pairs off the elements that have these digests, in order: first equal ones, then in the gaps
/// similar ones, then by position. Whatever is left over was removed or added.
pub(super) fn align(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let end = (old.len(), new.len());
    let equal = equal_pairs(digests, old, new);
    let similar = fill(&equal, end, |olds, news| similar_pairs(digests, &old[olds], &new[news]));
    fill(&similar, end, |olds, news| (0..olds.len()).zip(0..news.len()).collect())
}

/// Those that are equal where they stand, unless shifting does better.
pub(super) fn equal_pairs(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let end = (old.len(), new.len());
    let is_equal = |&(x, y): &Pair| digests.hash(old[x]) == digests.hash(new[y]);
    let in_place: Vec<Pair> = (0..end.0).zip(0..end.1).filter(is_equal).collect();
    if cost(&in_place, end) <= end.0.abs_diff(end.1).max(1) {
        return in_place;
    }
    let [old_hashes, new_hashes] =
        [old, new].map(|side| side.iter().map(|&at| digests.hash(at)).enumerate());
    let shifted = common_subsequence(&Census::of(old_hashes, new_hashes));
    // A chance match among scalars can cost more operations than replacing them where they are.
    let are_scalars = || old.iter().all(|&at| digests.features(at).next().is_none());
    let is_chance = cost(&shifted, end) > cost(&in_place, end) && are_scalars();
    if shifted.len() > in_place.len() && !is_chance { shifted } else { in_place }
}

/// The longest one if few items differ. Otherwise the items that occur once on each side anchor the
/// search, as in patience diff, and between them it settles for the best of each stretch.
fn common_subsequence(census: &Census) -> Vec<Pair> {
    let (pairs, finished) = search(census, &census.old, &census.new, 1);
    if finished {
        return pairs;
    }
    fill(&ascending(&census.unique()), (census.old.len(), census.new.len()), |olds, news| {
        search(census, &census.old[olds], &census.new[news], usize::MAX).0
    })
}

/// Searches so many `stretches` of the items that both sides have, and says if that was all.
fn search(census: &Census, old: &[usize], new: &[usize], stretches: usize) -> (Vec<Pair>, bool) {
    let [(old_positions, old), (new_positions, new)]: [(Vec<_>, Vec<_>); 2] =
        [old, new].map(|side| {
            side.iter().copied().enumerate().filter(|(_, class)| census.is_shared(*class)).unzip()
        });
    let (mut at, mut pairs) = ((0, 0), Vec::new());
    let finished = (0..stretches).any(|_| {
        at = myers::advance(&old, &new, at, &mut pairs);
        at == (old.len(), new.len())
    });
    (pairs.into_iter().map(|(x, y)| (old_positions[x], new_positions[y])).collect(), finished)
}

/// The [`partners`] that keep their order, if they are worth it.
pub(super) fn similar_pairs(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let end = (old.len(), new.len());
    if end == (1, 1) {
        return Vec::new();
    }
    let pairs = ascending(&partners(digests, old, new));
    if cost(&pairs, end) < cost(&[], end) { pairs } else { Vec::new() }
}

/// For each old container, the new one with which it has most children that only they have, such
/// as an id.
pub(super) fn partners(digests: &Digests, old: &[usize], new: &[usize]) -> Vec<Pair> {
    let features = |(position, &at)| digests.features(at).map(move |feature| (position, feature));
    let [old, new] = [old, new].map(|side| side.iter().enumerate().flat_map(features));
    let mut votes = Census::of(old, new).unique();
    votes.sort_unstable();
    let best_partner = |votes: &[Pair]| {
        let merit = |votes: &&[Pair]| (votes.len(), Reverse(votes[0].0.abs_diff(votes[0].1)));
        votes.chunk_by(Pair::eq).max_by_key(merit).map(|votes| votes[0])
    };
    votes.chunk_by(|left, right| left.0 == right.0).filter_map(best_partner).collect()
}

/// The most of `pairs`, which ascend in the old sequence, that also ascend in the new one.
pub(super) fn ascending(pairs: &[Pair]) -> Vec<Pair> {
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
pub(super) fn fill(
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
