//! Keys, unordered arrays and a tolerance.

use jp_patch::{Comparison, Diff, Patch};
use serde_json::{Value, json};
use test_support::flat::FlatTree;
use test_support::patches::{relative, wide_document};
use test_support::random::for_seeds;

use crate::query;

fn patch_under(comparison: &Comparison, old: &Value, new: &Value) -> Patch {
    Diff::new(old, new).under(comparison).unwrap().patch().unwrap()
}

#[track_caller]
fn differ_by(comparison: &Comparison, old: &Value, new: &Value, expected: &[&str]) {
    let patch = patch_under(comparison, old, new);
    let outline: Vec<_> = patch.iter().map(|it| format!("{} {}", it.name(), it.path())).collect();
    assert_eq!(outline, expected);
}

fn in_any_order() -> Comparison {
    Comparison::new().unordered(query("$")).unordered(query("$..*"))
}

/// The value with all of its arrays in the order that `arrange` gives them.
fn arranged(value: &Value, arrange: &mut impl FnMut(&mut Vec<Value>)) -> Value {
    match value {
        Value::Array(all) => {
            let mut all = all.iter().map(|it| arranged(it, arrange)).collect();
            arrange(&mut all);
            all.into()
        }
        Value::Object(all) => all.iter().map(|(name, it)| (name, arranged(it, arrange))).collect(),
        scalar => scalar.clone(),
    }
}

#[test]
fn elements_with_different_keys_never_pair() {
    let (old, new) = (json!([{"k": 1, "v": 0}]), json!([{"k": 2, "v": 0}]));
    differ_by(&Comparison::new(), &old, &new, &["replace /0/k"]);
    differ_by(&Comparison::new().key("k"), &old, &new, &["remove /0", "add /0"]);
}

#[test]
fn a_second_key_counts_where_the_first_repeats() {
    let by_both = Comparison::new().key("k").key_at(&query("$.m.n")).unwrap();
    let item = |k, n| json!({"k": k, "m": {"n": n}});
    differ_by(&by_both, &json!([item(1, 1)]), &json!([item(1, 2)]), &["replace /0/m/n"]);
    let (old, new) = (json!([item(1, 0), item(1, 1)]), json!([item(1, 0), item(1, 2)]));
    differ_by(&by_both, &old, &new, &["remove /1", "add /1"]);
}

#[test]
fn bad_options_are_refused() {
    for key in ["$..name", "$.a[-1]", "$['a','b']"] {
        assert!(Comparison::new().key_at(&query(key)).is_err(), "{key}");
    }
    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(Comparison::new().tolerance(tolerance).is_err(), "{tolerance}");
    }
}

#[test]
fn a_patch_by_keys_gives_the_new_value() {
    for_seeds(500, |rng| {
        let mut list = || -> Value {
            let item = |rng: &mut fastrand::Rng| match rng.u8(..8) {
                0 => json!(rng.u8(..3)),
                1 => json!({"v": rng.u8(..3)}),
                _ => json!({"k": rng.u8(..12), "v": rng.u8(..3)}),
            };
            (0..rng.usize(..12)).map(|_| item(rng)).collect()
        };
        let (old, new) = (list(), list());
        let diff = Diff::new(&old, &new).under(&Comparison::new().key("k")).unwrap();
        assert_eq!(diff.patch().unwrap().apply_to_copy(&old).unwrap(), new);
        let mut overlaid = old.clone();
        diff.overlay().unwrap().apply(&mut overlaid).unwrap();
        assert_eq!(overlaid, new);
    });
}

#[test]
fn copies_count_in_an_unordered_array() {
    differ_by(&in_any_order(), &json!([1, 2, 1]), &json!([2, 1, 2]), &["remove /2", "add /1"]);
}

#[test]
fn a_patch_for_unordered_arrays_leaves_only_their_order() {
    for_seeds(300, |rng| {
        let old = wide_document(rng);
        let new = relative(rng, &old);
        let shuffled = arranged(&new, &mut |all| rng.shuffle(all));
        assert!(patch_under(&in_any_order(), &new, &shuffled).is_empty());
        let patched = patch_under(&in_any_order(), &old, &shuffled).apply_to_copy(&old).unwrap();
        assert!(patch_under(&in_any_order(), &patched, &new).is_empty());
    });
}

#[test]
fn a_tolerance_includes_its_bound() {
    let within = |tolerance| Comparison::new().tolerance(tolerance).unwrap();
    differ_by(&within(0.1), &json!([1.0, 5.0]), &json!([1.1, 5.11]), &["replace /1"]);
    differ_by(&within(0.5), &json!([u64::MAX]), &json!([u64::MAX - 1]), &["replace /0"]);
    differ_by(&within(0.01), &json!([1, 2, 3]), &json!([0, 1.001, 2.001, 3.001]), &["add /0"]);
    differ_by(&in_any_order().tolerance(0.1).unwrap(), &json!([1.0, 1.1]), &json!([1.2, 1.1]), &[]);
}

#[test]
fn noise_within_the_tolerance_is_no_difference_in_any_order() {
    for_seeds(300, |rng| {
        let points: Vec<_> = (0..rng.usize(..60)).map(|_| [rng.i8(0..9), rng.i8(0..9)]).collect();
        let mut noisy = || -> Value {
            let mut near = |it: i8| f64::from(it) + rng.f64() * 0.1;
            points.iter().map(|&[x, y]| json!({"x": near(x), "y": [near(y), near(x)]})).collect()
        };
        let (old, new) = (noisy(), noisy());
        differ_by(&Comparison::new().tolerance(0.1).unwrap(), &old, &new, &[]);
        let new = arranged(&new, &mut |all| rng.shuffle(all));
        differ_by(&in_any_order().tolerance(0.1).unwrap(), &old, &new, &[]);
    });
}

#[test]
fn the_options_keep_the_work_linear() {
    let comparison = in_any_order().key("id").tolerance(0.01).unwrap();
    let views = |count: u32| {
        let record = |id, noise| json!({"id": id, "at": [f64::from(id) + noise, 1]});
        let old = FlatTree::new(&(0..count).map(|id| record(id, 0.0)).collect());
        let new = FlatTree::new(&(0..count).rev().map(|id| record(id, 0.005)).collect());
        let diff = Diff::new(old.root(), new.root()).under(&comparison).unwrap();
        assert!(diff.patch().unwrap().is_empty());
        old.take_views()
    };
    assert!(views(2000) <= 11 * views(200));
}
