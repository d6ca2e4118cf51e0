//! The public json-patch-tests.

use serde_json::Value;

use crate::data;

/// The cases that are not disabled, if the suite is there.
pub fn cases() -> Option<Vec<Value>> {
    let mut cases: Vec<Value> = Vec::new();
    for file in ["json-patch-tests/tests.json", "json-patch-tests/spec_tests.json"] {
        cases.append(&mut data::read(&data::public("json-patch-tests", file)?));
    }
    cases.retain(|case| case["disabled"] != true);
    Some(cases)
}

/// The same patch, for the member `v`: TOML has no other way to hold an array or a scalar.
pub fn below_v(patch: &Value) -> Value {
    let mut patch = patch.clone();
    for operation in patch.as_array_mut().into_iter().flatten() {
        for field in ["path", "from"] {
            if let Some(Value::String(pointer)) = operation.get_mut(field) {
                pointer.insert_str(0, "/v");
            }
        }
    }
    patch
}
