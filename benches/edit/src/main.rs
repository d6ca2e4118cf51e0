//! Compares pointers, patches and diffs with `jsonptr`, `json-patch` and code written by hand.
//!
//! Every comparison first checks that the answers agree. The arguments name those to run: `deleting`,
//! `patching` and `scaling`.

mod deleting;
mod patching;
mod scaling;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let all = [
        ("deleting", deleting::table as fn() -> _),
        ("patching", patching::table),
        ("scaling", scaling::table),
    ];
    for (name, table) in all {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("{}", table());
        }
    }
}
