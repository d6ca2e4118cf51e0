//! The rules of overlays that the specification's own files do not reach.

use std::collections::HashSet;

use jp_patch::{Diff, Error, ErrorKind, Overlay, Pointer};
use jp_value::equal;
use serde_json::{Value, json};
use test_support::patches::{relative, wide_document};
use test_support::random::{document, for_seeds, pick};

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

#[test]
fn the_overlay_from_a_diff_gives_the_new_document() {
    for_seeds(1000, |rng| {
        let mut document = wide_document(rng);
        let new = relative(rng, &document);
        match Overlay::diff(&document, &new) {
            Ok(overlay) => {
                let saved: Overlay = serde_json::from_str(&overlay.to_string()).unwrap();
                assert!(saved.apply(&mut document).unwrap().unmatched.is_empty(), "{overlay}");
                assert!(equal(&document, &new), "{overlay} gave {document}, not {new}");
            }
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::RootChanged { .. }), "{error}");
                assert!(
                    document.is_array() != new.is_array()
                        || document.is_object() != new.is_object()
                );
            }
        }
    });
}

/// The specification's merge, as plainly as it can be written. `None` where it is an error.
fn merge(target: &mut Value, value: &Value) -> Option<()> {
    match (target, value) {
        (Value::Object(target), Value::Object(members)) => {
            for (name, value) in members {
                match target.get_mut(name) {
                    Some(old) => merge(old, value)?,
                    None => drop(target.insert(name.clone(), value.clone())),
                }
            }
        }
        (Value::Array(target), Value::Array(elements)) => target.extend(elements.iter().cloned()),
        (Value::Array(_) | Value::Object(_), _) | (_, Value::Array(_) | Value::Object(_)) => {
            return None;
        }
        (target, value) => *target = value.clone(),
    }
    Some(())
}

fn update(document: &mut Value, target: &str, value: &Value) -> Option<()> {
    let nodes = query(target).nodes(&*document).unwrap();
    let mut paths: Vec<_> =
        nodes.iter().map(|node| Pointer::from(node.path()).to_string()).collect();
    let structure = |value: &Value| (value.is_array(), value.is_object());
    let structures: HashSet<_> = nodes.iter().map(|node| structure(node.value())).collect();
    drop(nodes);
    // Inner ones first.
    paths.sort_by(|left, right| right.cmp(left));
    paths.dedup();
    (structures.len() < 2).then_some(())?;
    paths.iter().try_for_each(|path| match document.pointer_mut(path).unwrap() {
        Value::Array(elements) if !value.is_array() => {
            elements.push(value.clone());
            Some(())
        }
        node => merge(node, value),
    })
}

#[test]
fn updates_do_what_a_naive_merge_does() {
    let (mut applied, mut refused) = (0, 0);
    for_seeds(600, |rng| {
        let before = wide_document(rng);
        let (mut expected, mut actions, mut is_valid) = (before.clone(), Vec::new(), true);
        for step in 0..rng.usize(1..4) {
            let kind = pick(rng, &["object", "array", "number"]);
            let target =
                format!("{}[?typeof(@) == '{kind}']", pick(rng, &["$", "$..", "$.*", "$..[0,0]"]));
            let value = document(rng, 2);
            is_valid &= update(&mut expected, &target, &value).is_some();
            actions.push(json!({"target": target, "update": value, "x-step": step}));
        }
        let info = json!({"title": "", "version": ""});
        let source = json!({"overlay": "1.1.0", "info": info, "actions": actions});
        let overlay = Overlay::from_json(&source, &extended()).unwrap();
        let patched = overlay.expand(&before).map(|it| it.patch.apply_to_copy(&before).unwrap());
        assert_eq!(patched.ok().as_ref(), is_valid.then_some(&expected), "{overlay}");
        *if is_valid { &mut applied } else { &mut refused } += usize::from(expected != before);
    });
    assert!(applied > 50 && refused > 5, "{applied} applied, {refused} refused");
}

#[test]
fn a_printed_overlay_parses_again() {
    let (mut old, new) = (json!({"a": 1}), json!({"b": [2]}));
    let overlay: Overlay = Overlay::diff(&old, &new).unwrap().to_string().parse().unwrap();
    overlay.apply(&mut old).unwrap();
    assert_eq!(old, new);
    assert!(matches!("{".parse::<Overlay>().unwrap_err().kind(), ErrorKind::Malformed(_)));
}

#[test]
fn an_overlay_of_version_1_2_can_give_its_own_address() {
    let refusal = |version, name: &str, address| {
        let info = json!({"title": "t", "version": "1"});
        let overlay =
            json!({"overlay": version, name: address, "info": info, "actions": [{"target": "$"}]});
        Overlay::from_json(&overlay, &extended()).err().map(|it| it.origin().unwrap().to_string())
    };
    assert_eq!(refusal("1.2.0", "$self", json!("../o.yaml")), None);
    assert_eq!(refusal("1.2.0", "extends", json!("api.yaml#/a")), None);
    for (version, address) in [("1.1.0", json!("o")), ("1.2.0", json!("o#")), ("1.2.0", json!(1))] {
        assert_eq!(refusal(version, "$self", address).unwrap(), "/$self");
    }
}
