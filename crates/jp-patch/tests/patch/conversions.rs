//! Reading, extending and indexing a patch, and the conversions around it.

use std::collections::BTreeMap;

use jp_patch::{Error, ErrorKind, Operation, Patch, Payload, Pointer};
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
