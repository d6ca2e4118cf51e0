//! Pointers print as they were parsed, resolve as `serde_json` does, and find what they assigned.
#![no_main]

use jp_pointer::{Pointer, RelativePointer};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let original = json!({"a": [1, {"": [2], "~/": 3}], "0": {"-": null}});
    let origin = Pointer::parse("/a/1").unwrap();
    match RelativePointer::parse(text) {
        Ok(relative) => {
            assert_eq!(RelativePointer::parse(&relative.to_string()).unwrap(), relative);
            let _ = relative.to_pointer(&origin).map_err(|error| error.to_string());
            let _ = relative.resolve(&origin, &original).map_err(|error| error.to_string());
        }
        Err(error) => assert!(error.offset() <= text.len(), "{error}"),
    }

    let Ok(pointer) = Pointer::parse(text).or_else(|_| Pointer::from_fragment(text)) else {
        return;
    };
    assert_eq!(Pointer::parse(pointer.as_str()).unwrap(), pointer);
    assert_eq!(Pointer::from_fragment(&pointer.to_fragment()).unwrap(), pointer);
    assert_eq!(pointer.resolve(&original).ok(), original.pointer(pointer.as_str()));

    let mut document = original.clone();
    match pointer.assign_creating(&mut document, json!("new")) {
        Ok(_) if pointer.as_str().contains("/-") => assert_ne!(document, original),
        Ok(_) => assert_eq!(pointer.resolve(&document).unwrap(), "new"),
        Err(error) => assert_eq!(document, original, "{error}"),
    }
    jp_value::discard(document);
});
