//! From JSON text to an index, to query results, and to an edited text, beside other crates.

mod editing;
mod indexing;
mod querying;

fn main() {
    indexing::documents();
    indexing::lines();
    querying::against_trees();
    querying::against_rsonpath();
    editing::run();
}

fn speed(bytes: usize, seconds: f64) -> String {
    format!("{:.2} GB/s", bytes as f64 / seconds / 1e9)
}

fn times(ratio: f64) -> String {
    format!("{ratio:.2}x")
}

/// The last row of a table whose last column holds ratios, after `skipped` others.
fn mean_row(table: &mut harness::Table, skipped: usize, ratios: &[f64]) {
    let blanks = std::iter::repeat_n(String::new(), skipped);
    table.row("geometric mean", blanks.chain([times(harness::geometric_mean(ratios))]));
}
