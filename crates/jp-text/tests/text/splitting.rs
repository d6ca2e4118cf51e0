//! A document in pieces gives the results, edits and errors that it gives whole.

use fastrand::Rng;
use jp_text::eval::Environment;
use jp_text::patch::MergePatch;
use jp_text::split::{Split, Splitter};
use jp_text::{ErrorKind, Parser, Patch, Query};
use serde_json::{Value, json};
use test_support::random::{document, for_seeds, pick};

use crate::cutting::Cutting;
use crate::generate::{Speller, damage};

const SELECTORS: [&str; 22] = [
    "*",
    "*",
    "*",
    "'a'",
    "'a'",
    "'b'",
    "'c'",
    "''",
    "0",
    "2",
    "1:",
    ":2",
    "1::2",
    "::0",
    "-1",
    "?@.a",
    "?@ > 0",
    "?@[0] != 1",
    "?!@.*",
    "?@ == $.a",
    "?# == 'a'",
    "~",
];

fn compile(query: &str) -> Query {
    Environment::builder().extended().build().compile(query).unwrap()
}

fn query(rng: &mut Rng) -> Query {
    let path = |rng: &mut Rng| -> String {
        let segments = (0..rng.usize(1..=3)).map(|_| {
            let selectors = (0..pick(rng, &[1, 1, 1, 2])).map(|_| pick(rng, &SELECTORS));
            let selectors = selectors.collect::<Vec<_>>().join(",");
            format!("{}[{selectors}]", pick(rng, &["", "", ".."]))
        });
        ["$".to_owned()].into_iter().chain(segments).collect()
    };
    let paths = (0..pick(rng, &[1, 1, 1, 1, 2])).map(|_| path(rng));
    compile(&paths.collect::<Vec<_>>().join(" | "))
}

/// With strings that look like structure, and sometimes long enough for the vector code.
fn text(rng: &mut Rng, comments: bool) -> Vec<u8> {
    let misleading = |rng: &mut Rng| -> String {
        let pieces = ["]", "},{", "\"", "\\", "\n", "//", "/*", ",", "[", "\\\"", "é", "      "];
        (0..rng.usize(..40)).map(|_| pick(rng, &pieces)).collect()
    };
    let mut children: Vec<Value> = (0..rng.usize(..6)).map(|_| document(rng, 2)).collect();
    for _ in 0..pick(rng, &[0, 1, 12]) {
        children.insert(rng.usize(..=children.len()), json!({"a": misleading(rng)}));
    }
    let value = match rng.u8(..4) {
        0 => document(rng, 3),
        1 => children.into(),
        _ => json!({"b": document(rng, 1), "a": children, "c": document(rng, 2)}),
    };
    match rng.u8(..5) {
        0 => value.to_string(),
        1 => format!("{value:#}"),
        kind => Speller { rng, comments, repeats: kind == 2 }.spell(&value),
    }
    .into_bytes()
}

fn cutting<'a>(rng: &mut Rng, text: &'a [u8], comments: bool) -> Cutting<'a> {
    let [push_size, piece_size] = [(); 2].map(|()| pick(rng, &[1, 1, 8, 50, 900]));
    Cutting {
        text,
        comments,
        push_size: rng.usize(1..=push_size),
        piece_size: rng.usize(1..=piece_size),
    }
}

#[test]
fn results_are_those_of_the_whole_document() {
    let (mut all, mut cut) = (0, 0);
    for_seeds(400, |rng| {
        let comments = rng.u8(..4) == 0;
        let text = text(rng, comments);
        cut += usize::from(cutting(rng, &text, comments).check_query(&query(rng)) > 4);
        all += 1;
    });
    assert!(cut * 3 > all, "only {cut} of {all} were cut");
}

#[test]
fn faults_are_those_of_the_whole_document() {
    for_seeds(700, |rng| {
        let [has_comments, allows_comments] = [rng.u8(..4) == 0, rng.bool()];
        let mut text = text(rng, has_comments);
        damage(rng, &mut text);
        cutting(rng, &text, allows_comments).check_query(&compile("$..x"));
    });
}

#[test]
fn edits_give_the_bytes_of_the_whole_document() {
    let (mut all, mut cut) = (0, 0);
    for_seeds(700, |rng| {
        let comments = rng.u8(..8) == 0;
        let (text, query) = (text(rng, comments), query(rng));
        let (cutting, split) = (cutting(rng, &text, comments), Split::new(&query));
        let value = document(rng, 2);
        let pieces = match rng.u8(..6) {
            0 | 1 => {
                cutting.check_edit(split, &|query, root| Patch::set_all(query, root, value.clone()))
            }
            2 => cutting.check_edit(Split::creating(&query), &|query, root| {
                Patch::set_all_creating(query, root, value.clone())
            }),
            3 => cutting.check_edit(split, &|query, root| {
                Patch::merge_all(query, root, &MergePatch::new(json!({"a": null, "d": value})))
            }),
            _ => cutting.check_edit(split, &|query, root| Patch::remove_all(query, root)),
        };
        cut += usize::from(pieces.is_some_and(|pieces| pieces > 4));
        all += 1;
    });
    assert!(cut * 5 > all, "only {cut} of {all} were cut");
}

#[test]
fn a_value_too_large_to_hold_comes_with_the_reason() {
    let reason = |query: &str| {
        let mut splitter = Splitter::new(Split::new(&compile(query))).piece_size(10);
        splitter.set_max_size(5000);
        splitter.push(format!(r#"{{"rows": [{}"#, "[0], ".repeat(2000)).as_bytes());
        splitter.finish();
        let last = std::iter::from_fn(|| splitter.next_piece()).last().unwrap();
        let kind = last.parse(&mut Parser::new()).unwrap_err().kind().clone();
        let (path, need) = last.needs_whole().filter(|_| kind == ErrorKind::SizeLimit(5000))?;
        Some(format!("{}: {need}", path.short()))
    };
    assert_eq!(reason("$.rows[*]"), None);
    assert_eq!(reason("$.rows").unwrap(), "$.rows: the query selects all of it");
    assert_eq!(reason("$.rows[-1]").unwrap(), "$.rows: `[-1]` counts from the end");
    assert_eq!(reason("$[?@.a]").unwrap(), "$.rows: a filter tests it");
    assert_eq!(reason("$.rows[?@ == $.a]").unwrap(), "$: `[?@ == $.a]` refers to the root");
}
