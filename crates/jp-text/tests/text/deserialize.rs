//! Nodes into serde types.

use std::collections::BTreeMap;
use std::fmt::Debug;

use jp_text::{Document, JsonLike};
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, Deserialize, PartialEq)]
enum Shape {
    Point,
    Circle(f32),
    Line(i8, i8),
    Box { side: Option<u128> },
}

#[derive(Debug, Deserialize, PartialEq)]
struct Drawing<'a> {
    title: &'a str,
    shapes: Vec<Shape>,
}

#[track_caller]
fn reads_like_serde_json<T: DeserializeOwned + PartialEq + Debug>(texts: &[&str]) {
    for text in texts {
        let ours = Document::parse(text).unwrap().root().deserialize::<T>();
        assert_eq!(ours.ok(), serde_json::from_str(text).ok(), "{text}");
    }
}

#[test]
fn types_read_as_they_do_with_serde_json() {
    reads_like_serde_json::<Shape>(&[
        r#""Point""#,
        r#"{"Point": null}"#,
        r#"{"Circle": 1.5}"#,
        r#"{"Line": [-1, 2]}"#,
        r#"{"Line": [1, 2, 3]}"#,
        r#"{"Line": [1, 200]}"#,
        r#"{"Box": {"side": 340282366920938463463374607431768211455, "other": [{}]}}"#,
        r#"{"Box": {"side": null}}"#,
        r#"{"Circle": 1, "Point": null}"#,
        r#""Circle""#,
        "{}",
        "7",
    ]);
    reads_like_serde_json::<BTreeMap<i16, char>>(&[r#"{"-1": "\n", "2": "é"}"#, r#"{"x": "y"}"#]);
    reads_like_serde_json::<BTreeMap<bool, ((), u8)>>(&[r#"{"true": [null, 1]}"#, r#"{"1": 0}"#]);
    reads_like_serde_json::<u64>(&["18446744073709551615", "18446744073709551616", "1.0", "-1"]);
}

#[test]
fn a_struct_borrows_strings_and_takes_the_last_copy_of_a_name() {
    let document = Document::parse(r#"[{"title": 0, "shapes": [], "title": "b"}]"#).unwrap();
    let drawing = document.root().element(0).unwrap().deserialize();
    assert_eq!(drawing, Ok(Drawing { title: "b", shapes: Vec::new() }));
}

#[test]
fn a_mismatch_has_the_position_of_its_value() {
    let document =
        Document::parse("{\"title\": \"a\",\n \"shapes\": [{\"Circle\": true}]}").unwrap();
    assert_eq!(
        document.root().deserialize::<Drawing<'_>>().unwrap_err().to_string(),
        "invalid type: boolean `true`, expected f32 at line 2, column 24"
    );
}

#[test]
fn a_node_serializes_as_its_value_within_the_depth_limit() {
    let serialized = |text: &str| serde_json::to_string(&Document::parse(text).unwrap().root());
    assert_eq!(
        serialized(r#"{"b": [1, "\u0041"], "a": null}"#).unwrap(),
        r#"{"b":[1,"A"],"a":null}"#
    );
    let nested = |depth| format!("{}0{}", r#"{"a":"#.repeat(depth), "}".repeat(depth));
    assert_eq!(serialized(&nested(1024)).unwrap(), nested(1024));
    assert!(serialized(&nested(1025)).unwrap_err().to_string().contains("depth limit"));
}
