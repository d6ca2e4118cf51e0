//! Copying and dropping whole values without recursion.

use std::borrow::Cow;

use serde_json::{Map, Value};

use crate::fold::{Object, fold};
use crate::{JsonLike, View};

/// How many levels of a document jp enters unless it is told otherwise.
pub const DEFAULT_MAX_DEPTH: usize = 1024;

/// Why a value could not be copied.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CopyError {
    /// A node lies more levels down than this.
    #[error("the value is nested deeper than the depth limit of {0}")]
    DepthLimit(usize),
    /// The number with this spelling is beyond `f64`, and `serde_json/arbitrary_precision` is off.
    #[error("the number {0} is out of range for a 64-bit float")]
    NumberOutOfRange(String),
}

/// Copies any value into a `serde_json::Value`. Unlike `Value::clone`, it does not recurse.
///
/// # Errors
///
/// If a node lies more than `max_depth` levels below `value`, or a number does not fit.
pub fn to_value<'doc, J: JsonLike<'doc>>(value: J, max_depth: usize) -> Result<Value, CopyError> {
    let check =
        |depth| if depth > max_depth { Err(CopyError::DepthLimit(max_depth)) } else { Ok(()) };
    let mut open = Vec::new();
    let copy = fold(
        &mut open,
        value,
        check,
        #[inline(always)]
        |_, level| json(level),
    );
    open.into_iter().flat_map(|unfinished| json(unfinished.close().1)).for_each(discard);
    copy
}

#[inline(always)]
fn json(level: View<'_, Vec<Value>, Map<String, Value>>) -> Result<Value, CopyError> {
    Ok(match level {
        View::Null => Value::Null,
        View::Bool(value) => Value::Bool(value),
        View::Number(number) => Value::Number(
            number.to_json().ok_or_else(|| CopyError::NumberOutOfRange(number.to_string()))?,
        ),
        View::String(text) => Value::String(text.into_owned()),
        View::Array(elements) => Value::Array(elements),
        View::Object(members) => Value::Object(members),
    })
}

impl<'doc, Name: Into<Cow<'doc, str>>> Object<Name, Value> for Map<String, Value> {
    #[inline]
    fn add(&mut self, name: Name, value: Value) {
        if let Some(shadowed) = self.insert(name.into().into_owned(), value) {
            discard(shadowed);
        }
    }
}

/// Drops a value of any depth. The ordinary drop recurses, and overflows the stack on one that is
/// some tens of thousands of levels deep.
#[inline]
pub fn discard(value: Value) {
    if value.is_array() || value.is_object() {
        discard_container(value);
    }
}

fn discard_container(mut value: Value) {
    let mut pending = Vec::new();
    loop {
        let mut put_off = |child: &mut Value| {
            if (&*child).has_children() {
                pending.push(child.take());
            }
        };
        match &mut value {
            Value::Array(elements) => elements.iter_mut().for_each(&mut put_off),
            Value::Object(members) => members.values_mut().for_each(&mut put_off),
            _ => {}
        }
        let Some(next) = pending.pop() else { return };
        value = next;
    }
}
