//! What a guarded patch guarantees.

use fastrand::Rng;
use serde_json::{Value, json};
use test_support::naive;
use test_support::patches::{operations, pointers, wide_document};
use test_support::random::{for_seeds, name, pick};

use crate::patch;

/// For each operation: the value it takes, and the one it overwrites or the array it inserts into.
fn dependencies(document: &Value, operations: &Value) -> Option<Vec<[Option<Value>; 2]>> {
    let (mut current, mut all) = (document.clone(), Vec::new());
    for operation in operations.as_array().unwrap() {
        let [op, from, path] = ["op", "from", "path"].map(|name| operation[name].as_str().unwrap());
        let next = naive::patch(&current, &json!([operation]))?;
        let taken = current.pointer(from).filter(|_| matches!(op, "move" | "copy")).cloned();
        if op == "move" && !from.is_empty() {
            current = naive::patch(&current, &json!([{"op": "remove", "path": from}]))?;
        }
        let parent = path.rsplit_once('/').and_then(|(parent, _)| current.pointer(parent));
        let met = match op {
            "test" => None,
            "move" if from == path => None,
            "add" | "move" | "copy" if parent.is_some_and(Value::is_array) => parent,
            _ => current.pointer(path),
        };
        all.push([taken, met.cloned()]);
        current = next;
    }
    Some(all)
}

/// The document after someone else has changed it in one place.
fn changed(rng: &mut Rng, document: &Value) -> Value {
    let mut changed = document.clone();
    match changed.pointer_mut(&pick(rng, &pointers(document))).unwrap() {
        Value::Array(all) if !all.is_empty() && rng.bool() => {
            drop(all.remove(rng.usize(..all.len())));
        }
        Value::Array(all) => all.insert(rng.usize(..=all.len()), json!("new")),
        Value::Object(all) => drop(all.insert(name(rng).into(), json!("new"))),
        scalar => *scalar = json!("new"),
    }
    changed
}

#[test]
fn a_guarded_patch_fails_or_meets_the_values_that_it_was_made_for() {
    let mut outcomes = [0, 0];
    for_seeds(300, |rng| {
        let original = wide_document(rng);
        let operations = operations(rng, &original);
        let Some(expected) = dependencies(&original, &operations) else { return };
        let guarded = patch(operations.clone()).guarded(&original);
        assert_eq!(guarded.apply_to_copy(&original).ok(), naive::patch(&original, &operations));
        for _ in 0..20 {
            let other = changed(rng, &original);
            let is_accepted = guarded.apply_to_copy(&other).is_ok();
            outcomes[usize::from(is_accepted)] += 1;
            if is_accepted {
                let met = dependencies(&other, &operations);
                assert!(met.as_ref() == Some(&expected), "{guarded} for {original} on {other}");
            }
        }
    });
    assert!(outcomes.iter().all(|count| *count > 300), "{outcomes:?}");
}

#[test]
fn removals_in_any_order_guard_exactly_the_elements_that_go() {
    for_seeds(100, |rng| {
        let original = json!({"list": (0..12).collect::<Value>()});
        let removal = |len| json!({"op": "remove", "path": format!("/list/{}", rng.usize(..len))});
        let removals = patch((7..=12).rev().map(removal).collect());
        let left = removals.apply_to_copy(&original).unwrap();
        let guarded = removals.guarded(&original);
        for index in 0..12 {
            let mut other = original.clone();
            other["list"][index] = json!("new");
            let stays = left["list"].as_array().unwrap().contains(&json!(index));
            assert_eq!(guarded.apply(&mut other).is_ok(), stays, "{guarded} at {index}");
        }
    });
}

#[test]
fn a_second_removal_of_one_index_guards_the_next_element() {
    let twice = patch(json!([{"op": "remove", "path": "/0"}, {"op": "remove", "path": "/0"}]));
    let guarded = twice.guarded(&json!([1, 2, 3]));
    assert!(guarded.apply_to_copy(&json!([1, 9, 3])).is_err());
    assert_eq!(guarded.apply_to_copy(&json!([1, 2, 9])).unwrap(), json!([9]));
}
