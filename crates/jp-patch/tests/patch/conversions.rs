//! Reading, extending and indexing a patch, and the conversions around it.

use std::collections::BTreeMap;

use jp_patch::{Error, ErrorKind, JsonLike, Number, Operation, Patch, Payload, Pointer};
use serde_json::json;

#[test]
fn a_patch_is_parsed_extended_and_indexed() {
    let mut patch: Patch = r#"[{"op": "remove", "path": "/a"}]"#.parse().unwrap();
    let value = Payload::from_serialize(&BTreeMap::from([(7, ("x", [Some(1), None]))])).unwrap();
    patch.push(Operation::Add { path: "/b".parse().unwrap(), value });
    assert_eq!((patch[0].name(), patch[1..].len()), ("remove", 1));
    assert_eq!(
        patch.apply_to_copy(&json!({"a": 0})).unwrap(),
        json!({"b": {"7": ["x", [1, null]]}})
    );
}

#[test]
fn a_malformed_text_says_where() {
    let error = |text: &str| text.parse::<Patch>().unwrap_err();
    assert_eq!(error(r#"[{"op": "remove", "path": ""}, {"op": "remove"}]"#).operation(), Some(1));
    assert_eq!(error("[{]").to_string(), "key must be a string at line 1 column 3");
    assert!(error(r#"[{"op": "add", "op": "remove", "path": ""}]"#).to_string().contains("twice"));
}

#[test]
fn what_has_no_json_form_is_no_payload() {
    let error = Payload::from_serialize(&BTreeMap::from([([1], 2)])).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Unrepresentable(_)));
}

#[test]
fn pointer_errors_pass_through_a_question_mark() {
    let find =
        |text| -> Result<(), Error> { Ok(Pointer::parse(text)?.resolve(&json!({})).map(drop)?) };
    assert!(matches!(find("a").unwrap_err().kind(), ErrorKind::BadPointer(_)));
    assert!(matches!(find("/a").unwrap_err().kind(), ErrorKind::Unresolved(_)));
}

#[test]
fn query_errors_pass_through_a_question_mark() {
    let find = |text| -> Result<(), Error> {
        Ok(jp_eval::query(text, &json!({}))?.exactly_one().map(drop)?)
    };
    assert!(matches!(find("a").unwrap_err().kind(), ErrorKind::Compile(_)));
    assert!(matches!(find("$.a").unwrap_err().kind(), ErrorKind::Count(_)));
}

/// Members in this order, as a struct gives them.
struct Fields<T>(Vec<(&'static str, T)>);

impl<T: serde::Serialize> serde::Serialize for Fields<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[test]
fn fields_keep_their_order_and_the_last_of_a_name_counts() {
    let fields = Fields(vec![("z", json!([1])), ("a\"}", json!(true)), ("z", json!({"b": null}))]);
    let payload = Payload::from_serialize(&fields).unwrap();
    assert_eq!(payload.to_string(), r#"{"z":{"b":null},"a\"}":true}"#);
}

#[test]
fn numbers_keep_the_digits_of_their_type() {
    let payload = Payload::from_serialize(&(0.1_f32, -2.0, f64::NAN, u128::MAX, -1)).unwrap();
    assert_eq!(payload.to_string(), format!("[0.1,-2.0,null,{},-1]", u128::MAX));
    let float = Payload::from_serialize(&0.1).unwrap();
    assert_eq!(float.root().as_number(), Number::parse("0.10000000000000001"));
}

#[test]
fn a_toml_date_is_a_string_that_is_spelled_as_a_date() {
    let name = "$__toml_private_datetime";
    let date = Payload::from_serialize(&Fields(vec![(name, "1979-05-27")])).unwrap();
    assert_eq!(date, json!("1979-05-27"));
    assert_eq!(date.root().spelling().unwrap().text, "1979-05-27");
    let table = Payload::from_serialize(&Fields(vec![(name, "a"), ("b", "c")])).unwrap();
    assert_eq!(table, json!({name: "a", "b": "c"}));
}

#[test]
fn any_value_comes_through_serde_as_it_is() {
    test_support::random::for_seeds(300, |rng| {
        let document = test_support::random::document(rng, 4);
        assert_eq!(Payload::from_serialize(&document).unwrap().to_value().unwrap(), document);
    });
}
