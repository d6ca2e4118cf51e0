//! Copying and dropping whole values without recursion.

use serde_json::{Map, Value};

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
    let mut open = Vec::new();
    let copy = copy_with(&mut open, value, max_depth);
    open.into_iter().map(Open::close).for_each(discard);
    copy
}

fn copy_with<'doc, J: JsonLike<'doc>>(
    open: &mut Vec<Open<'doc, J>>,
    value: J,
    max_depth: usize,
) -> Result<Value, CopyError> {
    let mut finished = begin(open, value)?;
    while let Some(parent) = open.last_mut() {
        if let Some(child) = finished {
            parent.push(child);
        }
        finished = match parent.next() {
            Some(_) if open.len() > max_depth => return Err(CopyError::DepthLimit(max_depth)),
            Some(child) => begin(open, child)?,
            None => open.pop().map(Open::close),
        };
    }
    Ok(finished.unwrap_or_default())
}

/// Copies a scalar, or opens a container.
fn begin<'doc, J: JsonLike<'doc>>(
    open: &mut Vec<Open<'doc, J>>,
    value: J,
) -> Result<Option<Value>, CopyError> {
    Ok(match value.view() {
        View::Null => Some(Value::Null),
        View::Bool(value) => Some(Value::Bool(value)),
        View::Number(number) => match number.to_json() {
            Some(number) => Some(Value::Number(number)),
            None => return Err(CopyError::NumberOutOfRange(number.to_string())),
        },
        View::String(text) => Some(Value::String(text.into_owned())),
        View::Array(rest) => {
            open.push(Open::Array { copy: Vec::with_capacity(rest.size_hint().0), rest });
            None
        }
        View::Object(rest) => {
            open.push(Open::Object { copy: Map::new(), name: String::new(), rest });
            None
        }
    })
}

/// A container that is partly copied.
enum Open<'doc, J: JsonLike<'doc>> {
    Array { copy: Vec<Value>, rest: J::Elements },
    Object { copy: Map<String, Value>, name: String, rest: J::Members },
}

impl<'doc, J: JsonLike<'doc>> Open<'doc, J> {
    fn next(&mut self) -> Option<J> {
        match self {
            Self::Array { rest, .. } => rest.next(),
            Self::Object { name, rest, .. } => rest.next().map(|(next_name, value)| {
                *name = next_name.into().into_owned();
                value
            }),
        }
    }

    fn push(&mut self, child: Value) {
        match self {
            Self::Array { copy, .. } => copy.push(child),
            Self::Object { copy, name, .. } => {
                if let Some(shadowed) = copy.insert(std::mem::take(name), child) {
                    discard(shadowed);
                }
            }
        }
    }

    fn close(self) -> Value {
        match self {
            Self::Array { copy, .. } => Value::Array(copy),
            Self::Object { copy, .. } => Value::Object(copy),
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
