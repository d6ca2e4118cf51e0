//! The extra operations, and queries as paths.

use jp_patch::{Environment, Error, ErrorKind, ExtendedPatch, Limits};
use serde_json::{Value, json};

use crate::assert_same;

/// Applies in place, and checks that the expansion does the same.
fn run(operations: &Value, original: &Value) -> Result<Value, Error> {
    let patch = ExtendedPatch::from_json(operations, &Environment::builder().extended().build())?;
    let patch = patch.with_context(json!({"floor": 1}));
    let mut document = original.clone();
    let outcome = patch.apply(&mut document);
    assert_eq!(patch.expand(original).ok().as_ref(), outcome.as_ref().ok());
    let expected = outcome
        .as_ref()
        .map_or(original.clone(), |standard| standard.apply_to_copy(original).unwrap());
    assert_same(&document, &expected);
    outcome.map(|_| document)
}

fn one(op: &str, path: &str) -> Result<Value, Error> {
    run(&json!([{"op": op, "path": path, "value": 2}]), &json!({"a": 1, "l": [2, 3]}))
}

#[test]
fn addne_leaves_an_existing_member_alone() {
    assert_eq!(one("addne", "/a").unwrap()["a"], 1);
    assert_eq!(one("addne", "/b").unwrap()["b"], 2);
    assert_eq!(one("addne", "/l/1").unwrap()["l"], json!([2, 2, 3]));
    assert!(one("addne", "/b/c").is_err());
}

#[test]
fn addap_appends_past_the_end() {
    assert_eq!(one("addap", "/l/99").unwrap()["l"], json!([2, 3, 2]));
    assert_eq!(one("addap", "/l/1").unwrap()["l"], json!([2, 2, 3]));
    assert_eq!(one("addap", "/a").unwrap()["a"], 2);
    assert!(one("addap", "/l/x").is_err());
}

#[test]
fn a_query_applies_the_operation_to_each_match() {
    assert_eq!(one("add", "$.b.c").unwrap()["b"], json!({"c": 2}));
    assert_eq!(one("add", "$.l[0,1,1]").unwrap()["l"], json!([2, 2, 2, 3]));
    assert_eq!(one("replace", "$.l[?@ > _.floor]").unwrap()["l"], json!([2, 2]));
    assert_eq!(one("remove", "$.l[*]").unwrap()["l"], json!([]));
    assert_eq!(one("replace", "$.b").unwrap(), one("remove", "$.b").unwrap());
}

#[test]
fn a_test_needs_a_match_and_every_match_to_be_equal() {
    assert!(one("test", "$.l[0]").is_ok());
    for path in ["$.l[*]", "$.b", "$.~a"] {
        assert!(
            matches!(one("test", path).unwrap_err().kind(), ErrorKind::TestFailed(_)),
            "{path}"
        );
    }
    assert!(run(&json!([{"op": "test", "path": "$.~", "value": "a"}]), &json!({"a": 1})).is_ok());
}

#[test]
fn each_operation_sees_the_last_and_a_failure_undoes_them_all() {
    let mut operations = json!([
        {"op": "add", "path": "$.*.n", "value": 1},
        {"op": "remove", "path": "$[?@.n && @.x]"},
    ]);
    let document = json!({"a": {"x": 0}, "b": {}});
    assert_eq!(run(&operations, &document).unwrap(), json!({"b": {"n": 1}}));
    operations.as_array_mut().unwrap().push(json!({"op": "remove", "path": "/a"}));
    assert_eq!(run(&operations, &document).unwrap_err().operation(), Some(2));
}

#[test]
fn a_query_is_refused_where_it_means_nothing_or_is_malformed() {
    assert!(matches!(one("addne", "$.a").unwrap_err().kind(), ErrorKind::Malformed(_)));
    let error = one("remove", "$[").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Compile(_)) && error.operation() == Some(0));
}

#[test]
fn an_extended_patch_is_written_as_it_is_read() {
    let operations = json!([
        {"op": "addne", "path": "/a", "value": 1},
        {"op": "addap", "path": "/l/9", "value": 2},
        {"op": "add", "path": "$['b']", "value": 3},
        {"op": "replace", "path": "$[*]", "value": 4},
        {"op": "test", "path": "$[*]", "value": 4},
        {"op": "remove", "path": "$[?@ > 1]"},
        {"op": "move", "from": "/a", "path": "/b"},
    ]);
    let patch: ExtendedPatch = serde_json::from_value(operations.clone()).unwrap();
    assert_eq!(serde_json::to_value(&patch).unwrap(), operations);
    assert_eq!(patch.to_string().parse::<Value>().unwrap(), operations);
}

#[test]
fn limits_reach_the_operations_with_queries() {
    for (op, path) in
        [("add", "$.l[0]"), ("add", "$.x"), ("remove", "$.l"), ("replace", "$.l"), ("test", "$.l")]
    {
        let patch: ExtendedPatch =
            serde_json::from_value(json!([{"op": op, "path": path, "value": [1]}])).unwrap();
        let outcome =
            patch.with_limits(Limits::default().max_path_bytes(1)).expand(&json!({"l": [1]}));
        assert!(outcome.unwrap_err().to_string().contains("path limit"), "{op} {path}");
    }
}

#[test]
fn expanding_agrees_with_applying_after_batches_and_at_any_depth() {
    let numbered = |index: usize| (format!("m{index:02}"), json!(index % 3));
    let object: Value = (0..40).map(numbered).collect();
    let document = json!({"o": object, "l": (0..40).map(|index| index % 3).collect::<Value>()});
    let mut operations = json!([
        {"op": "remove", "path": "$.*[?@ == 0]"},
        {"op": "add", "path": "$.l[?@ == 1]", "value": 7},
        {"op": "replace", "path": "$.*[?@ == 2]", "value": 8},
    ]);
    let outcome = run(&operations, &document).unwrap();
    assert_eq!(outcome["l"], json!([7, 1, 8].repeat(13)));
    assert_eq!(outcome["o"].as_object().unwrap().len(), 26);
    operations.as_array_mut().unwrap().push(json!({"op": "remove", "path": "/absent"}));
    assert!(run(&operations, &document).is_err());

    let deep = (0..200_000).fold(json!(0), |inner, _| Value::Array(vec![inner]));
    let patch: ExtendedPatch =
        serde_json::from_value(json!([{"op": "remove", "path": "$[0]"}])).unwrap();
    assert_eq!(patch.expand(&deep).unwrap().len(), 1);
    jp_value::discard(deep);
}
