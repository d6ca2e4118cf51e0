//! Generated queries on a parsed `serde_json::Value`, beside three other crates.
//!
//! The arguments name the comparisons to run: `values`, `nodes`, `compiling`, `peers`, `sets` and
//! `matching-sets`. `$JP_SEED` draws other queries, and `$JP_BENCH` keeps those whose line contains it.

mod documents;
mod generate;
mod sets;
mod single;

use std::env;

use fastrand::Rng;

use crate::generate::Hits;

/// The seed of the published figures. Tune on others.
const SEED: u64 = 9535;

fn main() {
    let seed = env::var("JP_SEED").map_or(SEED, |seed| seed.parse().expect("a seed is a number"));
    let mut rng = Rng::with_seed(seed);
    let documents = documents::all(&mut rng);
    let entries = single::draw(&documents, &mut rng);
    let engine = if cfg!(feature = "regex") { "`regex`" } else { "default features" };
    println!("{} queries from seed {seed}, with {engine}\n", entries.len());
    let mut arguments: Vec<String> = env::args().skip(1).collect();
    if arguments.is_empty() {
        arguments = ["values", "nodes", "compiling", "peers", "sets", "matching-sets"]
            .map(Into::into)
            .into();
    }
    for argument in arguments {
        match &*argument {
            "values" => single::values(&entries),
            "nodes" => single::nodes(&entries),
            "compiling" => single::compiling(&entries),
            "peers" => single::other_peers(&entries),
            "sets" => sets::run(&documents, Hits::Some, rng.clone()),
            "matching-sets" => sets::run(&documents, Hits::All, rng.clone()),
            unknown => panic!("there is no comparison `{unknown}`"),
        }
    }
}

/// Formats a ratio.
fn times(ratio: f64) -> String {
    format!("{ratio:.2}x")
}
