//! Seeded random documents, drawn from few names and scalars so that they often coincide.

use fastrand::Rng;
use serde_json::{Value, json};

/// Member names, with those that need escapes in a path, a pointer or JSON text.
pub const NAMES: [&str; 10] = ["a", "b", "c", "d", "", "0", "-", "m~/n", "it's \"\\\n", "é😀"];

/// Runs `check` once for each of `count` seeds, or of `$JP_SEEDS` seeds for a longer search, and
/// names the seed that fails.
pub fn for_seeds(count: u64, mut check: impl FnMut(&mut Rng)) {
    struct Running(u64);
    impl Drop for Running {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with seed {}", self.0);
            }
        }
    }
    let count = std::env::var("JP_SEEDS").map_or(count, |count| count.parse().unwrap());
    for seed in (0..count).map(Running) {
        check(&mut Rng::with_seed(seed.0));
    }
}

/// One of `items`.
pub fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

/// One of [`NAMES`], mostly a plain one.
pub fn name(rng: &mut Rng) -> &'static str {
    if rng.u8(..4) == 0 { pick(rng, &NAMES) } else { pick(rng, &NAMES[..3]) }
}

/// A value that is neither an array nor an object.
pub fn scalar(rng: &mut Rng) -> Value {
    match rng.u8(..10) {
        0 => Value::Null,
        1 => json!(rng.bool()),
        2 => json!(f64::from(rng.i8(-2..6)) / 2.0),
        3..7 => json!(rng.i8(-1..4)),
        _ => json!(name(rng)),
    }
}

/// A value at most `depth` levels deep.
pub fn document(rng: &mut Rng, depth: usize) -> Value {
    let children = 0..rng.usize(..6);
    match rng.u8(..5) {
        _ if depth == 0 => scalar(rng),
        0 => scalar(rng),
        1 | 2 => children.map(|_| document(rng, depth - 1)).collect(),
        _ => children.map(|_| (name(rng), document(rng, depth - 1))).collect(),
    }
}
