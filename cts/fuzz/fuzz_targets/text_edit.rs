//! Input: a text, which may have comments, NUL, a patch or a target to diff against. Patching the text
//! and then parsing it equals parsing and then patching.
#![no_main]

use jp_patch::{Limits, Patch};
use jp_text::{Document, Parser};
use jp_value::{equal, to_value};

fn parse(text: &str) -> Result<Document<'_>, jp_text::Error> {
    Parser::new().allow_comments(true).into_document(text)
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((text, second)) = input.split_once('\0') else { return };
    let (Ok(document), Ok(second)) = (parse(text), parse(second)) else { return };
    let (Ok(value), Ok(second)) = (to_value(document.root(), 100), to_value(second.root(), 100))
    else {
        return;
    };
    let patch = Patch::from_json(&second).or_else(|_| Patch::diff(&value, &second)).unwrap();
    let patch = patch.with_limits(Limits::default().max_copied_nodes(2_000));
    match (document.patched(&patch), patch.apply_to_copy(&value)) {
        (Ok(patched), Ok(expected)) => {
            assert!(equal(parse(&patched).unwrap().root(), &expected), "{patched}");
            assert!(!patch.is_empty() || patched == text);
            assert!(
                Document::parse(text).is_err() || Document::parse(&patched).is_ok(),
                "{patched}"
            );
        }
        (Err(_), Err(_)) => {}
        // A shadowed copy of a name makes the text larger than its value.
        (Err(error), Ok(_)) => assert!(error.to_string().contains("limit"), "{error}"),
        (Ok(patched), Err(error)) => panic!("{error}, but the text became {patched}"),
    }
});
