//! That diffs are short, and what they leave out.

use jp_patch::{Diff, MergePatch, Patch, Pointer};
use serde_json::{Value, json};
use test_support::flat::FlatTree;

use crate::query;

/// Each operation as its name and path.
fn outline(patch: &Patch) -> Vec<String> {
    patch.operations().iter().map(|step| format!("{} {}", step.name(), step.path())).collect()
}

#[track_caller]
fn differ_by(old: &Value, new: &Value, expected: &[&str]) {
    let patch = Patch::diff(old, new).unwrap();
    assert_eq!(outline(&patch), expected);
    assert!(jp_value::equal(&patch.apply_to_copy(old).unwrap(), new));
}

fn records(ids: impl Iterator<Item = usize>, views: usize) -> Value {
    ids.map(|id| json!({"id": id, "views": views, "tags": ["x"]})).collect()
}

#[test]
fn equal_values_need_nothing() {
    differ_by(&json!({"a": 1, "b": [2.0]}), &json!({"b": [2], "a": 1.0}), &[]);
}

#[test]
fn large_integers_that_round_alike_differ() {
    differ_by(
        &json!([0, u64::MAX, 1]),
        &json!([2, u64::MAX - 1, 1]),
        &["replace /0", "replace /1"],
    );
}

#[test]
fn insertions_and_removals_are_one_operation_each() {
    differ_by(
        &json!([1, 2, 3, 4, 5, 6]),
        &json!([0, 1, 3, 4, 9, 5]),
        &["remove /5", "remove /1", "add /0", "add /4"],
    );
}

#[test]
fn a_chance_match_does_not_lengthen_the_patch() {
    differ_by(&json!([1, 2, 3]), &json!([3, 4, 5]), &["replace /0", "replace /1", "replace /2"]);
}

#[test]
fn a_changed_element_is_patched_inside_even_if_it_moved() {
    differ_by(
        &records(0..3, 7),
        &records(1..3, 8),
        &["replace /1/views", "replace /2/views", "remove /0"],
    );
    differ_by(&json!([[1, 2, 3]]), &json!([["new"], [1, 3]]), &["remove /0/1", "add /0"]);
}

#[test]
fn elements_that_were_alike_are_patched_where_they_stand() {
    let flags = |values: [u8; 4]| values.map(|on| json!({"on": on})).into();
    differ_by(&flags([0, 0, 0, 0]), &flags([1, 0, 0, 2]), &["replace /0/on", "replace /3/on"]);
}

#[test]
fn long_arrays_stay_aligned() {
    let length = |old: &Value, new: &Value| Patch::diff(old, new).unwrap().len();
    assert_eq!(length(&records(0..3000, 7), &records((0..3000).filter(|id| id % 3 > 0), 7)), 1000);
    assert_eq!(length(&records(0..3000, 7), &records(500..3000, 8)), 3000);
    assert_eq!(length(&records(0..3000, 7), &records((300..3000).chain(0..300), 7)), 600);
}

#[test]
fn a_deep_difference_is_not_looked_for_again_at_each_level() {
    let views = |depth: usize| {
        let nest = |leaf| {
            FlatTree::new(
                &(0..depth).fold(json!(leaf), |inner, _| Value::from(vec![json!(0), inner])),
            )
        };
        let (old, new) = (nest(1), nest(2));
        assert_eq!(Patch::diff(old.root(), new.root()).unwrap().len(), 1);
        old.take_views()
    };
    assert!(views(500) <= 11 * views(50));
}

#[test]
fn ignored_locations_are_left_as_they_are() {
    let old = json!({"at": 1, "gone": 1, "list": [{"id": 1, "at": 1}, {"id": 2, "at": 1}]});
    let new = json!({"at": 2, "list": [{"id": 2, "at": 2}]});
    let diff = Diff::new(&old, &new).ignore(&Pointer::parse("/gone").unwrap());
    let diff = diff.ignore_all(&query("$..at")).unwrap();
    assert_eq!(outline(&diff.patch().unwrap()), ["remove /list/0"]);
    assert_eq!(diff.merge_patch().unwrap(), MergePatch::new(json!({"list": new["list"]})));

    let diff = diff.ignore(&Pointer::root());
    assert!(diff.patch().unwrap().is_empty());
    assert_eq!(diff.merge_patch().unwrap(), MergePatch::new(json!({})));
}

#[test]
fn an_ignored_element_keeps_its_place() {
    let (old, new) = (json!([1, "x", 2, 3]), json!([0, 1, 2, "y", 4, 5]));
    let diff = Diff::new(&old, &new).ignore_all(&query("$[?@ >= 'a']")).unwrap();
    assert_eq!(diff.patch().unwrap().apply_to_copy(&old).unwrap(), json!([0, 1, "x", 2, 4, 5]));
}

#[test]
fn a_merge_patch_holds_only_what_changed() {
    let old = json!({"a": {"b": {"c": 1, "d": 2}, "same": {"n": null}}, "e": [1], "f": 0});
    let new = json!({"a": {"b": {"c": 1}, "same": {"n": null}}, "e": [null], "f": 0});
    assert_eq!(
        MergePatch::diff(&old, &new).unwrap().to_string(),
        r#"{"a":{"b":{"d":null}},"e":[null]}"#
    );
    let error = MergePatch::diff(&json!({}), &json!({"a": {"b": null}})).unwrap_err();
    assert_eq!(error.to_string(), r#"at "/a/b": a merge patch cannot set a member to null"#);
}
