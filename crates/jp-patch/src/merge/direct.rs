//! Merging straight into a `serde_json::Value`.
//!
//! A merge is all or nothing because it goes through a patch. Where nothing can fail, that would be
//! most of its cost.

use std::mem;

use jp_value::{JsonLike, NodeMut, View, discard, to_value};
use serde_json::{Map, Value};

use crate::{Payload, PayloadNode};

/// It recurses, so it is for patches of up to this many levels.
const MAX_DEPTH: usize = 32;

/// It removes members one by one, each of which may shift all others.
const MAX_NULLS: usize = 64;

/// Whether [`merge`] takes this patch, which it then cannot fail on.
pub(super) fn takes(patch: &Payload) -> bool {
    fn fits(node: PayloadNode<'_>, nulls: &mut usize) -> bool {
        match node.view() {
            View::Number(number) => number.to_f64().is_finite(),
            View::Array(mut elements) => elements.all(|element| fits(element, &mut 0)),
            View::Object(mut members) => members.all(|(_, value)| fits(value, nulls)),
            View::Null => {
                *nulls += 1;
                *nulls <= MAX_NULLS
            }
            View::Bool(_) | View::String(_) => true,
        }
    }
    patch.depth() <= MAX_DEPTH && fits(patch.root(), &mut 0)
}

/// RFC 7396 section 2.
pub(super) fn merge(mut target: &mut Value, patch: PayloadNode<'_>) {
    let Some(changes) = patch.members().filter(|_| target.is_object()) else {
        return discard(mem::replace(target, new_value(patch)));
    };
    for (name, change) in changes {
        if let View::Null = change.view() {
            target.remove_member(name).into_iter().for_each(|(_, old)| discard(old));
        } else if let Some(old) = target.into_member(name) {
            merge(old, change);
        } else {
            target.set_member(name, new_value(change));
        }
    }
}

/// What a patch makes of a target that is not an object.
fn new_value(patch: PayloadNode<'_>) -> Value {
    match patch.view() {
        View::Null => Value::Null,
        View::Bool(value) => Value::Bool(value),
        View::Number(number) => number.to_json().into(),
        View::String(text) => Value::String(text.into_owned()),
        View::Array(_) => to_value(patch, MAX_DEPTH).unwrap_or_default(),
        View::Object(changes) => {
            let mut members = Map::new();
            for (name, change) in changes.filter(|(_, change)| !matches!(change.view(), View::Null))
            {
                members.insert(name.to_owned(), new_value(change));
            }
            Value::Object(members)
        }
    }
}
