//! Each limit from both sides. Tests run on stacks of 2 MiB.

use jp_patch::{
    Change, Diff, Edits, Error, ExtendedPatch, Limits, MergePatch, Patch, Payload, Pointer,
};
use jp_value::{discard, equal};
use serde_json::{Map, Value, json};

use crate::query;

const LIMIT: usize = 1024;

/// A document that is dropped without recursion.
struct Deep(Value);

impl Drop for Deep {
    fn drop(&mut self) {
        discard(self.0.take());
    }
}

/// `leaf`, `depth` levels down in containers whose only token is `0`.
fn nested(depth: usize, leaf: i32, in_arrays: bool) -> Deep {
    Deep((0..depth).fold(json!(leaf), |inner, _| {
        if in_arrays {
            vec![inner].into()
        } else {
            Map::from_iter([("0".to_owned(), inner)]).into()
        }
    }))
}

#[track_caller]
fn assert_passes<T>(limit: &str, outcome: Result<T, Error>) {
    let message = outcome.err().expect("a limit error").to_string();
    assert!(message.contains(limit) && message.len() < 400, "{message}");
}

/// Everything that reaches, compares, copies or puts a value `depth` levels down.
fn work_at(depth: usize, in_arrays: bool, limits: Limits, check: impl Fn(Result<(), Error>)) {
    let (old, new) = (nested(depth, 1, in_arrays), nested(depth, 2, in_arrays));
    let gives_new = |apply: &dyn Fn(&mut Value) -> Result<(), Error>| {
        let mut document = nested(depth, 1, in_arrays);
        let outcome = apply(&mut document.0);
        assert!(equal(&document.0, if outcome.is_ok() { &new.0 } else { &old.0 }));
        check(outcome);
    };
    let diff = Diff::new(&old.0, &new.0).with_limits(limits);
    gives_new(&|document| diff.patch()?.apply(document));
    gives_new(&|document| diff.merge_patch()?.apply(document));
    gives_new(&|document| {
        MergePatch::new(Payload::copy_of(&new.0)).with_limits(limits).apply(document)
    });
    let patch = |builder: jp_patch::PatchBuilder| builder.build().unwrap().with_limits(limits);
    let leaf = patch(Patch::builder().replace("/0".repeat(depth), 2));
    let whole = patch(Patch::builder().replace("", Payload::copy_of(&new.0)));
    gives_new(&|document| leaf.apply(document));
    gives_new(&|document| whole.apply(document));
    for builder in
        [Patch::builder().test("", Payload::copy_of(&old.0)), Patch::builder().copy("", "")]
    {
        check(patch(builder).apply(&mut nested(depth, 1, in_arrays).0));
    }
    check(
        patch(Patch::builder().remove("/0"))
            .apply_and_invert(&mut nested(depth, 1, in_arrays).0)
            .map(drop),
    );
    check(patch(Patch::builder()).apply_to_copy(&old.0).map(discard));
}

#[test]
fn the_depth_limit_is_exact() {
    for in_arrays in [true, false] {
        work_at(LIMIT, in_arrays, Limits::default(), Result::unwrap);
        work_at(LIMIT + 1, in_arrays, Limits::default(), |outcome| {
            assert_passes("depth limit of 1024", outcome);
        });
    }
}

#[test]
fn a_very_deep_document_gives_an_error_or_works_under_a_higher_limit() {
    work_at(200_000, true, Limits::default(), |outcome| {
        assert_passes("depth limit of 1024", outcome);
    });
    work_at(25_000, false, Limits::default().max_depth(25_000), Result::unwrap);
}

#[test]
fn very_deep_values_are_removed_cloned_printed_and_dropped() {
    let mut document = nested(200_000, 1, true);
    let patch = Patch::builder().add("", Payload::copy_of(&document.0)).build().unwrap();
    assert_eq!(patch.clone(), patch);
    assert_eq!(patch.to_string().matches('[').count(), 200_001);
    assert!(serde_json::to_string(&patch).unwrap_err().to_string().contains("depth limit"));
    assert_eq!(Pointer::parse(&"/0".repeat(200_000)).unwrap().resolve(&document.0).unwrap(), 1);
    assert_passes("depth limit", Patch::remove_all(&query("$..*"), &document.0));
    assert_passes(
        "depth limit",
        Patch::update(&query("$ | $[0][0]"), &document.0, |_, _| Change::Delete),
    );

    Patch::builder().remove("/0").build().unwrap().apply(&mut document.0).unwrap();
    assert_eq!(document.0, json!([]));
}

#[test]
fn a_value_at_the_depth_limit_is_serialized_and_edited() {
    for in_arrays in [true, false] {
        let document = nested(LIMIT, 1, in_arrays);
        let payload = Payload::copy_of(&document.0);
        assert_eq!(serde_json::to_string(&payload).unwrap(), payload.to_string());
        let patch = Patch::set_all(&query("$..[?@ == 1]"), &document.0, 2).unwrap();
        assert!(equal(
            &Deep(patch.apply_to_copy(&document.0).unwrap()).0,
            &nested(LIMIT, 2, in_arrays).0
        ));
    }
}

