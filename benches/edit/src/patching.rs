//! Diffs, patches, merges and pointers on twitter.json, beside `json-patch` and `jsonptr`.

use std::hint::black_box;

use harness::{Contender, Table, duration, headline, race};
use jp_patch::{MergePatch, Patch, Pointer, Query};
use serde_json::{Value, json};

pub fn table() -> Table {
    let twitter: Value = serde_json::from_str(&harness::document("twitter.json")).unwrap();
    let mut table = Table::new(
        "Patches and pointers on twitter.json",
        &["Work", "jp", "`json-patch`, `jsonptr`", "Speed-up"],
    );
    let mut row = |work: &str, [ours, theirs]: [f64; 2]| {
        table.row(work, [duration(ours), duration(theirs), format!("{:.2}x", theirs / ours)]);
    };

    let (mut shorter, mut changed) = (twitter.clone(), twitter.clone());
    shorter["statuses"].as_array_mut().unwrap().remove(0);
    changed["statuses"][50]["user"]["followers_count"] = json!(-1);
    let mut all_changed = twitter.clone();
    for status in all_changed["statuses"].as_array_mut().unwrap() {
        status["retweet_count"] = json!(-1);
    }
    for (work, new) in [
        ("without `statuses[0]`", shorter),
        ("with one value changed", changed),
        ("with every status changed", all_changed),
    ] {
        let (ours, theirs) =
            (Patch::diff(&twitter, &new).unwrap(), json_patch::diff(&twitter, &new));
        assert_eq!(ours.apply_to_copy(&twitter).unwrap(), new);
        let times = race([
            Contender::new(|| Patch::diff(&twitter, &new)),
            Contender::new(|| json_patch::diff(&twitter, &new)),
        ]);
        row(&format!("Diff {work} (operations: {} against {})", ours.len(), theirs.len()), times);
    }
    let [ours, theirs] = apply(&twitter);
    row("Apply 1,000 mixed operations", [ours, theirs]);
    headline("Apply 1,000 mixed operations", "json-patch", theirs / ours);
    row("Merge into `search_metadata`", merge(&twitter));

    let nodes = Query::parse("$..*").unwrap().nodes(&twitter).unwrap();
    let texts: Vec<String> =
        nodes.into_iter().map(|node| Pointer::from(node.path()).to_string()).collect();
    row("Parse the pointer of every node", parse(&texts));
    row("Resolve the pointer of every node", resolve(&texts, &twitter));
    table
}

fn apply(twitter: &Value) -> [f64; 2] {
    let for_status = |index: usize| {
        let at = |rest: &str| format!("/statuses/{index}/{rest}");
        [
            json!({"op": "test", "path": at("id"), "value": twitter["statuses"][index]["id"]}),
            json!({"op": "replace", "path": at("retweet_count"), "value": 7}),
            json!({"op": "add", "path": at("review"), "value": {"by": "ada", "scores": [1, 2]}}),
            json!({"op": "add", "path": at("entities/hashtags/0"), "value": "first"}),
            json!({"op": "remove", "path": at("source")}),
            json!({"op": "copy", "from": at("metadata"), "path": at("user/metadata")}),
            json!({"op": "move", "from": at("user/name"), "path": at("author")}),
            json!({"op": "replace", "path": at("user/description"), "value": "withheld"}),
            json!({"op": "move", "from": at("lang"), "path": at("language")}),
            json!({"op": "remove", "path": at("user/entities")}),
        ]
    };
    let operations: Value = (0..100).flat_map(for_status).collect();
    let ours: Patch = serde_json::from_value(operations.clone()).unwrap();
    let theirs: json_patch::Patch = serde_json::from_value(operations).unwrap();
    in_place(
        twitter,
        |document| ours.apply(document).unwrap(),
        |document| json_patch::patch(document, &theirs).unwrap(),
    )
}

fn merge(twitter: &Value) -> [f64; 2] {
    let changes = json!({"search_metadata": {"count": 5, "query": null, "page": {"next": 2}}});
    let ours = MergePatch::new(changes.clone());
    let small = json!({"search_metadata": twitter["search_metadata"]});
    in_place(
        &small,
        |document| ours.apply(document).unwrap(),
        |document| json_patch::merge(document, &changes),
    )
}

fn in_place(document: &Value, ours: impl Fn(&mut Value), theirs: impl Fn(&mut Value)) -> [f64; 2] {
    let (mut left, mut right) = (document.clone(), document.clone());
    ours(&mut left);
    theirs(&mut right);
    assert_eq!(left, right);
    race([
        Contender::with_input(|| document.clone(), ours),
        Contender::with_input(|| document.clone(), theirs),
    ])
}

fn parse(texts: &[String]) -> [f64; 2] {
    race([
        Contender::new(|| {
            texts.iter().for_each(|text| _ = black_box(Pointer::parse(text).unwrap()))
        }),
        Contender::new(|| {
            texts.iter().for_each(|text| _ = black_box(jsonptr::Pointer::parse(text).unwrap()))
        }),
    ])
}

fn resolve(texts: &[String], document: &Value) -> [f64; 2] {
    let ours: Vec<_> = texts.iter().map(|text| Pointer::parse(text).unwrap()).collect();
    let theirs: Vec<_> = texts.iter().map(|text| jsonptr::Pointer::parse(text).unwrap()).collect();
    for (ours, theirs) in ours.iter().zip(&theirs) {
        assert!(std::ptr::eq(ours.resolve(document).unwrap(), theirs.resolve(document).unwrap()));
    }
    race([
        Contender::new(|| ours.iter().for_each(|at| _ = black_box(at.resolve(document).unwrap()))),
        Contender::new(|| {
            theirs.iter().for_each(|at| _ = black_box(at.resolve(document).unwrap()))
        }),
    ])
}
