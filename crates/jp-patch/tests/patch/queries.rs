//! The rules for edits derived from queries.

use jp_patch::{Change, Edits, Error, MergePatch, Node, Patch, for_each_mut, try_for_each_mut};
use serde_json::{Value, json};

use crate::{assert_same, query};

type Select<'a, 'doc> = &'a dyn Fn(&str) -> Node<'doc>;

/// Runs `edit` with a way to select one node, and gives the new document or the message.
fn edited(
    document: &Value,
    edit: impl for<'doc> FnOnce(&mut Edits<'doc>, Select<'_, 'doc>),
) -> Result<Value, String> {
    let mut edits = Edits::new(document);
    edit(&mut edits, &|text| query(text).iter(document).next().unwrap().unwrap());
    result(edits.finish(), document)
}

fn result(patch: Result<Patch, Error>, document: &Value) -> Result<Value, String> {
    patch.map(|patch| patch.apply_to_copy(document).unwrap()).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(outcome: Result<Value, String>, message: &str) {
    let error = outcome.unwrap_err();
    assert!(error.contains(message), "{error}");
}

#[test]
fn two_different_edits_of_one_value_conflict() {
    let document = json!({"a": 1, "l": [1, 2]});
    let conflicts = |edit: for<'doc> fn(&mut Edits<'doc>, Select<'_, 'doc>)| {
        assert_refused(edited(&document, edit), "conflict");
    };
    conflicts(|edits, at| {
        edits.replace(&at("a"), 2);
        edits.set(&at("$"), "a", 3);
    });
    conflicts(|edits, at| {
        edits.rename(&at("a"), "b");
        edits.delete(&at("a"));
    });
    conflicts(|edits, at| {
        edits.splice(&at("l"), .., [0]);
        edits.delete(&at("l[0]"));
    });
}

#[test]
fn the_same_edit_twice_is_one_edit_and_a_conflict_in_a_deleted_value_is_none() {
    let outcome = edited(&json!({"a": 1, "o": {"b": 1}}), |edits, at| {
        edits.replace(&at("a"), 2);
        edits.set(&at("$"), "a", 2);
        edits.replace(&at("o.b"), 2);
        edits.replace(&at("o.b"), 3);
        edits.delete(&at("o"));
        edits.unset(&at("$"), "o");
        edits.unset(&at("$"), "absent");
    });
    assert_eq!(outcome, Ok(json!({"a": 2})));
}

#[test]
fn pushes_and_sets_on_one_parent_keep_their_order() {
    let outcome = edited(&json!({"o": {"m": 0}, "l": [0, 1, 2, 3]}), |edits, at| {
        edits.set(&at("o"), "z", 1);
        edits.set(&at("o"), "a", 2);
        edits.rename(&at("o"), "p");
        edits.push(&at("l"), "y");
        edits.push(&at("l"), "y");
        edits.splice(&at("l"), 1..=1, ["b", "c"]);
        edits.splice(&at("l"), 3.., Vec::<Value>::new());
        edits.delete(&at("l[0]"));
    });
    assert_same(
        &outcome.unwrap(),
        &json!({"p": {"m": 0, "z": 1, "a": 2}, "l": ["b", "c", 2, "y", "y"]}),
    );
}

#[test]
fn an_edit_must_fit_its_node() {
    let document = json!({"a": 1, "b": [0]});
    assert_refused(edited(&document, |edits, at| edits.delete(&at("$"))), "root cannot be removed");
    assert_refused(
        edited(&document, |edits, at| edits.rename(&at("a"), "b")),
        r#"cannot rename to "b""#,
    );
    assert_refused(edited(&document, |edits, at| edits.rename(&at("b[0]"), "c")), "only a member");
    assert_refused(
        edited(&document, |edits, at| edits.push(&at("a"), 1)),
        "type array, not number",
    );
    assert_refused(
        edited(&document, |edits, at| edits.set(&at("b"), "c", 1)),
        "type object, not array",
    );
    assert_refused(edited(&document, |edits, at| edits.splice(&at("b"), 0..2, [1])), "length 1");
    let from_a_part = edited(&document, |edits, at| {
        edits.delete(&query("$[0]").iter(at("b").value()).next().unwrap().unwrap());
    });
    assert_refused(from_a_part, "not selected from the root");
}

