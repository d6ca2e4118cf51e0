//! Nodes and nodelists.

use jp_eval::{Key, NodeList, ValueOrList, query};
use serde_json::json;

fn paths(nodes: &NodeList<'_>) -> String {
    nodes.paths().map(|path| path.short().to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_node_knows_its_surroundings() {
    let document = json!({"a": [{}, {"b": []}]});
    let eager = query("$..b", &document).unwrap().exactly_one().unwrap();
    let lazy = jp_eval::Query::parse("$..b").unwrap().iter(&document).next().unwrap().unwrap();
    for node in [eager, lazy] {
        assert_eq!((node.key(), node.depth(), node.is_leaf()), (Some(Key::from("b")), 3, true));
        let keys: Vec<_> = node.ancestors().map(|ancestor| ancestor.key()).collect();
        assert_eq!(keys, [Some(Key::Index(1)), Some(Key::from("a")), None]);
        assert_eq!(node.parent().unwrap().value(), &document["a"][1]);
        assert_eq!(node.root().value(), &document);
        assert!(node.root().parent().is_none() && !node.root().is_leaf());
    }
}

#[test]
fn a_list_gives_one_node_only_if_it_has_one() {
    let document = json!([1, 2]);
    let [none, one, two] = ["$[9]", "$[0]", "$.*"].map(|text| query(text, &document).unwrap());
    assert_eq!(none.exactly_one().unwrap_err().to_string(), "expected one node, found 0");
    assert!(none.at_most_one().unwrap().is_none());
    assert_eq!(two.at_most_one().unwrap_err().found, 2);
    assert_eq!(one.value_or_list(), ValueOrList::Value(&document[0]));
    assert_eq!(
        json!([none.value_or_list(), one.value_or_list(), two.value_or_list()]),
        json!([[], 1, [1, 2]])
    );
}

#[test]
fn a_list_sorts_and_deduplicates_by_location() {
    let document = json!(vec![[0]; 11]);
    let mut nodes = query("$[10, 2, -1]..*", &document).unwrap();
    let original = nodes.clone();
    nodes.dedup_by_location();
    assert_eq!(paths(&nodes), "$[10][0] $[2][0]");
    nodes.sort_by_location();
    assert_eq!(paths(&nodes), "$[2][0] $[10][0]");
    assert_eq!(original.iter().rev().count(), 3);
}

#[test]
fn sorting_and_deduplicating_agree_with_the_paths() {
    let document = json!({"b": [[1, {"a": 2}], 3], "a": {"z": [4], "": 5}});
    let mut nodes = query("$['b', *]..[::-1, 'z', *]", &document).unwrap();
    let mut expected: Vec<_> = nodes.paths().collect();
    expected.sort();
    nodes.sort_by_location();
    assert!(nodes.paths().eq(expected.clone()));
    expected.dedup();
    nodes.dedup_by_location();
    assert!(nodes.paths().eq(expected));
}

#[test]
fn values_outlive_their_list_and_every_failure_is_one_error_type() {
    fn children(value: &serde_json::Value) -> impl Iterator<Item = &serde_json::Value> {
        jp_eval::query("$.*", value).unwrap().values()
    }
    let document = json!([1, 2]);
    assert!(children(&document).eq([&json!(1), &json!(2)]));
    let only = || Ok(jp_eval::query("$.*", &document)?.exactly_one()?);
    assert!(matches!(only(), Err(jp_eval::Error::Count(_))));
}

#[test]
fn a_query_from_a_node_has_paths_from_the_root() {
    let document = json!({"a/b": [{"least": 2, "sizes": [1, 2, 3]}]});
    let start = query("$.*[0]", &document).unwrap().exactly_one().unwrap();
    let from_start = |text: &str| jp_eval::Query::parse(text).unwrap().nodes_from(&start).unwrap();
    let large = from_start("$.sizes[?@ >= $.least]");
    let pointers: Vec<_> = large.iter().map(|node| node.pointer()).collect();
    assert_eq!(["/a~1b/0/sizes/1", "/a~1b/0/sizes/2"], *pointers);
    assert_eq!(large.get(0).unwrap().root().value(), &document);
    assert_eq!(from_start("$").exactly_one().unwrap().path(), start.path());
    assert!(from_start("$.missing").is_empty());
}

#[test]
fn nodes_serialize_as_their_values() {
    let document = json!([{"a": [1.5, null]}, "b"]);
    let nodes = query("$.*", &document).unwrap();
    assert_eq!(json!({"all": nodes, "last": nodes.get(1)}), json!({"all": document, "last": "b"}));
}
