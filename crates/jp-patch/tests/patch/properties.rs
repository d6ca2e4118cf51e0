//! What must hold for every document, checked on seeded random ones.

use std::collections::{HashMap, HashSet};

use jp_patch::{
    Change, Diff, Edits, ErrorKind, MergePatch, Operation, Patch, Pointer, Query, for_each_mut,
};
use jp_value::equal;
use serde_json::{Value, json};
use test_support::flat::FlatTree;
use test_support::naive;
use test_support::patches::{operations, pointers, relative, wide_document};
use test_support::random::{document, for_seeds, pick};

use crate::{assert_same, patch, query};

const QUERIES: [&str; 12] = [
    "$..*",
    "$..a",
    "$..[0]",
    "$.*",
    "$.*.*",
    "$..[?@ > 0]",
    "$..[?@.a]",
    "$..[::2]",
    "$..[-1,0,0]",
    "$..['c','a'].*",
    "$..[?length(@) > 1]",
    "$.*..b",
];

/// The result of a patch, which must be the same from an implementation that knows nothing of ours.
#[track_caller]
fn applied(patch: &Patch, document: &Value) -> Value {
    let ours = patch.apply_to_copy(document).unwrap();
    let standard = serde_json::from_str(&patch.to_string()).unwrap();
    assert_eq!(naive::patch(document, &standard).as_ref(), Some(&ours), "{patch} on {document}");
    ours
}

fn matches(query: &Query, document: &Value) -> HashSet<String> {
    let nodes = query.nodes(document).unwrap().into_iter();
    nodes.map(|node| Pointer::from(node.path()).to_string()).collect()
}

#[test]
fn a_patch_applies_as_a_naive_one_does_and_can_be_undone() {
    let mut outcomes = [0, 0];
    for_seeds(400, |rng| {
        let original = wide_document(rng);
        let operations = operations(rng, &original);
        let (mut plain, mut inverted) = (original.clone(), original.clone());
        let outcome = patch(operations.clone()).apply(&mut plain);
        let inverse = patch(operations.clone()).apply_and_invert(&mut inverted);
        assert_same(&inverted, &plain);
        outcomes[usize::from(outcome.is_ok())] += 1;
        if let Some(expected) = naive::patch(&original, &operations) {
            assert_eq!(plain, expected, "{outcome:?} from {operations} on {original}");
            assert_eq!(applied(&inverse.unwrap(), &plain), original);
        } else {
            let failed = outcome.unwrap_err().operation().unwrap();
            let through =
                |end: usize| naive::patch(&original, &operations.as_array().unwrap()[..end].into());
            assert!(through(failed).is_some() && through(failed + 1).is_none());
            assert_same(&plain, &original);
        }
    });
    assert!(outcomes.iter().all(|count| *count > 50), "{outcomes:?}");
}

#[test]
fn a_failed_patch_changes_nothing_not_even_the_order() {
    for_seeds(400, |rng| {
        let original = wide_document(rng);
        let mut patch = patch(operations(rng, &original));
        patch.extend([Operation::Test { path: Pointer::root(), value: "never".into() }]);
        let mut document = original.clone();
        patch.apply(&mut document).unwrap_err();
        assert_same(&document, &original);
    });
}

#[test]
fn a_diff_applied_gives_the_target() {
    for_seeds(400, |rng| {
        let old = wide_document(rng);
        let new = relative(rng, &old);
        let diff = Patch::diff(&old, FlatTree::new(&new).root()).unwrap();
        assert!(equal(&applied(&diff, &old), &new), "{diff} on {old} is not {new}");
        assert_eq!(diff.is_empty(), equal(&old, &new));
        assert_eq!(applied(&diff.clone().guarded(&old), &old), applied(&diff, &old));
    });
}

#[test]
fn a_diff_of_long_repetitive_arrays_gives_the_target() {
    for_seeds(30, |rng| {
        let kinds = pick(rng, &[2, 20, 2000]);
        let old: Vec<u32> = (0..rng.usize(..1200)).map(|_| rng.u32(..kinds)).collect();
        let (mut new, edits) = (old.clone(), pick(rng, &[3, 40, 400]));
        for _ in 0..edits {
            let at = rng.usize(..=new.len());
            if at < new.len() && rng.bool() {
                new.remove(at);
            } else {
                new.insert(at, rng.u32(..kinds));
            }
        }
        let (old, new) = (json!(old), json!(new));
        let diff = Patch::diff(&old, &new).unwrap();
        assert_eq!(applied(&diff, &old), new);
        assert!(diff.len() <= edits + edits / 4, "{} operations for {edits} edits", diff.len());
    });
}

#[test]
fn a_diff_applied_differs_only_where_it_ignores() {
    let ignored = query("$..a");
    let strip =
        |document: &Value| applied(&Patch::remove_all(&ignored, document).unwrap(), document);
    for_seeds(300, |rng| {
        let old = wide_document(rng);
        let new = relative(rng, &old);
        let diff = Diff::new(&old, &new).ignore_all(&ignored).unwrap();
        let patch = diff.patch().unwrap();
        assert!(equal(&strip(&applied(&patch, &old)), &strip(&new)));
        assert_eq!(patch.is_empty(), equal(&strip(&old), &strip(&new)));
        if let Ok(merge) = diff.merge_patch() {
            assert!(equal(&strip(&merge.apply_to_copy(&old).unwrap()), &strip(&new)));
        }
    });
}

