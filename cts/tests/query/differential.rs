//! Random queries on random documents: printed, parsed and run, against the naive evaluator.

use cts::query_suite::answer;
use jp_eval::Environment;
use jp_syntax::Syntax;
use jp_text::Document;
use serde_json::{Value, json};
use test_support::flat::FlatTree;
use test_support::random::{document, for_seeds, name};

use crate::generate::Generator;
use crate::naive::Naive;

fn agrees_with_naive(syntax: Syntax, environment: &Environment) {
    let (mut runs, mut with_results) = (0, 0);
    for_seeds(2_500, |rng| {
        let (document, context) = (document(rng, 3), document(rng, 2));
        let tree = Generator { rng, syntax }.query();
        let expected = Naive { document: &document, context: &context }.query(&tree);

        let short = environment.compile_ast(&tree).unwrap().with_context(context.clone());
        let canonical = environment.compile(&tree.to_string()).unwrap().with_context(context);
        assert_eq!(short.to_string(), canonical.to_string());
        assert_eq!(answer(&short, &document).unwrap(), expected, "{tree} on {document}");
        let flat = FlatTree::new(&document);
        assert_eq!(answer(&canonical, flat.root()).unwrap(), expected, "{tree} on {document}");
        let text = document.to_string();
        assert_eq!(
            answer(&short, Document::parse(&text).unwrap().root()).unwrap(),
            expected,
            "{tree} on {text}"
        );
        runs += 1;
        with_results += usize::from(!expected.is_empty());
    });
    assert!(with_results > runs / 5, "only {with_results} of {runs} queries selected anything");
}

#[test]
fn standard_queries_agree() {
    agrees_with_naive(Syntax::Standard, &Environment::default());
}

#[test]
fn extended_queries_agree() {
    agrees_with_naive(Syntax::Extended, &Environment::builder().extended().build());
}

/// Deep enough that every walk unwinds and resumes several times.
#[test]
fn walks_that_unwind_agree() {
    for_seeds(3, |rng| {
        let deep: Value = (0..70).fold(json!(1), |inner, _| {
            if rng.bool() {
                json!([0, inner, [1]])
            } else {
                json!({"-": [], name(rng): inner, "z": 1})
            }
        });
        let chain = format!("${}", "[*, 9]".repeat(68));
        let slices = format!("${}", "[::-1, 'a', 'b', 'c']".repeat(40));
        for text in ["$..[0, 'z']", "$..[?@ == 1]", "$[?count(@..*) > 150].*", &chain, &slices] {
            let query = jp_eval::Query::parse(text).unwrap();
            let expected = Naive { document: &deep, context: &Value::Null }.query(query.ast());
            assert_eq!(answer(&query, &deep).unwrap(), expected, "{text}");
        }
    });
}

#[test]
fn shuffling_reorders_results_alike_for_every_way_to_run() {
    for_seeds(300, |rng| {
        let document = document(rng, 3);
        let tree = Generator { rng, syntax: Syntax::Standard }.query();
        let shuffling = Environment::builder().shuffle_members(rng.u64(..)).build();
        let [plain, shuffled] = [Environment::default(), shuffling].map(|environment| {
            let mut results = answer(&environment.compile_ast(&tree).unwrap(), &document).unwrap();
            results.sort_by(|left, right| left.0.cmp(&right.0));
            results
        });
        assert_eq!(plain, shuffled, "{tree} on {document}");
    });
}