#[test]
fn replacing_a_name_renames_and_deleting_it_removes() {
    let document = json!({"a": {"a": 1, "b": 2}, "c": 3});
    let set =
        |text, value: Value| result(Patch::set_all(&query(text), &document, value), &document);
    assert_same(&set("$..~a", json!("z")).unwrap(), &json!({"z": {"z": 1, "b": 2}, "c": 3}));
    assert_eq!(set("$.~a", json!("a")), Ok(document.clone()));
    assert_refused(set("$.~a", json!(1)), "type string, not number");
    assert_refused(set("$.~", json!("z")), r#"cannot rename to "z""#);
    assert_eq!(
        result(Patch::remove_all(&query("$..~b | $.c | $.~c"), &document), &document),
        Ok(json!({"a": {"a": 1}}))
    );

    let upper = Patch::update(&query("$..~"), &document, |name, _| {
        Change::Replace(name.as_str().unwrap().to_uppercase().into())
    });
    assert_same(&result(upper, &document).unwrap(), &json!({"A": {"A": 1, "B": 2}, "C": 3}));
    let merged = Patch::merge_all(&query("$.~a"), &document, &MergePatch::new(json!({})));
    assert_refused(result(merged, &document), "can only be replaced or deleted");
    assert!(for_each_mut(&query("$.~a"), &mut document.clone(), |_, _| panic!("visited")).is_err());
}

#[test]
fn callbacks_run_innermost_first_and_otherwise_in_the_order_of_the_query() {
    let document = json!([[1, 2], 3]);
    let mut seen = Vec::new();
    let patch = Patch::update(&query("$[1] | $..* | $"), &document, |value, node| {
        seen.push(format!("{} {value} was {}", node.path(), node.value()));
        if *value == 1 { Change::Delete } else { Change::Keep }
    });
    assert_eq!(result(patch, &document), Ok(json!([[2], 3])));
    let expected = [
        "$[1] 3 was 3",
        "$[0][0] 1 was 1",
        "$[0][1] 2 was 2",
        "$[0] [2] was [1,2]",
        "$ [[2],3] was [[1,2],3]",
    ];
    assert_eq!(seen, expected);
}

#[test]
fn creating_never_overwrites_what_is_in_the_way() {
    let created = |text, document: Value| {
        result(Patch::set_all_creating(&query(text), &document, 9), &document).unwrap()
    };
    assert_eq!(created("$.a.b.c", json!({})), json!({"a": {"b": {"c": 9}}}));
    assert_eq!(created("$.a.b", json!({"a": {"b": [1]}})), json!({"a": {"b": 9}}));
    assert_eq!(created("$[*].a.b", json!([1, [], {"a": null}])), json!([1, [], {"a": null}]));
    assert_eq!(created("$.l[*].a", json!({})), json!({}));
    assert_eq!(created("$[0]", json!([1])), json!([9]));
    assert_eq!(created("$..*.a.a", json!([{"a": {}}])), json!([{"a": {"a": 9}}]));
}

#[test]
fn guards_come_first_and_cover_only_what_the_patch_depends_on() {
    let document = json!({"a": {"x": 1}, "b": {}, "l": [{"id": 1, "x": 1}, {"id": 2}], "other": 0});
    let patch = Patch::set_all_creating(&query("$['a', 'b'].x"), &document, 2).unwrap();
    let removal = Patch::remove_all(&query("$.l[*].x"), &document).unwrap();
    let guarded = patch.into_iter().chain(removal).collect::<Patch>().guarded(&document);
    let steps = guarded.operations().iter().map(|step| format!("{} {}", step.name(), step.path()));
    let expected =
        ["test /a/x", "test /b", "test /l/0", "replace /a/x", "add /b/x", "remove /l/0/x"];
    assert_eq!(steps.collect::<Vec<_>>(), expected);
}

#[test]
fn guards_notice_that_an_outer_array_has_been_reordered() {
    let mut document = json!([{"id": 1, "tags": ["x"]}, {"id": 2, "tags": ["x"]}]);
    let patch = Patch::remove_all(&query("$[?@.id == 1].tags[0]"), &document).unwrap();
    let patch = patch.guarded(&document);
    document.as_array_mut().unwrap().reverse();
    assert!(patch.apply(&mut document).unwrap_err().to_string().contains("test failed"));
}

#[test]
fn a_splice_is_one_edit_and_pushes_come_last() {
    let outcome = edited(&json!([1, 2]), |edits, at| {
        edits.push(&at("$"), "pushed");
        edits.splice(&at("$"), 2..2, ["inserted"]);
        edits.splice(&at("$"), 1..2, ["a", "b"]);
        edits.splice(&at("$"), 1..2, ["a", "b"]);
    });
    assert_eq!(outcome, Ok(json!([1, "a", "b", "inserted", "pushed"])));
    let outcome = edited(&json!([1]), |edits, at| {
        edits.splice(&at("$"), .., ["a", "b"]);
        edits.splice(&at("$"), .., ["a", "c"]);
    });
    assert_refused(outcome, "conflict");
}

#[test]
fn a_callback_can_fail() {
    type Failure = Box<dyn std::error::Error>;
    let parse = |text: &Value| Ok::<Value, Failure>(text.as_str().unwrap().parse::<u8>()?.into());
    let mut document = json!(["1", "x", "3"]);
    let update = |text| {
        Patch::try_update(&query(text), &document, |value, _| parse(value).map(Change::Replace))
    };
    assert_eq!(update("$[0]").unwrap().apply_to_copy(&document).unwrap(), json!([1, "x", "3"]));
    assert!(update("$.*").unwrap_err().is::<std::num::ParseIntError>());

    let outcome = try_for_each_mut(&query("$.*"), &mut document, |value, _| {
        parse(value).map(|new| *value = new)
    });
    assert!(outcome.is_err());
    assert_eq!(document, json!([1, "x", "3"]));
}
