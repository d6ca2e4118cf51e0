//! Work that is not needed is not done, measured in looks at the document.

use jp_eval::{Environment, Query};
use serde_json::{Value, json};
use test_support::flat::FlatTree;

fn records(count: usize) -> FlatTree {
    FlatTree::new(&(0..count).map(|id| json!({"id": id, "tags": [id]})).collect::<Value>())
}

#[test]
fn taking_a_few_results_does_little_work() {
    let tree = records(10_000);
    for text in ["$[*].id", "$..id", "$[?@.id > 2].tags[0]", "$[?@..*]"] {
        let query = Query::parse(text).unwrap();
        assert_eq!(query.iter(tree.root()).take(3).flatten().count(), 3);
        assert_eq!(query.iter_values(tree.root()).take(3).flatten().count(), 3);
        assert!(query.first(tree.root()).unwrap().is_some() && query.exists(tree.root()).unwrap());
        assert!(tree.take_views() < 200, "{text}");
    }
}

#[test]
fn what_does_not_depend_on_the_candidate_is_done_once_and_only_if_needed() {
    let tree = records(100);
    let views = |text| {
        Query::parse(text).unwrap().count(tree.root()).unwrap();
        tree.take_views()
    };
    let (plain, count) = (views("$[?@.id == 7]"), views("$..*"));
    assert!(views("$[?@.id == count($..*)]") <= 2 * plain + count);
    assert!(views("$[?@.id < 0 && count($..*) > 1]") <= plain);
}

#[test]
fn membership_is_not_quadratic() {
    let environment = Environment::builder().extended().build();
    for text in ["$.a[?@ in $.b]", "$.a.* & $.b.*", "$.a[?$.b contains @]"] {
        let views = |count: usize| {
            let numbers = |step| (0..count).map(|number| number * step).collect::<Value>();
            let tree = FlatTree::new(&json!({"a": numbers(1), "b": numbers(2)}));
            assert_eq!(environment.compile(text).unwrap().count(tree.root()).unwrap(), count / 2);
            tree.take_views()
        };
        assert!(views(1_000) < 11 * views(100), "{text}");
    }
}

#[test]
#[cfg(feature = "unstable")]
fn many_queries_share_their_look_at_every_copy() {
    let wide: Value = (0..1_000).map(|id| (format!("k{id}"), id)).collect();
    let tree = FlatTree::new(&json!({"wide": [wide], "other": {"a": {"b": 1}}}));
    let texts = (0..1_000).map(|id| format!("$.wide[-1].k{id}")).chain(["$.other..b".into()]);
    let queries: Vec<_> = texts.map(|text| Query::parse(&text).unwrap()).collect();
    let nodes = Query::nodes_in_every_copy(&Vec::from_iter(&queries), tree.root()).unwrap();
    assert!(tree.take_views() < 50);
    let has = |pointer| nodes.iter().any(|node| node.pointer().as_str() == pointer);
    assert!(nodes.len() == 1_001 && has("/wide/0/k7") && has("/other/a/b"));
}
