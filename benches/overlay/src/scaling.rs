//! What ten times the input costs each everyday edit, from JSON text to JSON text.

use harness::{Contender, Table, duration, race};
use jp_patch::{
    Append, Environment, Error, MergePatch, Overlay, Patch, Payload, Query, Substitution,
};
use jp_text::{Document, Node};
use serde_json::{Value, json};

const SMALL: usize = 10_000;

/// Makes the patch for a document, given its list of records in reverse.
type Derive<'a> = &'a dyn Fn(Node<'_>, &Payload) -> Result<Patch, Error>;

pub fn table() -> Table {
    let mut table = Table::new("Ten times the records", &["Work", "10,000", "100,000", "Growth"]);
    let inputs = [SMALL, SMALL * 10].map(|len| {
        let text = Value::from_iter((0..len).map(record)).to_string();
        (text, Payload::from(Value::from_iter((len / 2..len + len / 2).rev().map(record))))
    });
    let mut row = |name: &str, derive: Derive<'_>| {
        let [small, large] = race(inputs.each_ref().map(|(text, others)| {
            Contender::new(move || {
                let document = Document::parse(text).unwrap();
                let patch = derive(document.root(), others).unwrap();
                assert!(!patch.is_empty());
                document.patched(&patch).unwrap()
            })
        }));
        table.row(name, [duration(small), duration(large), format!("{:.1}x", large / small)]);
    };
    let [tags, names] = ["$[*].tags", "$[*].name"].map(|text| Query::parse(text).unwrap());
    let substitution = Substitution::new(r"item (\d+)", "$1").unwrap();
    let overlay = json!({"overlay": "1.1.0", "info": {"title": "", "version": ""}, "actions": [
        {"target": "$[*]", "update": {"tags": ["b"], "seen": true}},
        {"target": "$[::2]", "remove": true},
    ]});
    let overlay = Overlay::from_json(&overlay, &Environment::default()).unwrap();

    row("Append", &|root, _| Append::new("b").unique(true).to_all(&tags, root));
    row("Rename", &|root, _| Patch::rename_all(&names, root, "title"));
    row("Substitute", &|root, _| Patch::substitute_all(&names, root, &substitution));
    row("Merge by a key", &|root, others| {
        MergePatch::new(others.clone()).with_keys(["name"]).to_patch(root)
    });
    row("Overlay", &|root, _| Ok(overlay.expand(root)?.patch));
    table
}

fn record(id: usize) -> Value {
    json!({"name": format!("item {id}"), "tags": ["a"]})
}
