//! Reading, writing and applying RFC 6902 and RFC 7396, where the public suite does not look.

use jp_patch::{MergePatch, Patch, Payload};
use serde_json::{Value, json};

use crate::{assert_same, patch};

#[track_caller]
fn fails(operations: Value, mut document: Value, message: &str) {
    let error = patch(operations).apply(&mut document).unwrap_err();
    assert_eq!(error.to_string(), message);
}

#[track_caller]
fn is_malformed(text: &str, message: &str) {
    let error = serde_json::from_str::<Patch>(text).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn a_malformed_operation_is_reported_with_its_index() {
    let second = |operation| format!(r#"[{{"op":"remove","path":"/a"}},{operation}]"#);
    is_malformed(&second(r#"{"op":"add","path":"/a"}"#), "operation 1: `value` is missing");
    is_malformed(&second(r#"{"op":"Add","path":""}"#), r#"operation 1: unknown `op` "Add""#);
    is_malformed(
        &second(r#"{"op":"copy","path":"","from":1}"#),
        "operation 1: `from` must be a string",
    );
    is_malformed(
        &second(r#"{"op":"remove","path":"/~"}"#),
        r#"operation 1: `path` is "/~": invalid"#,
    );
    is_malformed(&second(r#"{"op":"remove","path":"$.a"}"#), "only for an extended patch");
    is_malformed(&second(r#"{"op":"addne","path":"/a","value":1}"#), "only for an extended patch");
    is_malformed(&second("7"), "expected operation 1 to be an object");
    is_malformed("{}", "expected an array of patch operations");
    let built = Patch::builder().remove("/a").copy("b", "/c").remove("d").build();
    assert_eq!(built.unwrap_err().operation(), Some(1));
}

#[test]
fn an_operation_has_exactly_one_op_and_path() {
    is_malformed(r#"[{"op":"add","path":"/a","value":1,"op":"remove"}]"#, "`op` is given twice");
    is_malformed(r#"[{"op":"remove","path":"/a","path":"/b"}]"#, "`path` is given twice");
}

#[test]
fn members_that_an_operation_does_not_define_are_ignored() {
    let text = r#"[{"op":"remove","path":"/a","from":7,"from":8,"value":1,"note":1,"note":2}]"#;
    assert_eq!(
        serde_json::from_str::<Patch>(text).unwrap(),
        Patch::builder().remove("/a").build().unwrap()
    );
}

#[test]
fn an_error_names_the_operation_its_path_and_the_token() {
    let first = json!({"op": "test", "path": "/a/0", "value": 1});
    fails(
        json!([first, {"op": "add", "path": "/a/2", "value": 0}]),
        json!({"a": [1]}),
        r#"operation 1 at "/a/2": index 2 is out of range for the array of length 1 at "/a""#,
    );
    fails(
        json!([{"op": "move", "from": "/x/y", "path": "/a"}]),
        json!({}),
        r#"operation 0 at "/a": the object at the root has no member "x""#,
    );
    fails(
        json!([first]),
        json!({"a": [true]}),
        r#"operation 0 at "/a/0": test failed: the value differs"#,
    );
    fails(
        json!([{"op": "remove", "path": ""}]),
        json!(1),
        r#"operation 0 at "": the root cannot be removed"#,
    );
}

#[test]
fn only_a_destination_can_be_the_end_of_an_array() {
    for op in ["remove", "replace", "test", "copy", "move"] {
        let operations = json!([{"op": op, "path": "/-", "from": "/-", "value": 1}]);
        assert!(patch(operations).apply(&mut json!([1])).is_err(), "{op}");
    }
}

#[test]
fn a_move_to_a_new_name_keeps_its_position() {
    let mut document = json!({"a": 1, "b": 2, "c": 3});
    Patch::builder()
        .move_value("/a", "/z")
        .move_value("/b", "/a")
        .build()
        .unwrap()
        .apply(&mut document)
        .unwrap();
    assert_same(&document, &json!({"z": 1, "a": 2, "c": 3}));
}

#[test]
fn a_patch_prints_as_serde_json_would() {
    let value = json!({"a": [[], {}, [1.5, null, {"\u{1}\"": "é\n"}]], "b": -1e300});
    let patch =
        Patch::builder().add("/\"", value).move_value("/a", "/b").remove("/c").build().unwrap();
    assert_eq!(
        format!("{patch}").replace("e+", "e"),
        serde_json::to_string(&patch).unwrap().replace("e+", "e")
    );
    let pretty = serde_json::to_string_pretty(&patch).unwrap();
    assert_eq!(format!("{patch:#}").replace("e+", "e"), pretty.replace("e+", "e"));
    assert_eq!(serde_json::from_str::<Patch>(&pretty).unwrap(), patch);
    assert_eq!(format!("{:#}", Patch::default()), "[]");
}

#[test]
fn a_merge_patch_replaces_whatever_is_not_an_object() {
    for (target, changes, expected) in [
        (json!({"a": 1}), json!(null), json!(null)),
        (json!({"a": 1}), json!([null]), json!([null])),
        (json!([1]), json!({"a": {"b": {"c": null}}, "d": null}), json!({"a": {"b": {}}})),
        (json!({"kept": null}), json!({"a": {}}), json!({"kept": null, "a": {}})),
    ] {
        assert_eq!(MergePatch::new(changes).apply_to_copy(&target).unwrap(), expected);
    }
}

#[test]
fn payloads_compare_as_the_test_operation_does() {
    assert_eq!(Payload::from(json!({"a": 1, "b": [2.0]})), json!({"b": [2], "a": 1.0}));
    assert_ne!(Payload::from(true), Payload::from(1));
}
