//! Input: a document, NUL, a patch. A patch fails without a trace or can be undone. Read as a second
//! document, it is what a diff and a merge diff lead to.
#![no_main]

use jp_patch::{Environment, ExtendedPatch, Limits, MergePatch, Patch};
use jp_value::equal;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((document, second)) = input.split_once('\0') else { return };
    let (Ok(original), Ok(second)) = (document.parse::<Value>(), second.parse::<Value>()) else {
        return;
    };
    assert!(equal(
        &Patch::diff(&original, &second).unwrap().apply_to_copy(&original).unwrap(),
        &second
    ));
    if let Ok(merge) = MergePatch::diff(&original, &second) {
        assert!(equal(&merge.apply_to_copy(&original).unwrap(), &second));
    }
    let merge = MergePatch::new(second.clone());
    let merged = merge.to_patch(&original).unwrap().apply_to_copy(&original).unwrap();
    assert!(equal(&merge.apply_to_copy(&original).unwrap(), &merged));

    let limits = Limits::default().max_copied_nodes(2_000);
    if let Ok(patch) = Patch::from_json(&second) {
        let mut document = original.clone();
        match patch.with_limits(limits).apply_and_invert(&mut document) {
            Ok(inverse) => assert!(equal(&inverse.apply_to_copy(&document).unwrap(), &original)),
            Err(error) => assert_eq!(document.to_string(), original.to_string(), "{error}"),
        }
    }
    let environment =
        Environment::builder().limits(jp_eval::Limits::default().max_steps(2_000)).build();
    if let Ok(extended) = ExtendedPatch::from_json(&second, &environment) {
        let mut document = original.clone();
        let extended = extended.with_limits(limits);
        match extended.apply(&mut document) {
            Ok(applied) => {
                for patch in [applied, extended.expand(&original).unwrap()] {
                    assert!(equal(&patch.apply_to_copy(&original).unwrap(), &document));
                }
            }
            Err(error) => assert_eq!(document.to_string(), original.to_string(), "{error}"),
        }
    }
});
