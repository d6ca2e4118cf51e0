//! YAML text through the crate's front door.

mod aliases;
mod layout;
mod limits;
mod reading;
#[cfg(feature = "query")]
mod redaction;

use jp_yaml::{Document, Patch};
use test_support::patches::from_shorthand;

/// A patch from the operations of a YAML text, whose values so have a spelling.
fn spelled(operations: &str) -> Patch {
    Patch::from_json(Document::parse(operations).unwrap().root()).unwrap()
}

fn patch(operations: &str) -> Patch {
    from_shorthand(operations).parse().unwrap()
}

#[track_caller]
fn edits(before: &str, operations: &str, after: &str) {
    assert_eq!(Document::parse(before).unwrap().patched(&patch(operations)).unwrap(), after);
}
