//! Selecting half of a large array and deleting it.

use std::time::Instant;

use harness::{Contender, Table, duration, headline, race};
use jp_patch::{Patch, Query};
use serde_json::{Value, json};
use serde_json_path::JsonPath;

const QUERY: &str = "$.items[?@.stale == true]";
const LEN: usize = 200_000;

pub fn table() -> Table {
    let mut table = Table::new(
        "Select and delete half of 200,000 elements",
        &["Way", "Time", "Against `retain`"],
    );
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

    let [hand, jp, hand_settled, jp_settled] = race([
        Contender::with_input(|| items(LEN), by_hand),
        Contender::with_input(|| items(LEN), derived),
        Contender::with_input(|| items(LEN), settled(by_hand)),
        Contender::with_input(|| items(LEN), settled(derived)),
    ]);
    for (way, time, baseline) in [
        ("`Vec::retain` by hand", hand, hand),
        ("jp", jp, hand),
        ("`serde_json_path` + `json-patch`", peers, hand),
        ("`Vec::retain`, then one large allocation", hand_settled, hand_settled),
        ("jp, then one large allocation", jp_settled, hand_settled),
    ] {
        table.row(way, [duration(time), format!("{:.1}x", time / baseline)]);
    }
    headline("Delete half of 200,000 elements", "serde_json_path + json-patch", peers / jp);
    table
}

pub fn items(len: usize) -> Value {
    let item = |id| json!({"id": id, "name": format!("item {id}"), "stale": id % 2 == 0});
    Value::from_iter([("items", (0..len).map(item).collect::<Value>())])
}

fn by_hand(document: &mut Value) {
    document["items"].as_array_mut().unwrap().retain(|item| item["stale"] != true);
}

/// glibc leaves part of the work of freeing small blocks until the next large one is allocated or
/// freed. `retain` ends before that, and jp, which frees its patch, does not. This has both pay it.
fn settled(work: impl Fn(&mut Value)) -> impl Fn(&mut Value) -> Vec<u8> {
    move |document| {
        work(document);
        Vec::with_capacity(100_000)
    }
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
