//! Merge patches that merge arrays by a key.

use jp_patch::{MergePatch, Patch};
use serde_json::{Value, json};

use crate::{edited, query};

fn merged(keys: &[&str], document: Value, patch: Value) -> Value {
    let merge = MergePatch::new(patch).with_keys(keys.iter().copied());
    edited(document, |document| merge.to_patch(document))
}

#[test]
fn each_array_goes_by_the_key_that_it_has() {
    let before = json!([{"name": "a", "gone": 1, "ports": [{"name": "web", "port": 80}]}, 5]);
    let patch = json!([{"name": "b", "x": null}, {"name": "a", "gone": null, "ports": [{"port": 80, "udp": true}]}]);
    let after = json!([{"name": "a", "ports": [{"name": "web", "port": 80, "udp": true}]}, 5, {"name": "b"}]);
    assert_eq!(merged(&["name", "port"], before, patch), after);
}

#[test]
fn a_later_key_tells_apart_what_the_first_cannot() {
    let before = json!([{"name": "id", "in": "path"}, {"name": "id", "in": "query"}]);
    let after = json!([{"name": "id", "in": "path"}, {"name": "id", "in": "query", "x": 1}]);
    let patch = json!([{"name": "id", "in": "query", "x": 1}]);
    assert_eq!(merged(&["name", "in"], before, patch.clone()), after);
    assert_eq!(
        merged(&["name", "in"], json!([{"name": "id", "in": "path"}]), patch.clone()),
        patch
    );
}

#[test]
fn repeated_keys_pair_in_order() {
    let (one, two) = (json!({"k": 1, "v": 1}), json!({"k": 1, "v": 2}));
    assert_eq!(
        merged(&["k"], json!([{"k": 1}, {"k": 1.0}]), json!([one])),
        json!([one, {"k": 1.0, "v": 1}])
    );
    assert_eq!(merged(&["k"], json!([{"k": 1}]), json!([one, two])), json!([one, two]));
}

#[test]
fn an_element_without_a_key_is_appended_unless_it_is_there() {
    let patch = json!([{"k": 1, "v": 2}, "new", {"x": null}]);
    let after = json!([{"x": null}, {"k": 1, "v": 2}, "new"]);
    assert_eq!(merged(&["k"], json!([{"x": null}, {"k": 1}]), patch.clone()), after);
    assert_eq!(merged(&["k"], after.clone(), patch), after);
}

#[test]
fn an_array_without_the_key_replaces() {
    let patch = json!({"a": [3], "b": [], "c": [{"k": 1}]});
    assert_eq!(merged(&["k"], json!({"a": [1], "b": [{"k": 1}], "c": 1}), patch.clone()), patch);
}

#[test]
fn an_array_merges_into_each_match() {
    let merge = MergePatch::new(json!([{"k": 1, "v": 2}])).with_keys(["k"]);
    let before = json!({"a": [{"k": 1, "a": [{"k": 0}]}]});
    let after = json!({"a": [{"k": 1, "a": [{"k": 0}, {"k": 1, "v": 2}], "v": 2}]});
    assert_eq!(edited(before, |it| Patch::merge_all(&query("$..a"), it, &merge)), after);
}