#[test]
fn moves_cannot_stack_up_a_deep_document() {
    let stacking = |rounds: usize| {
        let (chain, end) =
            (Payload::copy_of(&nested(500, 0, true).0), format!("/b{}", "/0".repeat(500)));
        let round = |patch: jp_patch::PatchBuilder, _| {
            patch.add("/b", chain.clone()).move_value("/a", &end).move_value("/b", "/a")
        };
        (0..rounds)
            .fold(Patch::builder(), round)
            .build()
            .unwrap()
            .apply(&mut Deep(json!({"a": 0})).0)
    };
    stacking(2).unwrap();
    assert_passes("depth limit", stacking(100));
}

fn copies(count: usize, from: &str) -> Patch {
    (0..count).fold(Patch::builder(), |patch, _| patch.copy(from, "/-")).build().unwrap()
}

#[test]
fn copies_of_the_root_stop_at_the_limit_and_change_nothing() {
    let mut document = json!([0]);
    assert_passes("copy limit of 1000000 nodes", copies(60, "").apply(&mut document));
    assert_eq!(document, json!([0]));
    copies(10, "").apply(&mut document).unwrap();

    let mut document = json!(["x".repeat(1 << 20)]);
    assert_passes("copy limit of 67108864 bytes", copies(65, "/0").apply(&mut document));
    copies(64, "/0").apply(&mut document).unwrap();
}

#[test]
fn a_large_document_may_be_copied_ten_times() {
    let document = json!(["x".repeat(7 << 20)]);
    assert_eq!(copies(10, "/0").apply_to_copy(&document).unwrap().as_array().unwrap().len(), 11);
    assert_passes("copy limit of 73400320 bytes", copies(11, "/0").apply_to_copy(&document));
}

#[test]
fn a_limit_that_is_set_does_not_grow_with_the_document() {
    let within = |limits| copies(2, "/0").with_limits(limits).apply(&mut json!([["abc"], 1, 2]));
    within(Limits::default().max_copied_nodes(4).max_copied_bytes(6)).unwrap();
    assert_passes("copy limit of 3 nodes", within(Limits::default().max_copied_nodes(3)));
    assert_passes("copy limit of 5 bytes", within(Limits::default().max_copied_bytes(5)));
}

#[test]
fn names_and_the_digits_of_large_numbers_count_as_copied_bytes() {
    for (value, bytes) in [(json!({"name": null}), 4), (json!(u64::MAX), 20)] {
        let copy = |bytes| copies(1, "/0").with_limits(Limits::default().max_copied_bytes(bytes));
        copy(bytes).apply(&mut json!([value])).unwrap();
        assert_passes("copy limit", copy(bytes - 1).apply(&mut json!([value])));
    }
}

#[test]
fn queries_cannot_double_a_document_without_end() {
    let doubling = |rounds| {
        let operations =
            vec![json!({"op": "replace", "path": "$..[?@ == 0]", "value": [0, 0]}); rounds];
        let patch: ExtendedPatch = serde_json::from_value(operations.into()).unwrap();
        patch.with_limits(Limits::default().max_copied_nodes(1000)).apply(&mut json!([0]))
    };
    doubling(8).unwrap();
    assert_passes("copy limit of 1000 nodes", doubling(60));
}

#[test]
fn the_paths_of_a_derived_patch_are_bounded() {
    let under = |name: &str, value| {
        Value::from_iter([(
            name,
            (0..300).map(|index| (format!("{index:03}"), value)).collect::<Value>(),
        )])
    };
    let derive = |name: &str, limits| {
        let (old, new) = (under(name, 0), under(name, 1));
        let mut edits = Edits::new(&old).with_limits(limits);
        for node in query("$.*.*").nodes(&old).unwrap() {
            edits.delete(&node);
        }
        let merge = MergePatch::new(new.clone()).with_limits(limits);
        [edits.finish(), Diff::new(&old, &new).with_limits(limits).patch(), merge.to_patch(&old)]
    };
    for outcome in derive("a", Limits::default().max_path_bytes(1800)) {
        assert_eq!(outcome.unwrap().len(), 300);
    }
    for outcome in derive("a", Limits::default().max_path_bytes(1799)) {
        assert_passes("path limit of 1799 bytes", outcome);
    }
    let name = "a".repeat(1 << 20);
    assert_passes(
        "path limit of 268435456 bytes",
        Patch::remove_all(&query("$.*.*"), &under(&name, 0)),
    );
}

#[test]
fn a_substitution_cannot_outgrow_memory() {
    let repeat = jp_patch::Substitution::new("^", &"x".repeat(1 << 20)).unwrap();
    let error = Patch::substitute_all(&crate::query("$.*"), &json!(vec![""; 4_000]), &repeat);
    assert!(matches!(
        error.unwrap_err().kind(),
        jp_patch::ErrorKind::SubstitutionLimit(0x1000_0000)
    ));
}
