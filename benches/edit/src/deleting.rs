//! Selecting half of a large array and deleting it.

use std::time::Instant;

use harness::{Contender, Table, duration, race};
use jp_patch::{Patch, Query};
use serde_json::{Value, json};
use serde_json_path::JsonPath;

const QUERY: &str = "$.items[?@.stale == true]";
const LEN: usize = 200_000;

pub fn table() -> Table {
    let mut table =
        Table::new("Select and delete half of an array", &["Way", "Time", "Against `retain`"]);
    let query = Query::parse(QUERY).unwrap();
    let derived = |document: &mut Value| {
        Patch::remove_all(&query, &*document).unwrap().apply(document).unwrap()
    };

    let (mut expected, mut ours, mut theirs) = (items(LEN), items(LEN), items(LEN));
    by_hand(&mut expected);
    derived(&mut ours);
    // Too slow to repeat.
    let start = Instant::now();
    with_peers(&mut theirs);
    let peers = start.elapsed().as_secs_f64();
    assert!(ours == expected && theirs == expected);
    drop((expected, ours, theirs));

    let [hand, jp] = race([
        Contender::with_input(|| items(LEN), by_hand),
        Contender::with_input(|| items(LEN), derived),
    ]);
    for (way, time) in
        [("`Vec::retain` by hand", hand), ("jp", jp), ("`serde_json_path` + `json-patch`", peers)]
    {
        table.row(
            &format!("{way}, 200,000 elements"),
            [duration(time), format!("{:.1}x", time / hand)],
        );
    }
    table
}

pub fn items(len: usize) -> Value {
    let item = |id| json!({"id": id, "name": format!("item {id}"), "stale": id % 2 == 0});
    Value::from_iter([("items", (0..len).map(item).collect::<Value>())])
}

fn by_hand(document: &mut Value) {
    document["items"].as_array_mut().unwrap().retain(|item| item["stale"] != true);
}

fn with_peers(document: &mut Value) {
    let found = JsonPath::parse(QUERY).unwrap().query_located(document);
    let remove = |pointer: String| {
        json_patch::PatchOperation::Remove(json_patch::RemoveOperation {
            path: pointer.try_into().unwrap(),
        })
    };
    let mut operations: Vec<_> = found.locations().map(|at| remove(at.to_json_pointer())).collect();
    operations.reverse();
    json_patch::patch(document, &operations).unwrap();
}
