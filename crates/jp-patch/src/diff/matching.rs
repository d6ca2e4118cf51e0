//! Finding the partners of elements wherever they stand, from the surest evidence to the weakest:
//! equality, identity, a child that no other has, and at last their likeness or position.

use std::cell::OnceCell;
use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use jp_layout::LeanSort;

use super::align::{ascending, equal_pairs, fill, partners, similar_pairs};
use super::digest::Digests;
use super::identity::{Identities, IdentitySource};
use super::likeness::{Overlap, best_in_order};
use super::myers::Pair;
use super::pairing::Manner;
use super::tolerance::Tolerance;

/// Among up to this many elements on each side, every combination is looked at.
const FEW: usize = 24;

pub(super) struct Matching<'a> {
    digests: &'a Digests,
    /// The digests of the old elements and of the new.
    sides: [&'a [usize]; 2],
    identities: Identities,
    manner: Manner,
    /// For each element, where its partner is on the other side.
    partners: [Vec<Option<usize>>; 2],
    /// The children that several old elements have.
    commonplace: OnceCell<HashSet<u64>>,
}

impl<'a> Matching<'a> {
    pub(super) fn new(
        digests: &'a Digests,
        sides: [&'a [usize]; 2],
        identities: Identities,
        manner: Manner,
    ) -> Self {
        let partners = sides.map(|side| vec![None; side.len()]);
        Self { digests, sides, identities, manner, partners, commonplace: OnceCell::new() }
    }

    /// The pairs for a list whose order counts. `of_scalars` gives their likeness in percent.
    pub(super) fn in_order(
        mut self,
        ends: impl Iterator<Item = Pair>,
        of_scalars: impl Fn(Pair) -> usize,
    ) -> Vec<Pair> {
        self.join_all(ends);
        let (free, [old, new]) = self.free(false);
        for (x, y) in equal_pairs(self.digests, &old, &new) {
            self.join((free[0][x], free[1][y]));
        }
        self.join_equal();
        self.join_akin(false);

        let end = (self.sides[0].len(), self.sides[1].len());
        let staying = ascending(&self.pairs());
        fill(&staying, end, |olds, news| {
            let is_free = |side: usize, at: &usize| self.partners[side][*at].is_none();
            let olds: Vec<_> = olds.filter(|x| is_free(0, x)).collect();
            let news: Vec<_> = news.filter(|y| is_free(1, y)).collect();
            for (x, y) in self.in_gap(&olds, &news, &of_scalars) {
                self.join((olds[x], news[y]));
            }
            Vec::new()
        });
        self.pairs()
    }

    /// The pairs for a list whose order does not count, and has no bearing on them.
    /// `least_percent` is how alike two containers must be, if nothing else speaks for them.
    pub(super) fn in_any_order(
        mut self,
        tolerance: Option<Tolerance>,
        least_percent: usize,
    ) -> Vec<Pair> {
        self.join_copies(tolerance);
        self.join_akin(true);
        let ([olds, news], _) = self.free(true);
        if olds.len().max(news.len()) <= FEW {
            let all = olds.iter().flat_map(|&x| news.iter().map(move |&y| (x, y)));
            let mut likeness: Vec<_> = all
                .filter_map(|pair| Some((self.likeness(pair, true, |_| 0)?, pair)))
                .filter(|(percent, _)| *percent >= least_percent)
                .collect();
            likeness.lean_sort_by_key(|(percent, _)| Reverse(*percent));
            self.join_all(likeness.into_iter().map(|(_, pair)| pair));
        }
        self.pairs()
    }

    /// Only the pairs that are equal, or have the same identity.
    #[cfg(feature = "unstable")]
    pub(super) fn twins(mut self, tolerance: Option<Tolerance>) -> Vec<Pair> {
        self.join_copies(tolerance);
        self.join_by(false, |this, side, at| this.identities.of[side][at]);
        self.pairs()
    }

    fn join_copies(&mut self, tolerance: Option<Tolerance>) {
        let Some(tolerance) = tolerance else { return self.join_equal() };
        // Sorting is the best way for single numbers. Several are mostly found by their cells.
        let (digests, [old, new]) = (self.digests, self.sides);
        let has_several = |at| digests.measure(at).count > 1.0;
        for (x, y) in self.alike_by(false, Self::value_and_key) {
            if has_several(old[x]) && tolerance.are_near(digests, old[x], new[y]) {
                self.join((x, y));
            }
        }
        let (free, _) = self.free(false);
        let [olds, news] = [0, 1].map(|side| {
            let keyed = |&at: &usize| (self.key(side, at).unwrap_or(0), self.sides[side][at]);
            free[side].iter().map(keyed).collect::<Vec<_>>()
        });
        for (x, y) in tolerance.near_pairs(digests, [&olds, &news]) {
            self.join((free[0][x], free[1][y]));
        }
    }

    fn join_equal(&mut self) {
        self.join_by(false, Self::value_and_key);
    }

    /// Joins by an identity that no other free element has, then by rare children, and then by
    /// an identity that repeats.
    fn join_akin(&mut self, by_value: bool) {
        let mut counts = HashMap::<u64, [usize; 2]>::default();
        for (side, free) in self.free(false).0.iter().enumerate() {
            for identity in free.iter().filter_map(|&at| self.identities.of[side][at]) {
                counts.entry(identity).or_default()[side] += 1;
            }
        }
        self.join_by(by_value, |this, side, at| {
            this.identities.of[side][at].filter(|identity| counts[identity] == [1, 1])
        });

        let (free, [old, new]) = self.free(by_value);
        let mut akin: Vec<_> = (partners(self.digests, &old, &new).into_iter())
            .filter(|&(x, y)| self.digests.kind(old[x]) == self.digests.kind(new[y]))
            .map(|(x, y)| (Overlap::of(self.digests, old[x], new[y]), (free[0][x], free[1][y])))
            .filter(|&(overlap, pair)| {
                overlap.is_half() && (self.agree(pair) || self.is_renamed(pair, overlap))
            })
            .collect();
        akin.lean_sort_by_key(|(overlap, pair)| (!self.agree(*pair), Reverse(overlap.percent())));
        self.join_all(akin.into_iter().map(|(_, pair)| pair));

        self.join_by(by_value, |this, side, at| this.identities.of[side][at]);
    }

    /// Pairs the free elements between two that stay. The pairs count within `olds` and `news`.
    fn in_gap(
        &self,
        olds: &[usize],
        news: &[usize],
        of_scalars: impl Fn(Pair) -> usize,
    ) -> Vec<Pair> {
        let [old, new] = [(0, olds), (1, news)]
            .map(|(side, free)| free.iter().map(|&at| self.sides[side][at]).collect::<Vec<_>>());
        let likeness =
            |(x, y): Pair, is_even| self.likeness((olds[x], news[y]), is_even, &of_scalars);
        let mut similar = similar_pairs(self.digests, &old, &new);
        similar.retain(|&pair| likeness(pair, true).is_some());
        fill(&similar, (olds.len(), news.len()), |xs, ys| {
            let likeness = |(x, y)| likeness((xs.start + x, ys.start + y), xs.len() == ys.len());
            if xs.len().max(ys.len()) <= FEW {
                return best_in_order((xs.len(), ys.len()), likeness);
            }
            (0..xs.len()).zip(0..ys.len()).filter(|&pair| likeness(pair).is_some()).collect()
        })
    }

    /// In percent, unless the two are not to be paired. `is_even` says that every element around
    /// them can have a partner, which makes their position evidence.
    fn likeness(
        &self,
        pair: Pair,
        is_even: bool,
        of_scalars: impl Fn(Pair) -> usize,
    ) -> Option<usize> {
        let (old, new) = (self.sides[0][pair.0], self.sides[1][pair.1]);
        let kinds = [old, new].map(|at| self.digests.kind(at));
        let is_by_position = is_even || self.manner != Manner::Wary;
        if self.key(0, pair.0) != self.key(1, pair.1) {
            return None;
        }
        if !kinds[0].is_container() && !kinds[1].is_container() {
            return Some(of_scalars(pair));
        }
        if kinds[0] != kinds[1] {
            return is_by_position.then_some(0);
        }
        let overlap = Overlap::of(self.digests, old, new);
        let may_pair = if self.agree(pair) {
            is_by_position || overlap.is_any()
        } else {
            self.is_renamed(pair, overlap)
        };
        may_pair.then(|| overlap.percent())
    }

    /// Whether their identities have nothing against the pair.
    fn agree(&self, (x, y): Pair) -> bool {
        let (old, new) = (self.identities.of[0][x], self.identities.of[1][y]);
        old == new || old.is_none() || new.is_none()
    }

    /// Whether two elements with different identities are one that got another name.
    fn is_renamed(&self, (x, y): Pair, overlap: Overlap) -> bool {
        if self.manner != Manner::Wary {
            return overlap.is_half();
        }
        let shares_rare_child = || {
            let commonplace = self.commonplace.get_or_init(|| {
                let mut seen = HashSet::default();
                let all = self.sides[0].iter().flat_map(|&at| self.digests.features(at));
                all.filter(|&feature| !seen.insert(feature)).collect()
            });
            let olds: HashSet<_> = self.digests.features(self.sides[0][x]).collect();
            let mut news = self.digests.features(self.sides[1][y]);
            news.any(|feature| olds.contains(&feature) && !commonplace.contains(&feature))
        };
        self.identities.source == IdentitySource::Custom && overlap.is_most() && shares_rare_child()
    }

    /// An element's identity, if the caller has said what that is.
    fn key(&self, side: usize, at: usize) -> Option<u64> {
        self.identities.of[side][at].filter(|_| self.identities.source == IdentitySource::Keys)
    }

    #[expect(clippy::unnecessary_wraps, reason = "it is passed to `alike_by`")]
    fn value_and_key(&self, side: usize, at: usize) -> Option<u64> {
        Some(self.digests.hash(self.sides[side][at]) ^ self.key(side, at).unwrap_or(0))
    }

    fn join_by(&mut self, by_value: bool, class: impl Fn(&Self, usize, usize) -> Option<u64>) {
        self.join_all(self.alike_by(by_value, class));
    }

    /// Pairs the free elements of each class, first with first.
    fn alike_by(
        &self,
        by_value: bool,
        class: impl Fn(&Self, usize, usize) -> Option<u64>,
    ) -> Vec<Pair> {
        let ([olds, news], _) = self.free(by_value);
        // The first old element of each class, and for each of them the next.
        let (mut first, mut next) = (HashMap::default(), vec![None; self.sides[0].len()]);
        for &x in olds.iter().rev() {
            next[x] = class(self, 0, x).and_then(|class| first.insert(class, Some(x))?);
        }
        let take = |y| {
            let first = first.get_mut(&class(self, 1, y)?)?;
            let x = (*first)?;
            *first = next[x];
            Some((x, y))
        };
        news.into_iter().filter_map(take).collect()
    }

    fn join_all(&mut self, pairs: impl IntoIterator<Item = Pair>) {
        for pair in pairs {
            self.join(pair);
        }
    }

    /// Joins the two unless one has a partner, or the caller's keys tell them apart.
    fn join(&mut self, (x, y): Pair) {
        let are_free = self.partners[0][x].is_none() && self.partners[1][y].is_none();
        if are_free && self.key(0, x) == self.key(1, y) {
            (self.partners[0][x], self.partners[1][y]) = (Some(y), Some(x));
        }
    }

    /// The positions of the elements without a partner, and their digests. `by_value` sorts them
    /// in a way that does not depend on where they stood.
    fn free(&self, by_value: bool) -> ([Vec<usize>; 2], [Vec<usize>; 2]) {
        let free = [0, 1].map(|side| {
            let all = 0..self.sides[side].len();
            let mut free: Vec<_> = all.filter(|&at| self.partners[side][at].is_none()).collect();
            if by_value {
                free.lean_sort_by_key(|&at| self.digests.hash(self.sides[side][at]));
            }
            free
        });
        let digests =
            [0, 1].map(|side| free[side].iter().map(|&at| self.sides[side][at]).collect());
        (free, digests)
    }

    /// In the old order.
    fn pairs(&self) -> Vec<Pair> {
        self.partners[0].iter().enumerate().filter_map(|(x, y)| Some((x, (*y)?))).collect()
    }
}
