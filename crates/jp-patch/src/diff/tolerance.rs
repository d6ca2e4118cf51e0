//! Numbers that are close enough, and values that differ only in such numbers.

use std::cell::OnceCell;

use jp_layout::LeanSort;
use jp_value::Number;

use super::digest::{Digests, Measure};
use super::myers::Pair;

/// How many candidates are looked at for each element, on average, before the search gives up.
const TRIES_EACH: usize = 256;
const TRIES_AT_LEAST: usize = 1 << 22;

/// Finite, and more than zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerance(pub(super) f64);

impl Tolerance {
    #[expect(clippy::cast_precision_loss, reason = "the tolerance is no more exact")]
    pub(super) fn admits(self, old: Number<'_>, new: Number<'_>) -> bool {
        let whole = |it: Number<'_>| it.as_i64().map(i128::from).or(it.as_u64().map(i128::from));
        if let Some((old, new)) = whole(old).zip(whole(new)) {
            return old.abs_diff(new) as f64 <= self.0;
        }
        // Digits that a float has lost may be the ones that differ.
        let are_resolved = old.to_f64().abs() * f64::EPSILON <= self.0;
        old == new || (are_resolved && self.spans(old.to_f64(), new.to_f64()))
    }

    /// Allows for rounding, by which 1.1 is more than 0.1 from 1.
    fn spans(self, old: f64, new: f64) -> bool {
        let rounding = old.abs().max(new.abs()) * 2.0 * f64::EPSILON;
        (old - new).abs() <= self.0 + rounding.min(self.0 / 1024.0)
    }

    /// Most numbers that are close share a cell. Its borders avoid the round numbers.
    pub(super) fn cell(self, number: f64) -> u64 {
        ((number / (self.0 * std::f64::consts::E)).round() + 0.0).to_bits()
    }

    /// Whether two digested values differ only in numbers that are close.
    pub(super) fn are_near(self, digests: &Digests, old: usize, new: usize) -> bool {
        let (left, right) = (digests.measure(old), digests.measure(new));
        left.shape == right.shape
            && (left.sum - right.sum).abs() <= self.reach(left)
            && self.spans_all(&digests.numbers(old), &digests.numbers(new))
    }

    /// Pairs the values that are near and have the same identity, whatever their order. Each is an
    /// identity and a digest. If they hold one number each, no other pairing has more pairs.
    pub(super) fn near_pairs(self, digests: &Digests, sides: [&[(u64, usize)]; 2]) -> Vec<Pair> {
        let [olds, news] = sides.map(|side| {
            let mut sorted: Vec<_> = (side.iter().enumerate())
                .map(|(position, &(identity, at))| {
                    let Measure { shape, sum, .. } = digests.measure(at);
                    ((identity, shape), sum, position)
                })
                .collect();
            sorted
                .lean_sort_by(|left, right| left.0.cmp(&right.0).then(left.1.total_cmp(&right.1)));
            sorted
        });
        let numbers = vec![OnceCell::new(); news.len()];
        let (mut is_taken, mut first, mut pairs) = (vec![false; news.len()], 0, Vec::new());
        let mut tries = TRIES_AT_LEAST;
        for (class, sum, x) in olds {
            let at = sides[0][x].1;
            let (reach, own) = (self.reach(digests.measure(at)), digests.numbers(at));
            let is_past = |y: usize| is_taken[y] || (news[y].0, news[y].1) < (class, sum - reach);
            first += (first..news.len()).take_while(|&y| is_past(y)).count();
            let is_in_reach = |&y: &usize| news[y].0 == class && news[y].1 <= sum + reach;
            tries += TRIES_EACH;
            let found = (first..news.len()).take(tries).take_while(is_in_reach).find(|&y| {
                tries -= 1;
                let other = || numbers[y].get_or_init(|| digests.numbers(sides[1][news[y].2].1));
                !is_taken[y] && self.spans_all(&own, other())
            });
            if let Some(y) = found {
                is_taken[y] = true;
                pairs.push((x, news[y].2));
            }
        }
        pairs
    }

    /// How far from this sum that of a near value can be.
    fn reach(self, measure: Measure) -> f64 {
        measure.count * (self.0 * 1.001 + measure.sum.abs() * f64::EPSILON)
    }

    fn spans_all(self, olds: &[f64], news: &[f64]) -> bool {
        olds.len() == news.len() && olds.iter().zip(news).all(|(old, new)| self.spans(*old, *new))
    }
}
