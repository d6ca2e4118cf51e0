//! The API around queries. What queries select is tested in `cts/`.

mod allocation;
mod functions;
mod laziness;
mod limits;
mod nodes;
mod sets;
mod variables;
mod warnings;

use std::hash::{BuildHasher, RandomState};

use jp_eval::ast::{Comparator, Expr, Path};
use jp_eval::{CompileErrorKind, Environment, Projection, Query, Shape};
use serde::de::DeserializeSeed;
use serde_json::{Value, json};

fn extended() -> Environment {
    Environment::builder().extended().build()
}

#[test]
fn a_query_can_be_shared_between_threads() {
    fn shareable<T: Send + Sync + Clone + 'static>() {}
    shareable::<Query>();
    shareable::<jp_eval::QuerySet>();
    shareable::<Environment>();
    shareable::<jp_eval::NodeList<'static>>();
}

#[test]
fn a_stored_query_opens_again() {
    let stored = serde_json::to_value(Query::parse("$.a[?@.b > 1.50]").unwrap()).unwrap();
    assert_eq!(stored, "$['a'][?@['b'] > 1.50]");
    let query: Query = serde_json::from_value(stored).unwrap();
    assert_eq!(query.count(&json!({"a": [{"b": 2}]})).unwrap(), 1);

    assert!(serde_json::from_value::<Query>(json!("$.~")).is_err());
    assert!(extended().deserialize(json!("$.~")).unwrap().selects_names());
}

#[test]
fn only_names_and_indices_are_singular() {
    let singular = ["$", "$.a[-1]", "$[0:1]", "$..a", "$[0,0]", "$.a | $.b", "^[0]", "$.~a"]
        .map(|text| extended().compile(text).unwrap().is_singular());
    assert_eq!(singular, [true, true, false, false, false, false, false, false]);
}

#[test]
fn a_tree_built_in_code_is_checked_like_text() {
    let compile = |test: Expr| Environment::default().compile_ast(&Path::root().child(test).into());
    let equals = |number: i64| Expr::compare(Path::current(), Comparator::Equal, number);
    let any = (1..20_000).map(equals).fold(equals(0), Expr::or);
    assert_eq!(compile(any).unwrap().values(&json!([-1, 19_999])).unwrap(), [19_999]);

    let deep = (0..50_000).fold(equals(0), |inner, _| !inner);
    assert_eq!(compile(deep).unwrap_err().kind(), CompileErrorKind::Limit);
    assert_eq!(compile(Expr::from(true)).unwrap_err().kind(), CompileErrorKind::Type);
}

#[test]
fn trailing_names_split_off() {
    let split = |text| {
        let (parents, names) = extended().compile(text).unwrap().split_trailing_names();
        format!("{} {names:?}", parents.ast().short())
    };
    assert_eq!(split("$.a[*].b.c"), r#"$.a.* ["b", "c"]"#);
    assert_eq!(split("$..a.b"), r#"$..a ["b"]"#);
    assert_eq!(split("^.a"), "^.a []");
    assert_eq!(split("$.a | $.b"), "$.a | $.b []");
}

#[test]
fn a_seed_fixes_one_shuffled_order() {
    let document: Value = ('a'..='z').map(|name| (name, u32::from(name))).collect();
    let order = |seed| {
        let environment = Environment::builder().shuffle_members(seed).build();
        environment.compile("$.*").unwrap().values(&document).unwrap()
    };
    assert_eq!(order(1), order(1));
    assert_ne!(order(1), order(2));
}

#[test]
fn a_projection_keeps_each_part_once_and_in_document_order() {
    let document = json!({"a": [1, {"b": 2, "c": 3}, 4], "d": {"e": 5}});
    let project = |queries: &[&str]| {
        let projection =
            Projection::new(Shape::Relative, queries.iter().map(|text| text.parse().unwrap()));
        projection
            .apply(&jp_eval::query("$", &document).unwrap().exactly_one().unwrap())
            .unwrap()
            .to_string()
    };
    assert_eq!(project(&["$.d.e", "$.a[2,0,0]"]), r#"{"a":[1,4],"d":{"e":5}}"#);
    assert_eq!(project(&["$..b", "$.a[1]", "$..c"]), r#"{"a":[{"b":2,"c":3}]}"#);
    assert_eq!(project(&["$.missing"]), "{}");
    assert_eq!(project(&["$"]), document.to_string());
}

#[test]
fn queries_are_equal_however_they_are_spelled() {
    let [short, long, other] = ["$.a[?@.b>1]", r#"$["a"][?@.b > 1]"#, "$.a[?@.b > 2]"]
        .map(|text| Query::try_from(text).unwrap());
    assert!(short == long && short != other);
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&short), hasher.hash_one(&long));
    assert_eq!((short.source(), long.source()), ("$.a[?@.b>1]", r#"$["a"][?@.b > 1]"#));
    assert_eq!(Query::parse("$..a['b']").unwrap().split_trailing_names().0.source(), "$..a");
}

#[test]
fn the_error_of_a_closure_needs_no_annotation() -> Result<(), jp_eval::EvalError> {
    let (query, mut total) = (Query::parse("$.*").unwrap(), 0);
    [json!([1]), json!([2, 3])].iter().try_for_each(|document| {
        total += query.count(document)?;
        Ok(())
    })?;
    assert_eq!(total, 3);
    Ok(())
}
