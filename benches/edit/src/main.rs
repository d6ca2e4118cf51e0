//! Compares pointers, patches and diffs with `jsonptr`, `json-patch` and code written by hand.
//!
//! Every comparison first checks that the answers agree.

mod deleting;
mod patching;
mod scaling;

fn main() {
    println!("{}", deleting::table());
    println!("{}", patching::table());
    println!("{}", scaling::table());
}
