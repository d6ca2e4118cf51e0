//! RFC 6902 and RFC 7396 as their texts say them, on copies and one step at a time. Shares no code
//! with the libraries, bar equality.

use serde_json::{Map, Value, json};

/// The patched document, or `None` if an operation fails.
pub fn patch(document: &Value, operations: &Value) -> Option<Value> {
    let mut document = document.clone();
    for operation in operations.as_array()? {
        let (path, from) = (operation["path"].as_str()?, operation["from"].as_str());
        let value = operation["value"].clone();
        match operation["op"].as_str()? {
            "add" => add(&mut document, path, value)?,
            "remove" => drop(remove(&mut document, path)?),
            "replace" => *document.pointer_mut(path)? = value,
            "move" if from? == path => drop(document.pointer(path)?),
            "move" if path.starts_with(&format!("{}/", from?)) => return None,
            "move" => {
                remove(&mut document, from?).and_then(|moved| add(&mut document, path, moved))?;
            }
            "copy" => {
                document.pointer(from?).cloned().and_then(|copy| add(&mut document, path, copy))?;
            }
            _ => jp_value::equal(document.pointer(path)?, &value).then_some(())?,
        }
    }
    Some(document)
}

fn split<'a>(document: &'a mut Value, path: &str) -> Option<(&'a mut Value, String)> {
    let (parent, token) = path.rsplit_once('/')?;
    Some((document.pointer_mut(parent)?, token.replace("~1", "/").replace("~0", "~")))
}

fn add(document: &mut Value, path: &str, value: Value) -> Option<()> {
    if path.is_empty() {
        *document = value;
        return Some(());
    }
    match split(document, path)? {
        (Value::Object(members), name) => drop(members.insert(name, value)),
        (Value::Array(elements), token) if token == "-" => elements.push(value),
        (Value::Array(elements), token) => {
            elements.insert(token.parse().ok().filter(|index| *index <= elements.len())?, value);
        }
        _ => return None,
    }
    Some(())
}

fn remove(document: &mut Value, path: &str) -> Option<Value> {
    match split(document, path)? {
        (Value::Object(members), name) => members.remove(&name),
        (Value::Array(elements), token) => {
            Some(elements.remove(token.parse().ok().filter(|index| *index < elements.len())?))
        }
        _ => None,
    }
}

/// The document after a merge patch.
pub fn merge(target: &Value, patch: &Value) -> Value {
    let Value::Object(changes) = patch else { return patch.clone() };
    let mut members = target.as_object().cloned().unwrap_or_default();
    for (name, change) in changes {
        if change.is_null() {
            members.retain(|other, _| other != name);
        } else {
            members.insert(name.clone(), merge(members.get(name).unwrap_or(&json!(null)), change));
        }
    }
    members.into()
}

/// Rebuilds a document from the leaves up. `change` gets each node's pointer and its rebuilt value,
/// and deletes it by returning `None`.
pub fn rebuild(
    value: &Value,
    at: &str,
    change: &mut impl FnMut(&str, Value) -> Option<Value>,
) -> Option<Value> {
    let mut child = |token: &str, value| {
        rebuild(value, &format!("{at}/{}", token.replace('~', "~0").replace('/', "~1")), change)
    };
    let rebuilt = match value {
        Value::Array(elements) => elements
            .iter()
            .enumerate()
            .filter_map(|(index, value)| child(&index.to_string(), value))
            .collect(),
        Value::Object(members) => {
            let members = members
                .iter()
                .filter_map(|(name, value)| Some((name.clone(), child(name, value)?)));
            members.collect::<Map<_, _>>().into()
        }
        scalar => scalar.clone(),
    };
    change(at, rebuilt)
}
