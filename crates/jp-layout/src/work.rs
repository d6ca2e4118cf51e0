//! For tests that work is linear, measured in the bytes that are searched for a line end.

use std::cell::Cell;

thread_local! {
    static SEARCHED: Cell<usize> = const { Cell::new(0) };
}

pub(crate) fn count(bytes: usize) {
    SEARCHED.set(SEARCHED.get().wrapping_add(bytes));
}

/// Runs `work` on a number of children, and then on ten times as many.
///
/// # Panics
///
/// If it searches far more than ten times as much then.
#[track_caller]
pub fn is_not_quadratic(what: &str, work: impl Fn(usize)) {
    let [narrow, wide] = [100, 1000].map(|width| {
        SEARCHED.set(0);
        work(width);
        SEARCHED.get()
    });
    assert!(wide <= 20 * narrow, "{what}: {narrow} bytes, and then {wide}");
}
