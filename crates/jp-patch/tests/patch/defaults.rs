//! Merge patches that fill in only what is missing.

use jp_patch::{MergePatch, Patch};
use serde_json::{Value, json};
use test_support::random::{document, for_seeds};

use crate::{edited, query};

fn filled(at: &str, document: Value, defaults: Value) -> Value {
    let merge = MergePatch::new(defaults).only_missing().with_keys(["name"]);
    edited(document, |document| Patch::merge_all(&query(at), document, &merge))
}

#[test]
fn nothing_is_overwritten_or_removed() {
    let before = json!({"a": {"x": 0}, "b": false, "c": [], "d": 1, "e": null});
    let defaults =
        json!({"a": {"x": 1, "y": 1}, "b": {"x": 1}, "c": [1], "d": null, "e": 2, "f": null});
    let after = json!({"a": {"x": 0, "y": 1}, "b": false, "c": [], "d": 1, "e": 2});
    assert_eq!(filled("$", before, defaults), after);
}

#[test]
fn a_match_is_replaced_only_if_it_is_null() {
    assert_eq!(filled("$.*", json!([null, 0, {}]), json!(5)), json!([5, 0, {}]));
    assert_eq!(
        filled("$.*", json!([null, 0, {}]), json!({"a": 5})),
        json!([{"a": 5}, 0, {"a": 5}])
    );
}

#[test]
fn elements_are_filled_in_by_their_keys() {
    let defaults = json!([{"name": "a", "x": 1, "y": 1}, {"name": "b"}]);
    let after = json!([{"name": "a", "x": 0, "y": 1}, {"name": "b"}]);
    assert_eq!(filled("$", json!([{"name": "a", "x": 0}]), defaults), after);
}

#[test]
fn a_second_run_changes_nothing() {
    for_seeds(500, |rng| {
        let (mut target, merge) =
            (document(rng, 3), MergePatch::new(document(rng, 3)).only_missing());
        merge.apply(&mut target).unwrap();
        assert!(merge.to_patch(&target).unwrap().is_empty());
    });
}
