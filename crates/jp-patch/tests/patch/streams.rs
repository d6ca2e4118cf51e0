//! The list of changes and the sync, as far as they concern values and not text.

use jp_patch::streams::{Planned, Streams, Trust};
use jp_patch::{Comparison, Payload};
use jp_value::equal;
use serde_json::{Value, json};
use test_support::patches::{relative, wide_document};
use test_support::random::{document, for_seeds};

use crate::query;

fn roots(documents: &[Value]) -> Vec<&Value> {
    documents.iter().collect()
}

/// Each change as its sign and path.
fn changes(olds: &[Value], news: &[Value]) -> Vec<String> {
    let comparison = Comparison::new();
    let found = Streams::new(&comparison, false).changes(&roots(olds), &roots(news)).unwrap();
    let all = found.iter().flat_map(|document| &document.changes);
    all.map(|it| match (it.old, it.new, it.moved) {
        (_, _, Some(_)) => format!("> {}", it.path),
        (None, ..) => format!("+ {}", it.path),
        (_, None, _) => format!("- {}", it.path),
        _ => format!("~ {}", it.path),
    })
    .collect()
}

/// The synced documents, and the paths of the conflicts.
fn synced(
    targets: &[Value],
    wanted: &[Value],
    base: Option<&[Value]>,
) -> (Vec<Value>, Vec<String>) {
    let (comparison, base) = (Comparison::new(), base.map(roots));
    let base = base.as_deref().map(|base| (base, Trust::Identity));
    let sync =
        Streams::new(&comparison, false).sync(&roots(targets), &roots(wanted), base).unwrap();
    let documents = sync.documents.iter().map(|planned| match planned {
        Planned::Kept(index, patch) => patch.apply_to_copy(&targets[*index]).unwrap(),
        Planned::New(index) => wanted[*index].clone(),
    });
    (documents.collect(), sync.conflicts.into_iter().map(|it| it.path).collect())
}

#[track_caller]
fn merges([base, wanted, target]: [Value; 3], expected: &Value, conflicts: &[&str]) {
    let (documents, found) = synced(&[target], &[wanted], Some(&[base]));
    assert_eq!(&documents[0], expected);
    assert_eq!(found, conflicts);
}

fn env(pairs: &[(&str, u8)]) -> Value {
    pairs.iter().map(|(name, value)| json!({"name": name, "value": value})).collect()
}

#[test]
fn an_element_is_named_by_its_identity() {
    let old = env(&[("A", 1), ("it's", 2), ("B", 0), ("C", 3)]);
    let new = env(&[("C", 3), ("N", 1), ("it's", 4), ("B", 0)]);
    let expected = [
        "- $[?@.name == 'A']",
        "> $[?@.name == 'C']",
        "+ $[?@.name == 'N']",
        r"~ $[?@.name == 'it\'s'].value",
    ];
    assert_eq!(changes(&[old], &[new]), expected);
}

#[test]
fn a_name_that_repeats_takes_a_second_member() {
    let package = |version, size| json!({"name": "syn", "version": version, "size": size});
    let (old, new) =
        (json!([package("1", 0), package("2", 0)]), json!([package("1", 0), package("2", 9)]));
    assert_eq!(changes(&[old], &[new]), ["~ $[?@.name == 'syn' && @.version == '2'].size"]);
}

#[test]
fn every_path_selects_its_value() {
    for_seeds(500, |rng| {
        let old = wide_document(rng);
        let new = relative(rng, &old);
        let comparison = Comparison::new();
        let found = Streams::new(&comparison, false).changes(&[&old], &[&new]).unwrap();
        assert_eq!(found.is_empty(), equal(&old, &new));
        for change in found.iter().flat_map(|document| &document.changes) {
            let (root, value) = change.new.map_or((&old, change.old), |it| (&new, Some(it)));
            let selected = query(&change.path).values(root).unwrap();
            assert!(matches!(selected[..], [only] if std::ptr::eq(only, value.unwrap())));
        }
    });
}

#[test]
fn shuffling_documents_changes_nothing_in_the_list() {
    for_seeds(300, |rng| {
        let mut olds: Vec<_> = (0..rng.usize(..6)).map(|_| document(rng, 2)).collect();
        let mut news: Vec<_> =
            olds.iter().skip(rng.usize(..2)).map(|it| relative(rng, it)).collect();
        news.extend(olds.first().cloned());
        let sorted = |olds: &[Value], news: &[Value]| {
            let mut all = changes(olds, news);
            all.sort();
            all
        };
        let before = sorted(&olds, &news);
        rng.shuffle(&mut olds);
        rng.shuffle(&mut news);
        assert_eq!(sorted(&olds, &news), before);
    });
}

