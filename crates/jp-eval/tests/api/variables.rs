//! Names, indices and patterns that come from the context.

use jp_eval::{EvalErrorKind, Query, QuerySet};
use serde_json::{Value, json};

use crate::extended;

fn bound(text: &str, value: Value) -> Query {
    extended().compile(text).unwrap().with_context(Value::from_iter([("v", value)]))
}

#[track_caller]
fn selects(text: &str, value: Value, expected: &Value) {
    let document = json!({"a.b": [1, 2], "m": [{"k": "A1"}, {"j": "b2"}], "0": 0, "*": 3});
    let values = bound(text, value).values(&document).unwrap();
    assert_eq!(&values.into_iter().cloned().collect::<Value>(), expected);
}

#[test]
fn a_string_is_a_name_and_a_whole_number_an_index() {
    selects("$[_.v]", json!("a.b"), &json!([[1, 2]]));
    selects("$[_.v]", json!("*"), &json!([3]));
    selects("$['a.b'][_.v, 0]", json!(-1), &json!([2, 1]));
    selects("$..[_.v]", json!("j"), &json!(["b2"]));
    selects("$[_.v]", json!(0), &json!([]));
}

#[test]
fn any_other_value_selects_nothing() {
    for text in ["$[_.v]", "$[_.unset]['0']", "$.m[?@[_.v]]", "$.m[?@[_.v].k == 'A1']"] {
        selects(text, json!(true), &json!([]));
    }
}

#[test]
fn a_path_with_a_variable_can_be_compared() {
    selects("$.m[?@[_.v] == 'A1']", json!("k"), &json!([{"k": "A1"}]));
    selects("$.m[?!(length(@[_.v]) == 2)]", json!("k"), &json!([{"j": "b2"}]));
}

#[test]
fn a_later_context_takes_the_place_of_an_earlier_one() {
    let first = bound("$.a[_.v]", json!("x"));
    let second = first.with_context(json!({"v": "y"}));
    assert_eq!(second.split_trailing_names().1, ["a", "y"]);
    assert!(first == second && second.is_singular());
    assert_eq!(second.to_string(), "$['a'][_['v']]");
}

#[test]
fn a_name_from_a_variable_selects_every_copy_whenever_it_is_given() {
    let expected = Query::parse("$.a.y").unwrap().in_every_copy();
    let unbound = extended().compile("$.a[_.v]").unwrap();
    assert_eq!(
        bound("$.a[_.v]", json!("y")).in_every_copy().ast().to_string(),
        expected.to_string()
    );
    for query in [unbound, bound("$.a[_.v]", json!("x"))] {
        let query = query.in_every_copy().with_context(json!({"v": "y"}));
        assert_eq!(query.ast().to_string(), expected.to_string());
    }
}

#[test]
fn a_set_tells_the_values_of_a_variable_apart() {
    let document = json!([{"0": 0, "1": 1, "k": 1}]);
    let queries = (0..10).flat_map(|number| {
        ["$..[_.v]", "$[?@[_.unset].k == 1]"].map(|text| bound(text, number.to_string().into()))
    });
    let queries: Vec<_> = queries.collect();
    let set = QuerySet::new(queries.clone());
    let found = set.values(&document).unwrap();
    for (number, query) in queries.iter().enumerate() {
        assert_eq!(found[number], query.values(&document).unwrap());
    }
}

#[test]
fn a_pattern_has_the_wide_syntax_and_matches_the_whole() {
    selects("$.m.*[?@ =~ _.v]", json!(r"(?i)a\d"), &json!(["A1"]));
    selects("$.m.*[?@ =~ _.v]", json!("b"), &json!([]));
    selects("$.m.*[?@ =~ _.v]", json!(2), &json!([]));
    let error = bound("$[?@ =~ _.v]", json!("(")).count(&json!([1])).unwrap_err();
    assert_eq!(error.kind(), EvalErrorKind::InvalidPattern);
}
