//! A check of what the other crates assume of a [`JsonLike`], for implementors' tests.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;

use serde_json::{Map, Value};

use crate::{JsonLike, Kind, View};

/// A way in which an implementation breaks its trait's contract, and the node that shows it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at {pointer:?}: {problem}")]
pub struct ContractError {
    pointer: String,
    problem: String,
}

/// Checks that `document` reads as `expected`, and that at each of its nodes every method of
/// [`JsonLike`] agrees with [`view`](JsonLike::view).
///
/// ```
/// let order = serde_json::json!({"id": 7, "lines": [{"sku": "A-1"}, null]});
/// jp_value::check_contract(&order, &order)?;
/// # Ok::<(), jp_value::ContractError>(())
/// ```
///
/// # Errors
///
/// The first disagreement, with the JSON Pointer of its node.
pub fn check_contract<'doc, J: JsonLike<'doc>>(
    document: J,
    expected: &Value,
) -> Result<(), ContractError> {
    let mut pending = vec![(String::new(), document, expected)];
    let mut identities = HashSet::new();
    while let Some((pointer, node, expected)) = pending.pop() {
        if node.identity() != 0 && !identities.insert(node.identity()) {
            return Err(ContractError {
                pointer,
                problem: "another node has this identity()".into(),
            });
        }
        match check_node(node, expected) {
            Ok(children) => {
                pending.extend(children.into_iter().rev().map(|(token, child, expected)| {
                    let token = token.replace('~', "~0").replace('/', "~1");
                    (format!("{pointer}/{token}"), child, expected)
                }));
            }
            Err(problem) => return Err(ContractError { pointer, problem }),
        }
    }
    Ok(())
}

/// Each child's name or index, its handle, and the value that it should have.
type Children<'a, J> = Vec<(String, J, &'a Value)>;

fn check_node<'doc, J: JsonLike<'doc>>(
    node: J,
    expected: &Value,
) -> Result<Children<'_, J>, String> {
    let kind = expected.kind();
    agree("kind()", &node.kind(), &kind)?;
    agree("as_bool()", &node.as_bool(), &expected.as_bool())?;
    agree("as_number()", &node.as_number(), &JsonLike::as_number(expected))?;
    agree("as_string()", &node.as_string(), &expected.as_string())?;
    agree("elements().is_some()", &node.elements().is_some(), &(kind == Kind::Array))?;
    agree("members().is_some()", &node.members().is_some(), &(kind == Kind::Object))?;
    if kind != Kind::Array {
        agree("element(0).is_some()", &node.element(0).is_some(), &false)?;
    }
    if kind != Kind::Object {
        agree("member(\"0\").is_some()", &node.member("0").is_some(), &false)?;
    }
    match (node.view(), expected) {
        (View::Array(elements), Value::Array(expected)) => check_array(node, elements, expected),
        (View::Object(members), Value::Object(expected)) => check_object(node, members, expected),
        _ => {
            agree("view()", &outline(node), &outline(expected))?;
            agree("child_count()", &node.child_count(), &0)?;
            Ok(Vec::new())
        }
    }
}

fn check_array<'doc, 'a, J: JsonLike<'doc>>(
    array: J,
    elements: J::Elements,
    expected: &'a [Value],
) -> Result<Children<'a, J>, String> {
    let elements = collect(elements)?;
    let length = expected.len();
    agree("the number of elements in view()", &elements.len(), &length)?;
    agree("child_count()", &array.child_count(), &length)?;
    let outlines: Vec<String> = elements.iter().copied().map(outline).collect();
    let listed: Vec<String> = array.elements().into_iter().flatten().map(outline).collect();
    agree("elements()", &listed, &outlines)?;
    for index in (0..=length).chain([usize::MAX]) {
        let found = array.element(index).map(outline);
        agree(&format!("element({index})"), &found.as_ref(), &outlines.get(index))?;
    }
    let children = elements.into_iter().zip(expected).enumerate();
    Ok(children.map(|(index, (child, expected))| (index.to_string(), child, expected)).collect())
}

fn check_object<'doc, 'a, J: JsonLike<'doc>>(
    object: J,
    members: J::Members,
    expected: &'a Map<String, Value>,
) -> Result<Children<'a, J>, String> {
    let describe =
        |(name, value): (J::Name, J)| -> (Cow<'doc, str>, String) { (name.into(), outline(value)) };
    let members = collect(members)?;
    agree("child_count()", &object.child_count(), &members.len())?;
    let listed: Vec<_> = object.members().into_iter().flatten().map(describe).collect();
    agree("members()", &listed, &members.iter().cloned().map(describe).collect())?;

    let mut live = BTreeMap::<String, J>::new();
    for (name, value) in members {
        let name = name.into();
        if live.insert(name.to_string(), value).is_some() && !J::MAY_REPEAT_NAMES {
            return Err(format!("the name {name:?} repeats, but MAY_REPEAT_NAMES is false"));
        }
    }
    let mut names: Vec<&String> = expected.keys().collect();
    names.sort();
    agree("the names in view()", &live.keys().collect(), &names)?;
    for (name, &value) in &live {
        let wanted = Some((name.into(), outline(value)));
        agree(&format!("member({name:?})"), &object.member(name).map(describe), &wanted)?;
    }
    let absent = "z".repeat(live.keys().map(String::len).max().unwrap_or(0) + 1);
    agree(&format!("member({absent:?})"), &object.member(&absent).map(describe), &None)?;
    let children = live.into_iter().map(|(name, child)| {
        let expected = &expected[&name];
        (name, child, expected)
    });
    Ok(children.collect())
}

/// Drains an iterator, holding it to its `size_hint`.
fn collect<T>(children: impl Iterator<Item = T>) -> Result<Vec<T>, String> {
    let (least, most) = children.size_hint();
    let children: Vec<T> = children.collect();
    let count = children.len();
    if count < least || most.is_some_and(|most| count > most) {
        return Err(format!("size_hint() gives ({least}, {most:?}) for {count} children"));
    }
    Ok(children)
}

/// A scalar's value, or a container's type and size.
fn outline<'doc>(node: impl JsonLike<'doc>) -> String {
    match node.view() {
        View::Null => "null".to_owned(),
        View::Bool(value) => value.to_string(),
        View::Number(number) => (number.to_f64() + 0.0).to_string(),
        View::String(text) => format!("{text:?}"),
        View::Array(elements) => format!("an array of {}", elements.count()),
        View::Object(members) => format!("an object of {}", members.count()),
    }
}

fn agree<T: PartialEq + Debug>(call: &str, found: &T, expected: &T) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    Err(format!("{call} gives {found:?}, where {expected:?} is expected"))
}
