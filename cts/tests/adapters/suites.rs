//! Each adapter runs the query and patch cases that its format can hold.

use cts::patch_suite::below_v;
use cts::query_suite;
use cts::report::Report;
use jp_eval::Environment;
use jp_patch::{ErrorKind, Patch};
use jp_value::{JsonLikeMut, NodeMut, check_contract, equal};
use saphyr::YamlOwned;
use serde_json::{Value, json};
use simd_json::{BorrowedValue, OwnedValue};
use test_support::random;
use toml_edit::DocumentMut;

/// A document whose only member, `v`, is `value`: TOML has no other way to hold an array or a
/// scalar.
fn holding<D: JsonLikeMut>(mut empty: D, value: &Value) -> Option<D> {
    empty.replace_root(D::build(&json!({})).ok()?).ok()?;
    empty.root_mut().set_member("v", D::build(value).ok()?);
    Some(empty)
}

fn held<D: JsonLikeMut>(document: &D) -> D::Ref<'_> {
    jp_value::JsonLike::member(document.root(), "v").unwrap().1
}

/// Returns how many cases of the official suite ran.
fn queries<D: JsonLikeMut>(format: &str, empty: fn() -> D) -> Option<usize> {
    let run = |suite: &str, cases: Vec<query_suite::Case>, environment: Environment| {
        let mut report = Report::default();
        for case in cases.iter().filter(|case| !case.invalid_selector) {
            let Some(document) = holding(empty(), &case.document) else { continue };
            let contract = check_contract(held(&document), &case.document);
            let outcome = contract.map_err(|error| error.to_string());
            report.record(
                &case.name,
                outcome.and_then(|()| case.check(&environment, held(&document))),
            );
        }
        report.finish(&format!("{suite} on {format}"))
    };
    run("standard cases", query_suite::standard(), Environment::default());
    run("extended cases", query_suite::extended(), Environment::builder().extended().build());
    Some(run("compliance suite", query_suite::official()?, Environment::default()))
}

/// Returns how many cases of json-patch-tests ran.
fn patches<D: JsonLikeMut>(format: &str, empty: fn() -> D) -> Option<usize> {
    random::for_seeds(200, |rng| {
        let [old, new] = [(); 2].map(|()| random::document(rng, 3));
        if let (Some(mut document), Some(_)) = (holding(empty(), &old), holding(empty(), &new)) {
            let patch = Patch::diff(&json!({"v": old}), &json!({"v": new})).unwrap();
            patch.apply(&mut document).unwrap();
            check_contract(held(&document), &new).unwrap();
        }
    });
    cts::patch_suite::run(format, |old, patch| {
        let mut document = holding(empty(), old)?;
        match below_v(patch).and_then(|patch| patch.apply(&mut document)) {
            Ok(()) => Some(Ok(jp_value::to_value(held(&document), 99).unwrap())),
            Err(error) if matches!(error.kind(), ErrorKind::Unrepresentable(_)) => None,
            Err(error) => {
                assert!(equal(held(&document), old), "{patch} left a trace");
                Some(Err(error))
            }
        }
    })
}

/// Checks how many of the 456 valid queries and the 108 patches ran, so that none drops out
/// unnoticed.
fn passes<D: JsonLikeMut>(format: &str, empty: fn() -> D, expected: (usize, usize)) {
    if let (Some(queries), Some(patches)) = (queries(format, empty), patches(format, empty)) {
        assert_eq!((queries, patches), expected);
    }
}

#[test]
fn yaml_passes_every_case() {
    passes("YAML", || YamlOwned::BadValue, (456, 108));
}

#[test]
fn simd_json_passes_every_case() {
    passes("an owned simd-json value", OwnedValue::default, (456, 108));
    passes("a borrowed simd-json value", BorrowedValue::default, (456, 108));
}

#[test]
fn toml_passes_every_case_without_null() {
    passes("toml", || toml::Value::from(0), (439, 98));
    passes("toml_edit", DocumentMut::new, (439, 98));
}
