//! Every limit, from both sides. Tests run on a 2 MiB stack.

use jp_eval::EvalErrorKind::{DepthLimit, PatternLimit, ResultLimit, WorkLimit};
use jp_eval::{CompileErrorKind, Environment, EvalErrorKind, Limits, Query};
use jp_value::discard;
use serde_json::{Value, json};

fn nested(depth: usize) -> Value {
    (0..depth).fold(json!(0), |inner, _| Value::Array(vec![inner]))
}

fn run(limits: Limits, text: &str, document: &Value) -> Result<usize, EvalErrorKind> {
    let query = Environment::builder().extended().limits(limits).build().compile(text).unwrap();
    query.values(document).map(|values| values.len()).map_err(|error| {
        assert!(error.to_string().contains("limit"), "{error}");
        error.kind()
    })
}

fn count(text: &str, document: &Value) -> Result<usize, EvalErrorKind> {
    run(Limits::default(), text, document)
}

#[test]
fn depth_is_limited_when_visiting_and_comparing() {
    let (at_limit, past_limit) = (nested(1024), nested(1025));
    let chain = format!("${}", "[0]".repeat(1025));
    assert_eq!(count("$..*", &at_limit), Ok(1024));
    assert_eq!(count(&chain, &at_limit), Ok(0));
    assert_eq!(count("$[?@ == @]", &past_limit), Ok(1));
    assert_eq!(count("$..*", &past_limit), Err(DepthLimit));
    assert_eq!(count(&chain, &past_limit), Err(DepthLimit));
    assert_eq!(count("$[?@ == $]", &nested(1026)), Err(DepthLimit));
}

#[test]
fn a_short_chain_of_look_ups_meets_the_limits_too() {
    let (limits, document) = (Limits::default(), nested(3));
    assert_eq!(run(limits.max_depth(3), "$[0][0][0]", &document), Ok(1));
    assert_eq!(run(limits.max_depth(2), "$[0][0][0]", &document), Err(DepthLimit));
    assert_eq!(run(limits.max_results(1), "$[0]", &document), Ok(1));
    assert_eq!(run(limits.max_results(0), "$[0]", &document), Err(ResultLimit));
}

#[test]
fn depth_costs_no_stack() {
    let deep = nested(200_000);
    let unlimited = Limits::default().max_depth(usize::MAX);
    for (text, expected) in
        [("$..*", 200_000), ("$[?@ == first(@)]", 1), ("$[?count(@..[0]) > 1]", 1), ("$ & $", 1)]
    {
        assert_eq!(count(text, &deep), Err(DepthLimit), "{text}");
        assert_eq!(run(unlimited, text, &deep), Ok(expected), "{text}");
    }
    let query = Environment::builder().limits(unlimited).build().compile("$..[?@ == 0]").unwrap();
    assert_eq!(query.nodes(&deep).unwrap().exactly_one().unwrap().depth(), 200_000);
    discard(deep);
}

#[test]
fn the_deepest_queries_run_on_deep_documents() {
    let document = nested(1000);
    let repeated = |open: &str, close: &str, levels| {
        format!("${}{}", open.repeat(levels), close.repeat(levels))
    };
    assert_eq!(count(&repeated("[?@", "]", 30), &document), Ok(1));
    assert_eq!(count(&repeated("[?@[*][*][*][*][*][*][*][*]", "]", 64), &nested(64 * 9)), Ok(1));
    let from_the_root = format!("[?${}", "[*]".repeat(900));
    assert_eq!(count(&repeated(&from_the_root, "]", 64), &document), Ok(1));
    assert_eq!(count(&repeated("[?first(@", ") != 1 || !@]", 32), &document), Ok(1));
}

#[test]
fn long_flat_queries_just_work() {
    let terms: Vec<String> = (0..50_000).map(|number| format!("@=={number}")).collect();
    assert_eq!(count(&format!("$[?{}]", terms.join("||")), &json!([49_999, -1, 7])), Ok(2));
    assert_eq!(count(&format!("${}", ".a".repeat(500_000)), &json!({"a": {}})), Ok(0));
    assert_eq!(count(&vec!["$"; 100_000].join("|"), &json!(1)), Ok(100_000));
}

