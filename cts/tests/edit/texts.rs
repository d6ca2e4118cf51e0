//! Patches derived from JSON text, which can repeat a name and keeps the spelling of numbers.

use jp_patch::{Change, Environment, ExtendedPatch, MergePatch, Patch, Payload, Query};
use jp_text::Document;

fn query(text: &str) -> Query {
    Environment::builder().extended().build().compile(text).unwrap()
}

fn text(json: &str) -> Document<'_> {
    Document::parse(json).unwrap()
}

#[test]
fn matches_on_shadowed_copies_are_ignored() {
    let document = text(r#"{"a": {"x": 1, "l": [1]}, "b": 1, "a": {"x": 2, "l": [3, 1]}, "b": 2}"#);
    let patch = Patch::remove_all(&query("$..[?@ == 1]"), document.root()).unwrap();
    assert_eq!(patch.to_string(), r#"[{"op":"remove","path":"/a/l/1"}]"#);

    let mut seen = Vec::new();
    let note = |value: &serde_json::Value, _: &_| {
        seen.push(value.to_string());
        Change::Keep
    };
    Patch::update(&query("$.*.x"), document.root(), note).unwrap();
    assert_eq!(seen, ["2"]);
}

#[test]
fn diffs_and_payloads_see_only_the_last_copy() {
    let (old, new) =
        (text(r#"[{"a": 1, "a": 2}, 0]"#), text(r#"[1, {"a": 3, "a": 2}, {"b": 1, "b": 2}]"#));
    let expected =
        Patch::builder().replace("/1", serde_json::json!({"b": 2})).add("/0", 1).build().unwrap();
    assert_eq!(Patch::diff(old.root(), new.root()).unwrap().to_string(), expected.to_string());
}

#[test]
fn numbers_keep_their_spelling() {
    let numbers = "[1.10,1E5,-0,1e999,123456789012345678901234567890]";
    let (empty, value) = (text("{}"), format!(r#"{{"n":{numbers}}}"#));
    let expected = format!(r#"[{{"op":"add","path":"/n","value":{numbers}}}]"#);
    let set = Patch::set_all_creating(
        &query("$.n"),
        empty.root(),
        Payload::copy_of(text(numbers).root()),
    );
    let merged = MergePatch::new(Payload::copy_of(text(&value).root())).to_patch(empty.root());
    let diff = Patch::diff(empty.root(), text(&value).root());
    for patch in [set, merged, diff, Patch::from_json(text(&expected).root())] {
        assert_eq!(patch.unwrap().to_string(), expected);
    }
}

#[test]
fn a_diff_sees_the_last_digit_of_a_long_id() {
    let old = text("[0, 123456789012345678901234567890, 1]");
    let new = text("[2, 123456789012345678901234567891, 3]");
    assert_eq!(Patch::diff(old.root(), new.root()).unwrap().len(), 3);
}

const IDS: [&str; 2] = ["123456789012345678901234567890", "123456789012345678901234567891"];

#[test]
fn an_extended_patch_sees_every_digit() {
    let [one, other] = IDS;
    let json = format!(r#"[{{"id": {other}}}, 1e999, {{"id": {one}}}]"#);
    let operations = serde_json::json!([
        {"op": "remove", "path": "/1"},
        {"op": "remove", "path": format!("$[?@.id == {one}]")},
    ]);
    let patch: ExtendedPatch = serde_json::from_value(operations).unwrap();
    let document = text(&json);
    let patched = document.patched(&patch.expand(document.root()).unwrap()).unwrap();
    assert_eq!(patched, format!(r#"[{{"id": {other}}}]"#));
}

fn without_first_element(json: &str) -> Result<String, jp_patch::Error> {
    let document = text(json);
    let shift =
        |list: &serde_json::Value, _: &_| Change::Replace(list.as_array().unwrap()[1..].into());
    document.patched(&Patch::update(&query("$"), document.root(), shift)?)
}

#[test]
fn numbers_that_pass_through_a_callback_keep_their_digits() {
    let numbers = format!("1.10,1E5,100000,-0,0.0,{}", IDS[0]);
    assert_eq!(without_first_element(&format!("[0,{numbers}]")).unwrap(), format!("[{numbers}]"));

    // Which of the two outcomes depends on `serde_json/arbitrary_precision`.
    let ids = IDS.join(",");
    match without_first_element(&format!("[0,{ids}]")) {
        Ok(patched) => assert_eq!(patched, format!("[{ids}]")),
        Err(error) => assert!(error.to_string().contains("cannot tell"), "{error}"),
    }
}
