//! What running json-patch-tests on TOML takes.

use serde_json::Value;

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
