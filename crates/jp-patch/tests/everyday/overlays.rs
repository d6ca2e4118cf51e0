//! The rules of overlays that the specification's own files do not reach.

use jp_patch::{Diff, Error, ErrorKind, Overlay};
use serde_json::{Value, json};

use crate::{edited, extended, query};

fn read(version: &str, actions: Value) -> Result<Overlay, Error> {
    let mut overlay = json!({"overlay": version, "info": {"title": "t", "version": "1"}});
    overlay["actions"] = actions;
    if version == "1.2.0" {
        overlay["components"] = json!({"actions": {"a/b c": {"fields": {"update": {"x": 1}}}}});
    }
    Overlay::from_json(&overlay, &extended())
}

fn overlaid(document: Value, actions: Value) -> Value {
    edited(document, |document| Ok(read("1.2.0", actions)?.expand(document)?.patch))
}

#[test]
fn an_update_merges_objects_concatenates_arrays_and_replaces_primitives() {
    let update = json!({"o": {"b": null}, "a": [[2]], "p": null, "n": "x"});
    assert_eq!(
        overlaid(
            json!({"o": {"a": 1}, "a": [1], "p": 1, "n": null}),
            json!([{"target": "$", "update": update}])
        ),
        json!({"o": {"a": 1, "b": null}, "a": [1, [2]], "p": null, "n": "x"}),
    );
}

#[test]
fn an_array_that_is_a_target_takes_a_lone_element() {
    let actions = json!([{"target": "$", "update": null}, {"target": "$", "update": {}}, {"target": "$", "update": [1, 2]}]);
    assert_eq!(overlaid(json!([]), actions), json!([null, {}, 1, 2]));
}

#[test]
fn a_node_is_edited_once_and_after_those_within_it() {
    assert_eq!(overlaid(json!([[]]), json!([{"target": "$[0,0]", "update": 1}])), json!([[1]]));
    let actions = json!([{"target": "$..a", "update": {"t": [1], "a": {"t": [2]}}}]);
    assert_eq!(
        overlaid(json!({"a": {"a": {}}}), actions),
        json!({"a": {"t": [1], "a": {"t": [1, 2], "a": {"t": [2]}}}}),
    );
}

#[test]
fn each_action_sees_the_results_of_those_before() {
    let actions = json!([
        {"target": "$", "update": {"new": {}}},
        {"target": "$.new", "copy": "$['old','old']"},
        {"target": "$.old", "remove": true, "update": 5},
        {"target": "$.new.a", "copy": "$.new.a", "remove": false},
    ]);
    assert_eq!(overlaid(json!({"old": {"a": [1]}}), actions), json!({"new": {"a": [1, 1]}}));
}

#[test]
fn a_reference_gives_a_reusable_action_its_target() {
    let actions = json!([{"$ref": "#/components/actions/a~1b%20c", "target": "$[*]"}]);
    assert_eq!(overlaid(json!([{}, {}]), actions), json!([{"x": 1}, {"x": 1}]));
}

#[test]
fn updating_a_name_renames_its_member() {
    assert_eq!(
        overlaid(json!({"a": 1}), json!([{"target": "$.~a", "update": "b"}])),
        json!({"b": 1})
    );
}

#[test]
fn actions_that_match_nothing_are_listed() {
    let actions = json!([
        {"target": "$.a", "remove": true},
        {"target": "$.a", "update": 1},
        {"target": "$"},
        {"target": "$.a", "copy": "$.none"},
    ]);
    let overlaid = read("1.1.0", actions).unwrap().expand(&json!({"a": 1})).unwrap();
    assert_eq!(overlaid.unmatched, [1, 3]);
}

#[test]
fn a_failure_names_the_action_and_changes_nothing() {
    let before = json!({"o": {"a": [1]}, "p": 1});
    for (action, message) in [
        (
            json!({"target": "$.o", "update": {"a": 2}}),
            r#"($.o): at "/o/a": a value of type number cannot be merged into one of type array"#,
        ),
        (
            json!({"target": "$.p", "update": []}),
            r#"($.p): at "/p": a value of type array cannot be merged into one of type number"#,
        ),
        (
            json!({"target": "$.*", "update": {}}),
            r#"($.*): at "/p": the target selects values of both type object and type number"#,
        ),
        (
            json!({"target": "$.o", "copy": "$.*"}),
            "($.o): `copy` must select one node, but selects 2",
        ),
        (json!({"target": "$", "remove": true}), "($): the root cannot be removed"),
    ] {
        let mut document = before.clone();
        let overlay = read("1.1.0", json!([{"target": "$.p", "update": 2}, action])).unwrap();
        let error = overlay.apply(&mut document).unwrap_err();
        assert_eq!(error.to_string(), format!("actions[1] {message}"));
        assert_eq!(error.origin().unwrap().as_str(), "/actions/1");
        assert_eq!(document, before);
    }
}

#[test]
fn an_invalid_action_is_located() {
    for (version, action, origin, message) in [
        ("1.1.0", json!({"target": "$["}), "/target", "actions[0] ($[): "),
        ("1.1.0", json!({"target": "$", "updates": 1}), "/updates", "cannot have `updates`"),
        ("1.1.0", json!({"target": "$", "update": 1, "copy": "$"}), "", "cancel each other"),
        ("1.0.0", json!({"target": "$", "copy": "$"}), "/copy", "needs `overlay: 1.1.0`"),
        ("1.2.0", json!({"target": "$", "$ref": "#/components/actions/x"}), "/$ref", "no action"),
        ("1.2.0", json!({"target": "$", "$ref": "other.yaml"}), "/$ref", "must be `#/components"),
    ] {
        let error = read(version, json!([action])).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.action(), Some(0));
        assert_eq!(error.origin().unwrap().as_str(), format!("/actions/0{origin}"));
    }
}

#[test]
fn copies_cannot_double_a_document_without_end() {
    let double = |round| json!({"target": "$", "copy": "$", "description": format!("{round}")});
    let overlay = read("1.1.0", (0..40).map(double).collect()).unwrap();
    let overlay = overlay.with_limits(jp_patch::Limits::default().max_copied_nodes(1000));
    assert!(matches!(
        overlay.expand(&json!([1])).unwrap_err().kind(),
        ErrorKind::CopiedNodesLimit(_)
    ));
}

#[test]
fn a_diff_appends_again_what_follows_an_insertion() {
    let old = json!({"200": [1, 2, 3], "a": 1, "b": 1, "seen": 1});
    let new = json!({"200": [1, 9, 2, 3], "a": 2, "b": {}, "seen": 2});
    let overlay = Diff::new(&old, &new).ignore_all(&query("$.seen")).unwrap().overlay().unwrap();
    let actions = json!([
        {"target": "$['200'][1:3]", "remove": true},
        {"target": "$['200']", "update": [9, 2, 3]},
        {"target": "$", "update": {"a": 2}},
        {"target": "$.b", "remove": true},
        {"target": "$", "update": {"b": {}}},
    ]);
    assert_eq!(overlay.value().to_value().unwrap()["actions"], actions);
}

#[test]
fn a_diff_cannot_change_the_structure_of_the_root() {
    let error = Overlay::diff(&json!({}), &json!([])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "an overlay cannot change the root from type object to type array"
    );
}
