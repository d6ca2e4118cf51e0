//! Appending, renaming and substituting at each match.

use jp_patch::{Append, Creation, Patch, Substitution};
use serde_json::{Value, json};

use crate::{edited, query};

fn appended(text: &str, document: Value, append: &Append) -> Value {
    edited(document, |document| append.to_all(&query(text), document))
}

fn created(text: &str, document: Value) -> Value {
    let creation = Creation::new(&query(text)).fill_nulls(true);
    edited(document, |document| Append::new(9).to_all_creating(&creation, document, |_| {}))
}

fn renamed(text: &str, document: Value, name: &str) -> Value {
    edited(document, |document| Patch::rename_all(&query(text), document, name))
}

fn substituted(text: &str, document: Value) -> Value {
    let substitution = Substitution::new("a(.)", "$1").unwrap();
    edited(document, |document| Patch::substitute_all(&query(text), document, &substitution))
}

#[test]
fn an_array_that_is_matched_twice_gets_one_element() {
    assert_eq!(appended("$[0,0]", json!([[]]), &Append::new(json!([1]))), json!([[[1]]]));
    assert_eq!(created("$[0,0].a", json!([{"a": []}])), json!([{"a": [9]}]));
}

#[test]
fn arrays_within_arrays_each_get_the_value() {
    assert_eq!(appended("$ | $..*", json!([[[]]]), &Append::new(1)), json!([[[1], 1], 1]));
}

#[test]
fn a_unique_value_is_compared_as_json() {
    let append = Append::new(json!({"a": 1, "b": 2})).unique(true);
    let expected = json!([[{"b": 2.0, "a": 1}], [{"a": 1, "b": 2}]]);
    assert_eq!(appended("$[*]", json!([[{"b": 2.0, "a": 1}], []]), &append), expected);
}

#[test]
fn appending_to_what_is_no_array_names_the_place() {
    let message = r#"at "/1/a": the edit needs a value of type array, not object"#;
    assert_eq!(appended("$[*].a", json!([{"a": []}, {"a": {}}]), &Append::new(1)), message);
    assert_eq!(created("$[*].a", json!([{}, {"a": {}}])), message);
}

#[test]
fn creating_makes_missing_and_null_arrays() {
    let before = json!([{}, {"a": null}, {"a": {"b": null}}, {"a": {"b": [1]}}, {"a": 5}]);
    let made = json!({"a": {"b": [9]}});
    let after = json!([made, made, made, {"a": {"b": [1, 9]}}, {"a": 5}]);
    assert_eq!(created("$[*].a.b", before), after);
    assert_eq!(created("$[*]", json!([null, []])), json!([[9], [9]]));
}

#[test]
fn members_within_renamed_ones_are_renamed_too() {
    assert_eq!(renamed("$..a", json!({"a": {"a": 1}}), "b"), json!({"b": {"b": 1}}));
    assert_eq!(renamed("$.~a", json!({"a": 1}), "a"), json!({"a": 1}));
}

#[test]
fn a_rename_loses_no_member() {
    let taken = r#"at "/b": cannot rename to "c": the object has a member of that name"#;
    assert_eq!(renamed("$.b", json!({"b": 1, "c": 2}), "c"), taken);
    assert_eq!(renamed("$.*", json!({"a": 1, "b": 2}), "c"), taken);
    let element = r#"at "/0": only a member of an object can be renamed"#;
    assert_eq!(renamed("$[0]", json!([1]), "c"), element);
}

#[test]
fn a_substitution_changes_strings_and_names_once() {
    assert_eq!(substituted("$[0,0,1,2]", json!(["aabac", 1, ["ab"]])), json!(["abc", 1, ["ab"]]));
    assert_eq!(substituted("$..~", json!({"ab": {"ac": "ad"}})), json!({"b": {"c": "ad"}}));
}
