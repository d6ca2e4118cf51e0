//! Timing on a noisy machine: contenders take turns, and each keeps its best round.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A round repeats its work for about this long.
const ROUND: Duration = Duration::from_micros(500);
/// A turn's first round starts with the caches as the contender before left them.
const ROUNDS_PER_TURN: usize = 2;
const TURN: Duration = Duration::from_millis(5);
const MIN_TURNS: usize = 4;
const TIME_PER_CONTENDER: Duration = Duration::from_millis(800);
const PASSES: u32 = 10;

/// One side of a comparison: given a number of runs, says how long they took.
pub struct Contender<'a>(Box<dyn FnMut(u32) -> Duration + 'a>);

impl<'a> Contender<'a> {
    /// Times `work` and the dropping of its result.
    pub fn new<T>(mut work: impl FnMut() -> T + 'a) -> Self {
        Self(Box::new(move |runs| {
            let start = Instant::now();
            for _ in 0..runs {
                black_box(work());
            }
            start.elapsed()
        }))
    }

    /// Times `work` on a fresh input, without the making and dropping of that input.
    pub fn with_input<I, T>(
        mut make: impl FnMut() -> I + 'a,
        mut work: impl FnMut(&mut I) -> T + 'a,
    ) -> Self {
        let mut run = move || {
            let mut input = make();
            let start = Instant::now();
            black_box(work(&mut input));
            start.elapsed()
        };
        Self(Box::new(move |runs| (0..runs).map(|_| run()).sum()))
    }

    /// The best of a few rounds in a row.
    fn take_turn(&mut self, runs: u32, length: Duration) -> Duration {
        let (start, mut rounds, mut best) = (Instant::now(), 0, Duration::MAX);
        while rounds < ROUNDS_PER_TURN || start.elapsed() < length {
            best = best.min((self.0)(runs));
            rounds += 1;
        }
        best
    }
}

/// The seconds that one run takes each contender, in its best round.
pub fn race<const N: usize>(contenders: [Contender<'_>; N]) -> [f64; N] {
    race_for(TIME_PER_CONTENDER, contenders)
}

fn race_for<const N: usize>(each: Duration, mut contenders: [Contender<'_>; N]) -> [f64; N] {
    let runs = contenders.each_mut().map(|contender| {
        let mut runs = 1;
        while (contender.0)(runs) < ROUND {
            runs *= 2;
        }
        runs
    });
    let mut best = [f64::INFINITY; N];
    let (start, mut turns) = (Instant::now(), 0);
    while turns < MIN_TURNS || start.elapsed() < each * N as u32 {
        for place in 0..N {
            // Always following the slowest contender would cost one up to a factor of two.
            let who = if turns % 2 == 0 { place } else { N - 1 - place };
            let round = contenders[who].take_turn(runs[who], TURN.min(each));
            best[who] = best[who].min(round.as_secs_f64() / f64::from(runs[who]));
        }
        turns += 1;
    }
    best
}

/// Races over each item, in several passes over them all. A busy spell of the machine outlasts one
/// race, and slows some code more than other code.
pub fn race_each<'a, T, const N: usize>(
    items: &'a [T],
    contenders: impl Fn(&'a T) -> [Contender<'a>; N],
) -> Vec<[f64; N]> {
    race_in_passes(TIME_PER_CONTENDER / PASSES, PASSES, items, contenders)
}

/// Like [`race_each`], for hundreds of items: each race is as short as it can be.
pub fn race_many<'a, T, const N: usize>(
    items: &'a [T],
    contenders: impl Fn(&'a T) -> [Contender<'a>; N],
) -> Vec<[f64; N]> {
    race_in_passes(Duration::ZERO, PASSES / 2, items, contenders)
}

fn race_in_passes<'a, T, const N: usize>(
    each: Duration,
    passes: u32,
    items: &'a [T],
    contenders: impl Fn(&'a T) -> [Contender<'a>; N],
) -> Vec<[f64; N]> {
    let mut best = vec![[f64::INFINITY; N]; items.len()];
    for _ in 0..passes {
        for (item, best) in items.iter().zip(&mut best) {
            let pass = race_for(each, contenders(item));
            for (seconds, best) in pass.into_iter().zip(best) {
                *best = best.min(seconds);
            }
        }
    }
    best
}
