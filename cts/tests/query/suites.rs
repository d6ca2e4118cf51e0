//! The official suite and our own cases, on each kind of document.

use cts::data;
use cts::query_suite::{self, Case, answer};
use cts::report::Report;
use jp_eval::{CompileErrorKind, Environment, Query};
use jp_text::Document;
use jp_value::equal;
use serde_json::Value;
use test_support::flat::FlatTree;

fn run(suite: &str, cases: &[Case], environment: &Environment) -> usize {
    let mut report = Report::default();
    for case in cases {
        let on_flat = || case.check(environment, FlatTree::new(&case.document).root());
        let on_text =
            |text: String| case.check(environment, Document::parse(&text).unwrap().root());
        let outcome = case
            .check(environment, &case.document)
            .and_then(|()| on_flat())
            .and_then(|()| on_text(case.document.to_string()))
            .and_then(|()| on_text(escaped(&case.document)));
        report.record(&case.name, outcome);
    }
    report.finish(suite)
}

/// A text of the document with blanks, and with every character of every string as an escape.
fn escaped(document: &Value) -> String {
    let string = |text: &str| {
        let units: Vec<_> = text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
        format!("\"{}\"", units.concat())
    };
    match document {
        Value::String(text) => string(text),
        Value::Array(all) => {
            format!("[ {} ]", all.iter().map(escaped).collect::<Vec<_>>().join(" , "))
        }
        Value::Object(all) => {
            let members =
                all.iter().map(|(name, value)| format!("{} : {}", string(name), escaped(value)));
            format!("{{\n{}\n}}", members.collect::<Vec<_>>().join(",\n"))
        }
        scalar => scalar.to_string(),
    }
}

fn extended() -> Environment {
    Environment::builder().extended().build()
}

#[test]
fn the_official_suite_passes() {
    let Some(cases) = query_suite::official() else { return };
    assert_eq!(run("compliance suite", &cases, &Environment::default()), 703);
}

#[test]
fn the_official_suite_passes_with_members_shuffled() {
    let Some(cases) = query_suite::official() else { return };
    for seed in 0..3 {
        run(
            "compliance suite, shuffled",
            &cases,
            &Environment::builder().shuffle_members(seed).build(),
        );
    }
}

#[test]
fn our_standard_cases_pass() {
    run("standard cases", &query_suite::standard(), &Environment::default());
}

#[test]
fn our_extended_cases_pass() {
    run("extended cases", &query_suite::extended(), &extended());
}

#[test]
fn the_extended_syntax_changes_no_standard_query() {
    let mut cases = query_suite::standard();
    cases.extend(query_suite::official().into_iter().flatten());
    cases.retain(|case| !case.invalid_selector);
    run("valid standard cases, extended", &cases, &extended());
}

#[test]
fn the_pitfalls_of_other_libraries_are_avoided() {
    let pitfalls: Value = data::read(&data::own("pitfalls.json"));
    let mut report = Report::default();
    for case in pitfalls["tests"].as_array().unwrap() {
        if let Some(op @ ("query" | "paths" | "invalid_query")) = case["op"].as_str() {
            report.record(case["kind"].as_str().unwrap(), pitfall(op, case));
        }
    }
    assert_eq!(report.finish("query pitfalls"), 13);
}

fn pitfall(op: &str, case: &Value) -> Result<(), String> {
    let query = match Query::parse(case["selector"].as_str().unwrap()) {
        Ok(query) => query,
        Err(_) if op == "invalid_query" => return Ok(()),
        Err(error) if error.kind() == CompileErrorKind::Limit && case["or_limit_error"] == true => {
            return Ok(());
        }
        Err(error) => return Err(error.to_string()),
    };
    let results = answer(&query, &case["document"])?.into_iter();
    let found: Value =
        results.map(|(path, value)| if op == "paths" { path.into() } else { value }).collect();
    if equal(&found, &case["expected"]) { Ok(()) } else { Err(format!("gave {found}")) }
}
