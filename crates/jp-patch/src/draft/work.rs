//! Tests that work on a draft is linear, measured in children that are shifted or scanned.

use std::cell::Cell;

use jp_value::equal;
use serde_json::{Value, json};

use super::Draft;
use crate::{Patch, PatchBuilder};

thread_local! {
    static CHILDREN: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn count(children: usize) {
    CHILDREN.set(CHILDREN.get() + children);
}

#[test]
fn many_edits_of_one_container_are_not_quadratic() {
    let [narrow, wide] = [300, 3000].map(|width| {
        let object: Value = (0..width).map(|n| (n.to_string(), n)).collect();
        let document = json!([(0..width).collect::<Value>(), object]);
        // In turns, so that the operations cannot be applied as one run.
        let remove = |patch: PatchBuilder, n| patch.remove("/0/0").remove(format!("/1/{n}"));
        let patch = (1..width).fold(Patch::builder(), remove).build().unwrap();
        let mut draft = Draft::of(&document);
        CHILDREN.set(0);
        patch.apply(&mut draft).unwrap();
        let children = CHILDREN.get();
        assert!(equal(draft.root(), &json!([[width - 1], {"0": 0}])));
        children
    });
    assert!(wide < 11 * narrow, "{narrow} children, and then {wide}");
}
