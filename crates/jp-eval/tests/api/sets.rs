//! Sets with functions, limits and failures. Their answers are tested in `cts/`.

use jp_eval::functions::{Json, LogicalType, Registry, ValueType, fallible};
use jp_eval::{Environment, EvalErrorKind, JsonLike, Limits, QuerySet, View};
use serde_json::{Value, json};

/// The queries, and enough others for there to be a shared walk.
fn set_of(environment: &Environment, queries: &[&str]) -> QuerySet {
    let others = (0..10).map(|number| format!("$.other{number}"));
    let texts = queries.iter().map(ToString::to_string).chain(others);
    texts.map(|text| environment.compile(&text).unwrap()).collect()
}

fn limited(limits: Limits, queries: &[&str]) -> QuerySet {
    set_of(&Environment::builder().limits(limits).build(), queries)
}

fn failure(set: &QuerySet, document: &Value) -> (usize, EvalErrorKind) {
    let error = set.values(document).unwrap_err();
    assert_eq!(set.nodes(document).unwrap_err().to_string(), error.to_string());
    (error.query(), error.error().kind())
}

fn with_divisor(divisor: i64) -> Environment {
    let divides = fallible((ValueType,), LogicalType, move |(value,), _| {
        Ok(value.and_then(Json::as_i64).ok_or("not an integer")? % divisor == 0)
    });
    let mut functions = Registry::standard();
    functions.insert("divides", divides).unwrap();
    Environment::builder().functions(functions).build()
}

#[test]
fn an_empty_set_matches_nothing() {
    let (set, document) = (QuerySet::default(), json!(1));
    assert!(set.is_empty() && set.matches(&document).unwrap().is_empty());
    assert_eq!(set.values(&document).unwrap().get(0), None);
    assert!(set.nodes(&document).unwrap().get(0).is_none());
}

#[test]
fn one_text_keeps_the_meaning_that_each_environment_gives_it() {
    let set: QuerySet = [2, 3]
        .map(|by| with_divisor(by).compile("$..[?divides(@)]").unwrap())
        .into_iter()
        .collect();
    assert_eq!(json!(set.values(&json!([2, 3, 6])).unwrap()), json!([[2, 6], [3, 6]]));
}

#[test]
fn a_function_fails_in_a_set_just_where_it_fails_alone() {
    let document = json!([{"n": 2, "on": true}, {"n": "two"}]);
    let guarded = "$[?@.on == true && divides(@.n)]";
    assert_eq!(set_of(&with_divisor(2), &[guarded]).values(&document).unwrap()[0].len(), 1);

    let set = set_of(&with_divisor(2), &[guarded, "$[?divides(@.n) && @.on == true]"]);
    assert_eq!(failure(&set, &document), (1, EvalErrorKind::Function));
    assert_eq!(set.matches(&document).unwrap(), [0, 1]);
    let message = set.values(&document).unwrap_err().to_string();
    assert_eq!(message, "query 1 of the set: `divides` failed: not an integer");
}

#[test]
fn each_query_has_its_limits_to_itself() {
    let (document, limits) = (json!([vec![0; 99]]), Limits::default());
    let queries = ["$[0][0]", "$[0][*]", "$[0][:]", "$[0][?@ == 0]"];
    for enough in [limits.max_steps(99), limits.max_results(99), limits.max_depth(2)] {
        assert_eq!(limited(enough, &queries).values(&document).unwrap()[3].len(), 99);
    }
    let fails = |limits| failure(&limited(limits, &queries), &document);
    assert_eq!(fails(limits.max_steps(98)), (1, EvalErrorKind::WorkLimit));
    assert_eq!(fails(limits.max_results(98)), (1, EvalErrorKind::ResultLimit));
    assert_eq!(fails(limits.max_depth(1)), (0, EvalErrorKind::DepthLimit));

    let (lax, strict) = (limited(limits, &queries), limited(limits.max_steps(98), &["$[0][*]"]));
    let mixed: QuerySet = lax.queries().iter().chain(strict.queries()).cloned().collect();
    assert_eq!(failure(&mixed, &document), (lax.len(), EvalErrorKind::WorkLimit));
}

#[test]
fn an_explosive_beginning_hits_the_work_limit() {
    let document = (0..21).fold(json!(0), |inner, _| json!([inner]));
    let [a, b] = ["a", "b"].map(|last| format!("${}.{last}", "[0,0,0,0]".repeat(20)));
    let set = limited(Limits::default().max_steps(10_000), &[&a, &b]);
    assert_eq!(failure(&set, &document), (0, EvalErrorKind::WorkLimit));
}

#[test]
fn depth_costs_no_more_than_a_small_stack() {
    let nested_filters = format!("$..[?@{}{}]", "[?@".repeat(3), "]".repeat(3));
    let [a, b] = ["*", "0"].map(|last| format!("${}[{last}]", "[?@]".repeat(126)));
    let set = set_of(&Environment::default(), &["$..*", "$..[0]", &nested_filters, &a, &b]);
    for depth in [128, 1000] {
        let document = (0..depth).fold(json!(0), |inner, _| Value::Array(vec![inner]));
        let lengths: Vec<_> = set.nodes(&document).unwrap().iter().map(|it| it.len()).collect();
        assert_eq!(lengths[..5], [depth, depth, depth - 3, 1, 1]);
    }
}

#[test]
fn names_can_be_matched_but_not_returned() {
    let (set, document) = (set_of(&crate::extended(), &["$.a", "$.~"]), json!({"a": 1}));
    assert_eq!(set.matches(&document).unwrap(), [0, 1]);
    assert_eq!(failure(&set, &document), (1, EvalErrorKind::SelectsNames));
}

#[test]
fn a_document_still_decides_how_names_match() {
    #[derive(Clone, Copy)]
    struct Headers;

    impl JsonLike<'static> for Headers {
        type Name = &'static str;
        type Elements = std::iter::Empty<Self>;
        type Members = std::iter::Once<(&'static str, Self)>;

        fn view(self) -> View<'static, Self::Elements, Self::Members> {
            View::Object(std::iter::once(("ETag", self)))
        }

        fn member(self, name: &str) -> Option<(&'static str, Self)> {
            name.eq_ignore_ascii_case("ETag").then_some(("ETag", self))
        }
    }

    let set = set_of(&Environment::default(), &["$.etag", "$.ETAG", "$[?@.etag]", "$[?@.age]"]);
    assert_eq!(set.matches(Headers).unwrap(), [0, 1, 2]);
}

#[test]
fn a_document_can_be_edited_after_the_last_use_of_the_results() {
    let set = QuerySet::parse(["$.a", "$.b[*]", "$.c", "$.*[0]"]).unwrap();
    let mut document = json!({"a": 1, "b": [2, 3]});
    let (values, nodes) = (set.values(&document).unwrap(), set.nodes(&document).unwrap());
    assert_eq!(Vec::from_iter(&values), [&[1][..], &[2, 3], &[], &[2]]);
    let pointers: Vec<_> = nodes.iter().rev().flatten().map(|node| node.pointer()).collect();
    assert_eq!(["/b/0", "/b/0", "/b/1", "/a"], *pointers);
    pointers[0].remove(&mut document).unwrap();
    assert_eq!(document, json!({"a": 1, "b": [3]}));
}