#[test]
fn a_merge_does_what_the_rfc_says_and_a_merge_diff_finds_one_if_any_exists() {
    for_seeds(400, |rng| {
        let (old, changes) = (document(rng, 3), document(rng, 3));
        let merged = MergePatch::new(changes.clone()).apply_to_copy(&old).unwrap();
        assert_same(&merged, &naive::merge(&old, &changes));
        let as_patch = MergePatch::new(changes).to_patch(&old).unwrap();
        assert_same(&as_patch.apply_to_copy(&old).unwrap(), &merged);
        assert!(equal(
            &MergePatch::diff(&old, &merged).unwrap().apply_to_copy(&old).unwrap(),
            &merged
        ));

        let new = relative(rng, &old);
        match MergePatch::diff(&old, &new) {
            Ok(merge) => assert!(equal(&merge.apply_to_copy(&old).unwrap(), &new)),
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::NullMember));
                let at = error.path().unwrap().as_str();
                assert!(
                    new.pointer(at) == Some(&Value::Null) && old.pointer(at) != Some(&Value::Null)
                );
            }
        }
    });
}

#[test]
fn each_nodes_pointer_resolves_to_that_node() {
    for_seeds(200, |rng| {
        let document = wide_document(rng);
        for node in query("$..*").nodes(&document).unwrap() {
            let pointer = Pointer::from(node.path());
            assert!(std::ptr::eq(pointer.resolve(&document).unwrap(), node.value()));
            assert!(std::ptr::eq(document.pointer(pointer.as_str()).unwrap(), node.value()));
            assert_eq!(pointer.to_path(&document).unwrap(), node.path());
            assert_eq!(Pointer::from_fragment(&pointer.to_fragment()).unwrap(), pointer);
        }
    });
}

#[test]
fn a_derived_patch_does_what_a_naive_edit_does() {
    let queries = QUERIES.map(query);
    let decide = |value: &Value| match value.to_string().len() % 4 {
        0 => Change::Delete,
        1 => Change::Replace(json!({"was": value})),
        _ => Change::Keep,
    };
    for_seeds(400, |rng| {
        let (original, query) = (wide_document(rng), pick(rng, &queries));
        let (value, flat) = (document(rng, 3), FlatTree::new(&original));
        let selected = matches(&query, &original);
        let naively = |edit: &dyn Fn(Value) -> Option<Value>| {
            let mut change =
                |at: &str, old| if selected.contains(at) { edit(old) } else { Some(old) };
            naive::rebuild(&original, "", &mut change).unwrap()
        };
        let check = |patch: Result<Patch, jp_patch::Error>,
                     edit: &dyn Fn(Value) -> Option<Value>| {
            let guarded = patch.unwrap().guarded(&original);
            assert_same(&applied(&guarded, &original), &naively(edit));
        };
        let decided = |old| match decide(&old) {
            Change::Keep => Some(old),
            Change::Replace(new) => Some(new),
            _ => None,
        };
        check(Patch::remove_all(&query, flat.root()), &|_| None);
        check(Patch::set_all(&query, &original, value.clone()), &|_| Some(value.clone()));
        let merge = MergePatch::new(value.clone());
        check(Patch::merge_all(&query, &original, &merge), &|old| Some(naive::merge(&old, &value)));
        check(Patch::update(&query, &original, |value, _| decide(value)), &decided);
        check(Patch::update(&query, flat.root(), |value, _| decide(value)), &decided);

        let mut visited = original.clone();
        for_each_mut(&query, &mut visited, |value, _| *value = json!([value.take()])).unwrap();
        assert_same(&visited, &naively(&|old| Some(json!([old]))));
    });
}

#[test]
fn mixed_edits_all_refer_to_the_document_as_it_was() {
    for_seeds(400, |rng| {
        let original = wide_document(rng);
        let mut nodes: Vec<_> = query("$..*").nodes(&original).unwrap().into_iter().collect();
        rng.shuffle(&mut nodes);
        let (mut edits, mut chosen) = (Edits::new(&original), HashMap::new());
        for node in &nodes {
            let choice = rng.u8(..6);
            match choice {
                0 => edits.delete(node),
                1 => edits.replace(node, "new"),
                2 | 3 if node.value().is_array() => edits.splice(node, 0..0, ["first", "second"]),
                4 if node.value().is_array() => edits.push(node, "last"),
                2 | 3 if node.value().is_object() => edits.set(node, "extra", 1),
                _ => {}
            }
            chosen.insert(Pointer::from(node.path()).to_string(), choice);
        }
        let expected = naive::rebuild(&original, "", &mut |at, mut value| {
            match (chosen.get(at), &mut value) {
                (Some(0), _) => return None,
                (Some(1), _) => return Some(json!("new")),
                (Some(2 | 3), Value::Array(all)) => {
                    drop(all.splice(0..0, [json!("first"), json!("second")]));
                }
                (Some(4), Value::Array(all)) => all.push(json!("last")),
                (Some(2 | 3), Value::Object(all)) => drop(all.insert("extra".into(), json!(1))),
                _ => {}
            }
            Some(value)
        });
        assert_same(&applied(&edits.finish().unwrap(), &original), &expected.unwrap());
    });
}

#[test]
fn a_guarded_patch_refuses_a_change_to_anything_it_would_overwrite() {
    for_seeds(200, |rng| {
        let (original, query) = (wide_document(rng), query(pick(rng, &QUERIES)));
        let guarded = Patch::remove_all(&query, &original).unwrap().guarded(&original);
        let selected = matches(&query, &original);
        for at in pointers(&original).iter().filter(|at| selected.contains(*at)).take(5) {
            let mut changed = original.clone();
            *changed.pointer_mut(at).unwrap() = json!("changed since");
            assert!(matches!(
                guarded.apply(&mut changed).unwrap_err().kind(),
                ErrorKind::TestFailed(_)
            ));
        }
    });
}
