//! The public json-patch-tests.

use jp_patch::{Error, Patch};
use serde_json::Value;

use crate::data;
use crate::report::Report;

/// Has `apply` make each case's document and patch into a new document, an error, or nothing if
/// `format` cannot hold them. Returns how many cases ran, if the suite is there.
pub fn run(
    format: &str,
    apply: impl Fn(&Value, &Value) -> Option<Result<Value, Error>>,
) -> Option<usize> {
    let mut report = Report::default();
    for file in ["json-patch-tests/tests.json", "json-patch-tests/spec_tests.json"] {
        let cases: Vec<Value> = data::read(&data::public("json-patch-tests", file)?);
        for case in cases.iter().filter(|case| case["disabled"] != true) {
            let verdict = match (apply(&case["doc"], &case["patch"]), case.get("expected")) {
                (None, _) => continue,
                (Some(Ok(new)), Some(expected)) if jp_value::equal(&new, expected) => Ok(()),
                (Some(Err(_)), None) => Ok(()),
                (outcome, _) => Err(format!("{outcome:?}")),
            };
            report.record(&case.to_string(), verdict);
        }
    }
    Some(report.finish(&format!("json-patch-tests on {format}")))
}

/// The same patch, for the member `v`: TOML has no other way to hold an array or a scalar.
///
/// # Errors
///
/// If it is malformed as it stands.
pub fn below_v(patch: &Value) -> Result<Patch, Error> {
    Patch::from_json(patch)?;
    let mut patch = patch.clone();
    for operation in patch.as_array_mut().into_iter().flatten() {
        for field in ["path", "from"] {
            if let Some(Value::String(pointer)) = operation.get_mut(field) {
                pointer.insert_str(0, "/v");
            }
        }
    }
    Patch::from_json(&patch)
}
