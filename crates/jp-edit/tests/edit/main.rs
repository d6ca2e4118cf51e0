//! Reading and editing text through the public interface.

mod cases;
mod chains;
mod differences;
mod habits;
mod hints;
mod nodes;
mod outcomes;
mod resemblance;
mod syncs;

use jp_edit::{Environment, Query};

fn query(text: &str) -> Query {
    Environment::builder().extended().build().compile(text).unwrap()
}