#[test]
fn explosive_queries_hit_the_work_limit() {
    let fourfold = "[0,0,0,0]".repeat(20);
    assert_eq!(count(&format!("${fourfold}"), &nested(20)), Err(WorkLimit));
    assert_eq!(count(&format!("$[?count(@{fourfold}) > 1]"), &nested(21)), Err(WorkLimit));
    assert_eq!(count(&format!("${}", "..*".repeat(12)), &nested(200)), Err(WorkLimit));
}

#[test]
fn the_work_limit_grows_with_the_document() {
    let document = json!(vec![0; 99]);
    let limits = Limits::default();
    assert_eq!(run(limits.max_steps(99), "$.*", &document), Ok(99));
    assert_eq!(run(limits.max_steps(98), "$.*", &document), Err(WorkLimit));
    assert_eq!(run(limits.max_steps_scaled(10, 2), "$[*,*]", &document), Ok(198));
    assert_eq!(run(limits.max_steps_scaled(10, 2), "$[*,*,*]", &document), Err(WorkLimit));
    for text in ["^[?@ == @]", "^[?keys(@) == first(@.*)]", "^[?1 in @]"] {
        assert_eq!(run(limits.max_steps(50), text, &document), Err(WorkLimit), "{text}");
    }
}

#[test]
fn only_results_that_are_held_are_limited() {
    let document = json!(vec![0; 99]);
    let limits = Limits::default();
    assert_eq!(run(limits.max_results(99), "$.*", &document), Ok(99));
    assert_eq!(run(limits.max_results(98), "$.*", &document), Err(ResultLimit));
    assert_eq!(run(limits.max_results(98), "^[?sum(@.*) == 0]", &document), Err(ResultLimit));
    assert_eq!(run(limits.max_results_scaled(1, 2), "$[*,*]", &document), Ok(198));
    assert_eq!(run(limits.max_results_scaled(1, 2), "$[*,*,*]", &document), Err(ResultLimit));

    let query =
        Environment::builder().limits(limits.max_results(1)).build().compile("$.*").unwrap();
    assert_eq!(query.nodes(&document).unwrap_err().kind(), ResultLimit);
    assert_eq!(
        (query.count(&document).unwrap(), query.iter(&document).flatten().count()),
        (99, 99)
    );
}

#[test]
fn patterns_are_limited_wherever_they_come_from() {
    let huge = "((a{100}){100}){100}";
    let error = Query::parse(&format!("$[?match(@, '{huge}')]")).unwrap_err();
    assert_eq!(error.kind(), CompileErrorKind::Limit);
    assert_eq!(count("$[?match('a', @)]", &json!([huge])), Err(PatternLimit));

    let large = "$[?search(@, '^(a{100}){100}')]";
    assert_eq!(count(large, &json!(["a".repeat(10_000)])), Ok(1));
    assert_eq!(count(large, &json!(["a".repeat(1_000_000)])), Err(PatternLimit));
}

#[test]
fn long_strings_count_as_work() {
    let long = "a".repeat(100_000);
    let document = json!([{"s": long, "l": [long]}]);
    let tests = [
        "search(@.s, 'a+b')",
        "search(@.s, 'b')",
        "length(@.s) == 0",
        "@.s != $[0].s",
        "@.l != $[0].l",
        "'b' in @.s",
        "!startswith(@.s, @.s)",
        &format!("@.s != '{long}'"),
    ];
    for test in tests {
        let query = format!("$[?{test}]");
        assert_eq!(
            run(Limits::default().max_steps(100), &query, &document),
            Err(WorkLimit),
            "{test:.40}"
        );
        // The limit that grows with the document always has room for one pass.
        assert_eq!(run(Limits::default().max_steps_scaled(1, 200), &query, &document), Ok(0));
    }
}

#[test]
fn a_deep_context_is_dropped_without_recursion() {
    let query = Environment::builder().extended().build().compile("$[?_]").unwrap();
    let query = query.with_context(nested(200_000));
    assert_eq!(query.clone().count(&json!([0])).unwrap(), 1);
}
