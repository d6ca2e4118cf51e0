//! YAML text through the crate's front door.

mod aliases;
mod layout;
mod limits;
mod reading;
#[cfg(feature = "query")]
mod redaction;

use jp_yaml::{Document, Patch};

/// A patch from the operations of a YAML text, whose values so have a spelling.
fn spelled(operations: &str) -> Patch {
    Patch::from_json(Document::parse(operations).unwrap().root()).unwrap()
}

/// A patch from lines such as `add /a [1]`, `remove /a` and `move /a /b`.
fn patch(operations: &str) -> Patch {
    let builder = operations.lines().fold(Patch::builder(), |builder, line| {
        let mut words = line.splitn(3, ' ');
        let [op, path, rest] = [(); 3].map(|()| words.next().unwrap_or_default());
        let value = || rest.parse::<jp_yaml::serde_json::Value>().unwrap();
        match op {
            "add" => builder.add(path, value()),
            "replace" => builder.replace(path, value()),
            "move" => builder.move_value(path, rest),
            "copy" => builder.copy(path, rest),
            _ => builder.remove(path),
        }
    });
    builder.build().unwrap()
}

#[track_caller]
fn edits(before: &str, operations: &str, after: &str) {
    assert_eq!(Document::parse(before).unwrap().patched(&patch(operations)).unwrap(), after);
}
