//! Timing on a noisy machine: contenders take turns, and each keeps its best round.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A round repeats its work for about this long.
const ROUND: Duration = Duration::from_micros(500);
const MIN_ROUNDS: usize = 5;
const TIME_PER_CONTENDER: Duration = Duration::from_millis(150);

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
}

/// The seconds that one run takes each contender, in its best round.
pub fn race<const N: usize>(mut contenders: [Contender<'_>; N]) -> [f64; N] {
    let runs = contenders.each_mut().map(|contender| {
        let mut runs = 1;
        while (contender.0)(runs) < ROUND {
            runs *= 2;
        }
        runs
    });
    let mut best = [f64::INFINITY; N];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < MIN_ROUNDS || start.elapsed() < TIME_PER_CONTENDER * N as u32 {
        for ((contender, runs), best) in contenders.iter_mut().zip(runs).zip(&mut best) {
            *best = best.min((contender.0)(runs).as_secs_f64() / f64::from(runs));
        }
        rounds += 1;
    }
    best
}
