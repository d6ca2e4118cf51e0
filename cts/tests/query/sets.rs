//! Each query of a set gives the answer that it gives alone.

use fastrand::Rng;
use jp_eval::{Environment, JsonLike, NodeList, Query, QuerySet};
use jp_syntax::Syntax;
use jp_text::Document;
use jp_value::to_value;
use serde_json::{Value, json};
use test_support::flat::FlatTree;
use test_support::random::{document, for_seeds, name, pick, scalar};

use crate::generate::Generator;

/// Returns how many of the queries selected something.
fn agrees<'doc, J: JsonLike<'doc>>(set: &QuerySet, document: J) -> usize {
    let copy = |value: &J| (value.identity(), to_value(*value, usize::MAX).unwrap());
    let copies = |values: &[J]| values.iter().map(copy).collect::<Vec<_>>();
    let entries = |nodes: NodeList<'doc, J>| -> Vec<_> {
        nodes.entries().map(|(path, value)| (path, copy(&value))).collect()
    };
    let (values, nodes) = (set.values(document).unwrap(), set.nodes(document).unwrap());
    let (first, matches) = (set.first(document).unwrap(), set.matches(document).unwrap());
    assert!(nodes.matches().map(|(number, _)| number).eq(matches.iter().copied()));
    for (number, query) in set.queries().iter().enumerate() {
        let alone = query.values(document).unwrap();
        assert_eq!(copies(&values[number]), copies(&alone), "{query} in {set:?}");
        assert_eq!(entries(nodes.get(number).unwrap()), entries(query.nodes(document).unwrap()));
        assert_eq!(first[number].as_ref().map(copy), alone.first().map(copy), "{query}");
        assert_eq!(matches.contains(&number), !alone.is_empty(), "{query}");
    }
    matches.len()
}

/// A segment of the kinds that sets have tables for.
fn rule_segment(rng: &mut Rng) -> String {
    let quoted = |rng: &mut Rng| json!(name(rng)).to_string();
    let test = |rng: &mut Rng| {
        let path = match rng.u8(..6) {
            0 | 1 => "@".to_owned(),
            2 => format!("@[{}][{}]", quoted(rng), rng.i8(-1..2)),
            _ => format!("@[{}]", quoted(rng)),
        };
        match pick(rng, &["==", "==", "==", "<=", "!=", "", "!"]) {
            sign @ ("" | "!") => format!("{sign}{path}"),
            comparator => format!("{path} {comparator} {}", scalar(rng)),
        }
    };
    let selector = match rng.u8(..10) {
        0..3 => quoted(rng),
        3 => rng.i8(-2..3).to_string(),
        4 => "*".to_owned(),
        5 => format!("{}, {}", quoted(rng), pick(rng, &["'a'", "0", "1:", "*"])),
        6 | 7 => format!("?{}", test(rng)),
        _ => {
            let (inner, outer) = (pick(rng, &["&&", "||"]), pick(rng, &["&&", "||"]));
            format!("?({} {inner} {}) {outer} {}", test(rng), test(rng), test(rng))
        }
    };
    format!("{}[{selector}]", pick(rng, &["", "", ".."]))
}

/// Queries that are often one another's beginnings, or have those in common.
fn queries(rng: &mut Rng) -> QuerySet {
    let environment = Environment::builder().extended().build();
    let contexts = [document(rng, 2), document(rng, 2)].map(std::sync::Arc::new);
    let mut texts = vec!["$".to_owned()];
    for _ in 0..pick(rng, &[2, 10, 40]) {
        let start = pick(rng, &texts[..texts.len().min(6)]);
        let syntax = pick(rng, &[Syntax::Standard, Syntax::Extended]);
        texts.push(match rng.u8(..4) {
            0 => Generator { rng, syntax }.query().to_string().replacen('$', &start, 1),
            _ => start + &rule_segment(rng),
        });
    }
    let compiled = texts.iter().filter_map(|text| environment.compile(text).ok());
    let selecting_nodes = compiled.filter(|query| !query.selects_names());
    selecting_nodes.map(|query| query.with_context(pick(rng, &contexts))).collect()
}

#[test]
fn random_sets_agree_with_their_queries() {
    let (mut all, mut matching) = (0, 0);
    for_seeds(400, |rng| {
        let (set, document) = (queries(rng), document(rng, 4));
        all += set.len();
        matching += agrees(&set, &document);
        agrees(&set, FlatTree::new(&document).root());
        // Renaming makes names repeat.
        let text = document.to_string().replace(r#""b":"#, r#""a":"#);
        agrees(&set, Document::parse(&text).unwrap().root());
    });
    assert!(matching > all / 8, "only {matching} of {all} queries selected anything");
}

#[test]
fn numbers_are_looked_up_by_their_exact_value() {
    let numbers = "0 -0.0 1 1.0 10e-1 0.1 9007199254740992 9007199254740993 1e400 2e400".split(' ');
    let set = QuerySet::parse(numbers.clone().map(|number| format!("$[?@ == {number}]"))).unwrap();
    let text = format!("[{}]", numbers.collect::<Vec<_>>().join(","));
    let document = Document::parse(&text).unwrap();
    let values = set.values(document.root()).unwrap();
    assert_eq!(values.iter().map(<[_]>::len).collect::<Vec<_>>(), [2, 2, 3, 3, 3, 1, 1, 1, 1, 1]);
}

#[test]
fn a_thousand_queries_look_at_the_document_about_as_often_as_one() {
    let record = |id| json!({"id": id, "kind": "pod", "tags": {"a": [id]}});
    let tree = FlatTree::new(&json!({"items": (0..50).map(record).collect::<Value>()}));
    let views = |set: &QuerySet| {
        set.values(tree.root()).unwrap();
        tree.take_views()
    };
    let one = views(&QuerySet::new([Query::parse("$..*").unwrap()]));
    for rule in [
        "$.items[*].tags.nN",
        "$.items[?@.id == N].tags",
        "$.items[?@.kind == 'pod' && @.id == N]",
        "$..nN",
        "$..['nN', 'mN']",
        "$..[?@.id == N || @.kind == 'N']",
        "$..[?@.nN > 1]",
    ] {
        let rules = (0..1000).map(|number| rule.replace('N', &number.to_string()));
        assert!(views(&QuerySet::parse(rules).unwrap()) < 5 * one, "{rule}");
    }
}

#[test]
fn matching_stops_once_every_query_has_matched() {
    let tree = FlatTree::new(&(0..10_000).map(|id| json!({"id": id})).collect::<Value>());
    let set = QuerySet::parse(["$[*].id", "$..id", "$..*", "$[?@.id == 3].*"]).unwrap();
    assert_eq!(set.matches(tree.root()).unwrap(), [0, 1, 2, 3]);
    assert!(set.first(tree.root()).unwrap().iter().all(Option::is_some));
    assert!(tree.take_views() < 200);
}
