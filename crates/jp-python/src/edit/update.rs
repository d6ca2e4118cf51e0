//! Showing a value to the function of an `update`, and reading its answer.

use std::borrow::Cow;

use foldhash::HashMap;
use jp_patch::Change;
use pyo3::prelude::*;
use pyo3::types::PyFloat;
use serde_json::Value;

use crate::convert::{Made, fold, plain};
use crate::error::{Raised, Result};
use crate::function::nothing;
use crate::object::Reader;

type Verdict = std::result::Result<Change, Box<dyn std::error::Error + Send + Sync>>;

pub(super) fn deciding(
    function: Py<PyAny>,
    changes: &Reader,
) -> impl Fn(&Value) -> Verdict + Send + Sync + use<> {
    let (purpose, reach) = (changes.purpose, changes.reach());
    move |old| {
        Python::attach(|py| {
            Reader::with_running(py, |running| {
                // Inside a string, a stand-in of the running reader would never be restored.
                let own = (running.purpose != purpose).then(|| Reader::new(py, purpose, reach));
                let reader = own.as_deref().unwrap_or(running);
                reader.extend(reach);
                py.check_signals()?;
                decide(function.bind(py), old, reader)
            })
        })
        .map_err(|raised| raised.0.into())
    }
}

fn decide(function: &Bound<'_, PyAny>, old: &Value, reader: &Reader) -> Result<Change> {
    let py = function.py();
    // A `float` that comes back as the same object gets the digits that it could not hold.
    let mut floats = HashMap::default();
    let argument = fold(
        old,
        |_| true,
        |node, made| {
            let object = plain(node, made, reader)?;
            if object.bind(py).is_exact_instance_of::<PyFloat>() {
                floats.insert(reader.root(object.bind(py)).address(), node);
            }
            Ok(object)
        },
    )?;
    let result = function.call1((&argument,))?;
    if result.is(nothing(py)?) {
        return Ok(Change::Delete);
    }
    let new = fold(
        reader.root(&result),
        |_| true,
        |node, made| {
            Ok(match made {
                Made::Elements(elements) => Value::Array(elements),
                Made::Members(members) => {
                    members.into_iter().map(|(name, value)| (Cow::from(name), value)).collect()
                }
                Made::Nothing if let Some(&number) = floats.get(&node.address()) => number.clone(),
                Made::Nothing => jp_value::to_value(node, 0).map_err(Raised::from)?,
            })
        },
    )?;
    // What the function hands back untouched keeps its types, or its text.
    Ok(if result.is(&argument) && new == *old { Change::Keep } else { Change::Replace(new) })
}
