//! What each format has that JSON lacks, and the reverse.

use jp_patch::Patch;
use jp_value::{JsonLike, JsonLikeMut, check_contract, discard};
use saphyr::{LoadableYamlNode, YamlLoader, YamlOwned};
use serde_json::{Value, json};

use crate::patch;

fn yaml(text: &str) -> YamlOwned {
    YamlOwned::load_from_str(text).unwrap().remove(0)
}

fn names<'doc>(object: impl JsonLike<'doc>) -> Vec<String> {
    object.members().unwrap().map(|(name, _)| name.into().into_owned()).collect()
}

#[test]
fn yaml_keys_of_any_type_are_names() {
    let document = yaml("{200: ok, 1.5: half, true: t, ~: none, [1, a]: pair, NO: x}");
    let expected = json!({"200": "ok", "1.5": "half", "true": "t", "null": "none", "[1,\"a\"]": "pair", "NO": "x"});
    check_contract(&document, &expected).unwrap();
}

#[test]
fn yaml_tags_are_looked_through_and_infinity_is_a_string() {
    let document = yaml("{a: !Ref name, b: !Join [x, !!str 1], c: [.inf, -.inf, .nan]}");
    let expected = json!({"a": "name", "b": ["x", "1"], "c": [".inf", "-.inf", ".nan"]});
    check_contract(&document, &expected).unwrap();
}

#[test]
fn unresolved_yaml_scalars_keep_their_digits() {
    let mut loader = YamlLoader::<YamlOwned>::default();
    loader.early_parse(false);
    let text = "[1.10, 123456789012345678901234567890, +007, 0x1f, '1', !!int '2', ! 3, NO, ~]";
    saphyr_parser::Parser::new_from_str(text).load(&mut loader, false).unwrap();
    assert_eq!(
        jp_patch::Payload::copy_of(&loader.into_documents()[0]).to_string(),
        r#"[1.10,123456789012345678901234567890,7,31,"1",2,"3","NO",null]"#
    );
}

#[test]
fn yaml_edits_keep_the_types_of_keys_and_the_tags_of_values() {
    let mut document = yaml("{200: old, list: !Set [1], tagged: !Pair {a: !Ref x}, last: 0}");
    let operations = r#"[
        {"op": "replace", "path": "/200", "value": "new"},
        {"op": "add", "path": "/list/-", "value": 2.5},
        {"op": "copy", "from": "/tagged", "path": "/last"},
        {"op": "move", "from": "/tagged", "path": "/renamed"}]"#;
    patch(operations).apply(&mut document).unwrap();
    let pair = "!Pair {a: !Ref x}";
    assert_eq!(
        document,
        yaml(&format!("{{200: new, list: !Set [1, 2.5], renamed: {pair}, last: {pair}}}"))
    );
}

#[test]
fn toml_dates_are_strings_and_stay_dates_when_copied() {
    let mut document: toml::Value =
        toml::from_str("on = 1979-05-27T07:32:00Z\nmost = inf").unwrap();
    check_contract(&document, &json!({"on": "1979-05-27T07:32:00Z", "most": "inf"})).unwrap();
    patch(r#"[{"op": "copy", "from": "/on", "path": "/off"}]"#).apply(&mut document).unwrap();
    assert!(document["off"].is_datetime());
}

#[test]
fn toml_refuses_what_it_cannot_hold() {
    let deep = (0..81).fold(json!(1), |inner, _| json!([inner]));
    for (value, reason) in [
        (json!([null]), "TOML has no null"),
        (json!(u64::MAX), "18446744073709551615 does not fit TOML's 64-bit numbers"),
        (deep, "TOML has a depth limit of 80"),
    ] {
        assert_eq!(toml::Value::build(&value).unwrap_err().to_string(), reason);
        assert_eq!(toml_edit::DocumentMut::build(&value).unwrap_err().to_string(), reason);
    }
}

#[test]
fn simd_json_goes_by_the_last_copy_of_a_name() {
    let mut text = br#"{"a": 1, "b": 2, "a": 3}"#.to_vec();
    let mut document = simd_json::to_borrowed_value(&mut text).unwrap();
    check_contract(&document, &json!({"a": 3, "b": 2})).unwrap();
    patch(r#"[{"op": "replace", "path": "/a", "value": 4}]"#).apply(&mut document).unwrap();
    check_contract(&document, &json!({"a": 4, "b": 2})).unwrap();
    patch(r#"[{"op": "remove", "path": "/a"}]"#).apply(&mut document).unwrap();
    check_contract(&document, &json!({"b": 2})).unwrap();
}

#[test]
fn a_large_simd_json_object_is_read_and_edited() {
    let mut expected: Value = (0..100).map(|number| (number.to_string(), json!(number))).collect();
    let mut document = simd_json::OwnedValue::build(&expected).unwrap();
    let patch = Patch::builder().remove("/7").replace("/8", json!(0)).move_value("/9", "/x");
    let patch = patch.build().unwrap();
    patch.apply(&mut document).unwrap();
    patch.apply(&mut expected).unwrap();
    check_contract(&document, &expected).unwrap();
}

#[test]
fn a_failed_patch_restores_the_order_of_members() {
    fn check<D: JsonLikeMut>(mut document: D) {
        let failing =
            Patch::builder().remove("/z").remove("/a").move_value("/m", "/n").remove("/?");
        failing.build().unwrap().apply(&mut document).unwrap_err();
        assert_eq!(names(document.root()), ["z", "m", "a", "b"]);
    }
    check(yaml("{z: 1, m: 2, a: 3, b: 4}"));
    check(toml::from_str::<toml::Value>("z = 1\nm = 2\na = 3\nb = 4").unwrap());
    check(simd_json::to_owned_value(&mut br#"{"z":1,"m":2,"a":3,"b":4}"#.to_vec()).unwrap());
}

#[test]
fn the_deepest_value_allowed_is_built_and_copied_on_a_small_stack() {
    let mut deep = json!(1);
    for _ in 0..jp_value::DEFAULT_MAX_DEPTH {
        deep = Value::from_iter([("a", deep)]);
    }
    assert!(jp_value::equal(&simd_json::OwnedValue::build(&deep).unwrap(), &deep));
    let document = YamlOwned::build(&deep).unwrap();
    assert!(jp_value::equal(&YamlOwned::duplicate(&document).unwrap(), &deep));
    discard(deep);
}
