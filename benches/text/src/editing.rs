//! From a text and a patch to the new text, at two sizes.

use std::hint::black_box;

use harness::{Contender, Table, duration, race};
use jp_patch::{Patch, Query};
use jp_text::{Document, Node};
use serde_json::Value;

use crate::times;

type Derive = fn(&Query, Node<'_>) -> Patch;

pub fn run() {
    let headings = ["Edit", "Operations", "jp", "Through a Value", "jp on 10 times as much"];
    let mut table = Table::new("Text to edited text, on citm_catalog.json", &headings);
    let set: Derive = |query, root| Patch::set_all(query, root, 0).unwrap();
    let remove: Derive = |query, root| Patch::remove_all(query, root).unwrap();
    let edits = [
        ("set one", "$[*].performances[100].eventId", set),
        ("set many", "$..areaId", set),
        ("remove many", "$..blockIds", remove),
    ];
    let one = harness::document("citm_catalog.json");
    let texts = [1, 10].map(|copies| format!("[{}]", vec![one.as_str(); copies].join(",")));
    for (name, query, derive) in edits {
        let query = Query::parse(query).unwrap();
        let patches =
            texts.each_ref().map(|text| derive(&query, Document::parse(text).unwrap().root()));
        let in_text = |size: usize| {
            Document::parse(black_box(&texts[size])).unwrap().patched(&patches[size]).unwrap()
        };
        let in_tree = || {
            let mut tree: Value = black_box(&texts[0]).parse().unwrap();
            patches[0].apply(&mut tree).unwrap();
            serde_json::to_string_pretty(&tree).unwrap()
        };
        assert!(in_text(0).parse::<Value>().unwrap() == in_tree().parse::<Value>().unwrap());
        let [small, tree, large] = race([
            Contender::new(|| in_text(0)),
            Contender::new(in_tree),
            Contender::new(|| in_text(1)),
        ]);
        let count = patches[0].len().to_string();
        table.row(name, [count, duration(small), duration(tree), times(large / small)]);
    }
    println!("{table}");
}