#[test]
fn a_sync_gives_the_wanted_stream() {
    for_seeds(500, |rng| {
        let targets: Vec<_> = (0..rng.usize(..4)).map(|_| wide_document(rng)).collect();
        let mut wanted: Vec<_> = targets.iter().map(|it| relative(rng, it)).collect();
        wanted.extend(rng.bool().then(|| document(rng, 2)));
        rng.shuffle(&mut wanted);
        for base in [None, Some(&*targets)] {
            let (documents, conflicts) = synced(&targets, &wanted, base);
            assert_eq!(Payload::from(documents), Payload::from(wanted.clone()));
            assert_eq!(conflicts, [""; 0]);
        }
        let (documents, conflicts) = synced(&wanted, &targets, Some(&targets));
        assert_eq!((Payload::from(documents), conflicts.len()), (Payload::from(wanted), 0));
    });
}

#[test]
fn a_change_that_both_have_made_is_made_once() {
    for_seeds(500, |rng| {
        let base = wide_document(rng);
        let changed = [relative(rng, &base)];
        let (documents, conflicts) = synced(&changed, &changed, Some(&[base]));
        assert!(equal(&documents[0], &changed[0]) && conflicts.is_empty());
    });
}

#[test]
fn changes_to_different_elements_add_up_wherever_they_have_gone() {
    for_seeds(500, |rng| {
        let base: Vec<_> = (0..rng.u8(..10)).map(|name| (name, rng.u8(..2))).collect();
        let owners: Vec<_> = base.iter().map(|_| rng.usize(..3)).collect();
        let mut expected: Vec<_> =
            base.iter().copied().filter(|it| owners[usize::from(it.0)] == 2).collect();
        let [wanted, target] = [0, 1].map(|side| {
            let (mut own, others): (Vec<_>, Vec<_>) =
                base.iter().partition(|it| owners[usize::from(it.0)] == usize::from(side));
            own.retain(|_| rng.u8(..3) > 0);
            own.extend((0..rng.u8(..3)).map(|new| (20 + 10 * side + new, 0)));
            own = own.into_iter().map(|(name, _)| (name, rng.u8(..3))).collect();
            expected.extend(&own);
            own.extend(others);
            rng.shuffle(&mut own);
            own
        });
        let value =
            |all: &[(u8, u8)]| [all.iter().map(|it| json!({"name": it.0, "v": it.1})).collect()];
        let (mut documents, conflicts) =
            synced(&value(&target), &value(&wanted), Some(&value(&base)));
        documents[0].as_array_mut().unwrap().sort_by_key(|it| it["name"].as_u64());
        expected.sort_unstable();
        assert_eq!((&*documents, &*conflicts), (&value(&expected)[..], &[][..]));
    });
}

#[test]
fn a_change_does_not_land_on_an_element_that_took_the_place_of_its_own() {
    let sides = [env(&[("A", 1)]), env(&[("A", 2)]), env(&[("B", 1)])];
    merges(sides, &env(&[("B", 1), ("A", 2)]), &["$[?@.name == 'A']"]);
}

#[test]
fn two_changes_of_one_place_conflict_and_the_wanted_one_wins() {
    let base = json!({"a": 1, "b": 1, "c": 1, "own": 1});
    let wanted = json!({"a": 2, "b": 2, "d": 2, "own": 1});
    let target = json!({"a": 3, "c": 3, "d": 3, "own": 3});
    let expected = json!({"a": 2, "b": 2, "d": 2, "own": 3});
    merges([base, wanted, target], &expected, &["$.b", "$.d", "$.c", "$.a"]);
}

#[test]
fn scalars_that_both_add_are_there_once_unless_that_is_in_doubt() {
    merges([json!(["a"]), json!(["a", "b", "c"]), json!(["a", "b"])], &json!(["a", "b", "c"]), &[]);
    let sides = [json!([]), json!(["-e", "A"]), json!(["-e", "B"])];
    merges(sides, &json!(["-e", "B", "-e", "A"]), &["$[0]"]);
}
