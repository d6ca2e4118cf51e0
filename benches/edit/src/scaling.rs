//! What ten times the input costs.

use harness::{Contender, Table, duration, race};
use jp_patch::{Change, Edits, Environment, MergePatch, Patch, Query};
use serde_json::{Value, json};

use crate::deleting::items;

const SMALL: usize = 20_000;

pub fn table() -> Table {
    let mut table = Table::new("Ten times the input", &["Work", "20,000", "200,000", "Growth"]);
    let mut row = |name: &str, make: fn(usize) -> Value, work: &dyn Fn(&mut Value)| {
        let [small, large] =
            race([SMALL, SMALL * 10].map(|len| Contender::with_input(move || make(len), work)));
        table.row(name, [duration(small), duration(large), format!("{:.1}x", large / small)]);
    };
    let compile = |text| Environment::builder().extended().build().compile(text).unwrap();
    let (stale, odd, names) =
        (compile("$.items[?@.stale == true]"), compile("$[?@ == 1]"), compile("$.~"));
    let remove = |query: &Query, document: &mut Value| {
        Patch::remove_all(query, &*document).unwrap().apply(document).unwrap();
    };

    row("`Vec::retain` by hand", items, &|document| {
        document["items"].as_array_mut().unwrap().retain(|item| item["stale"] != true);
    });
    row("Delete half of the elements", items, &|document| remove(&stale, document));
    row("Delete half of the members", members, &|document| remove(&odd, document));
    row("Insert before half of the elements", items, &|document| {
        let mut edits = Edits::new(&*document);
        for item in stale.nodes(&*document).unwrap() {
            let index = item.key().unwrap().as_index().unwrap();
            edits.splice(&item.parent().unwrap(), index..index, [0]);
        }
        edits.finish().unwrap().apply(document).unwrap();
    });
    row("Rename every member", members, &|document| {
        let shout =
            |name: &Value, _: &_| Change::Replace(name.as_str().unwrap().to_uppercase().into());
        Patch::update(&names, &*document, shout).unwrap().apply(document).unwrap();
    });
    row("Merge into half of the elements", items, &|document| {
        let merge = MergePatch::new(json!({"stale": null, "seen": 1}));
        Patch::merge_all(&stale, &*document, &merge).unwrap().apply(document).unwrap();
    });
    for (name, operation) in [
        ("Remove the first element, for half of them", json!({"op": "remove", "path": "/0"})),
        (
            "Insert a first element, for half of them",
            json!({"op": "add", "path": "/0", "value": 0}),
        ),
    ] {
        let repeated = |len: usize| Patch::from_json(&json!(vec![&operation; len / 2])).unwrap();
        let [small, large] = [SMALL, SMALL * 10].map(repeated);
        row(name, |len| (0..len).collect(), &|document| {
            let patch = if document[SMALL].is_null() { &small } else { &large };
            patch.apply(document).unwrap();
        });
    }
    let diff = |pair: &mut Value| drop(Patch::diff(&pair[0], &pair[1]).unwrap());
    row(
        "Diff of an array and its reverse",
        |len| both((0..len).collect(), (0..len).rev().collect()),
        &diff,
    );
    row("Diff of unrelated arrays of digits", |len| both(digits(len, 1), digits(len, 2)), &diff);
    table
}

fn members(len: usize) -> Value {
    (0..len).map(|id| (format!("member {id}"), id % 2)).collect()
}

fn both(old: Value, new: Value) -> Value {
    vec![old, new].into()
}

fn digits(len: usize, mut state: u64) -> Value {
    let next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % 10
    };
    std::iter::repeat_with(next).take(len).collect()
}
