//! The public json-patch-tests, and our own pitfalls.

use cts::data;
use cts::report::Report;
use jp_patch::{MergePatch, Patch, Payload, Pointer, Query};
use serde_json::Value;
use test_support::flat::FlatTree;

type Outcome = Result<Value, Box<dyn std::error::Error>>;

#[test]
fn json_patch_tests() {
    let count = cts::patch_suite::run("a value", |old, patch| {
        let (mut new, read) = (old.clone(), Patch::from_json(FlatTree::new(patch).root()));
        assert_eq!(read.as_ref().ok(), serde_json::from_value(patch.clone()).ok().as_ref());
        let applied = read.and_then(|patch| patch.apply(&mut new));
        assert!(applied.is_ok() || new == *old, "{patch} left {new}");
        Some(applied.map(|()| new))
    });
    assert_eq!(count.unwrap_or(108), 108);
}

#[test]
fn pitfalls() {
    let mut report = Report::default();
    let file: Value = data::read(&data::own("pitfalls.json"));
    for case in file["tests"].as_array().unwrap() {
        if matches!(case["op"].as_str(), Some("query" | "invalid_query" | "paths")) {
            continue;
        }
        let expected = &case["expected"];
        let verdict = match run_pitfall(case) {
            Err(_) if case["error"] == true => Ok(()),
            Ok(actual) if case["error"] != true && actual == *expected => {
                let (actual, expected) = (actual.to_string(), expected.to_string());
                (case["ordered"] != true || actual == expected).then_some(()).ok_or(actual)
            }
            other => Err(format!("{other:?}")),
        };
        report.record(case["kind"].as_str().unwrap(), verdict);
    }
    report.finish("pitfalls of editing");
}

fn run_pitfall(case: &Value) -> Outcome {
    let mut document = case["document"].clone();
    let text = |name: &str| case[name].as_str().unwrap();
    let patch = match text("op") {
        "pointer" => return Ok(Pointer::parse(text("pointer"))?.resolve(&document)?.clone()),
        "patch_error" => {
            let outcome =
                Patch::from_json(&case["patch"]).and_then(|patch| patch.apply(&mut document));
            return if outcome.is_err() { Ok(document) } else { Err("it applied".into()) };
        }
        "patch" => Patch::from_json(&case["patch"])?,
        "merge" => MergePatch::new(Payload::copy_of(&case["patch"])).to_patch(&document)?,
        "diff" => Patch::diff(&document, &case["target"])?,
        "delete" => Patch::remove_all(&Query::parse(text("selector"))?, &document)?,
        "set" => {
            Patch::set_all(&Query::parse(text("selector"))?, &document, case["value"].clone())?
        }
        other => panic!("unknown op {other}"),
    };
    if case["max_ops"].as_u64().is_some_and(|max| patch.len() as u64 > max) {
        return Err(format!("too long: {patch}").into());
    }
    patch.apply(&mut document)?;
    Ok(document)
}

#[test]
fn one_removal_from_a_real_document_is_one_operation() {
    let Some(path) = data::public("diff of twitter.json", "json-benchmark/data/twitter.json")
    else {
        return;
    };
    let old: Value = data::read(&path);
    let mut new = old.clone();
    new["statuses"].as_array_mut().unwrap().remove(0);
    let diff = Patch::diff(&old, &new).unwrap();
    assert_eq!(diff.to_string(), r#"[{"op":"remove","path":"/statuses/0"}]"#);
}
