//! The ways round the draft and round one scan for each document give what those do.

use jp_text::patch::Payload;
use jp_text::{Input, Parser, Patch, Query, Rewrite};
use serde_json::json;
use test_support::random::{document, for_seeds, pick, scalar};

use crate::generate::{Speller, damage};

const QUERIES: [&str; 12] = [
    "$.a",
    "$.*",
    "$..a",
    "$..*",
    "$..a[0]",
    "$.a.*",
    "$.*.*",
    "$[*].a.b",
    "$..[0,2]",
    "$..[?@ > 0]",
    "$[1:]",
    "$",
];

/// Only the draft knows `test`, so a patch that starts with one takes no shortcut.
fn drafted(document: &jp_text::Document<'_>, patch: &Patch) -> Option<String> {
    let mut tested = Patch::builder().test("", Payload::copy_of(document.root())).build().unwrap();
    tested.extend(patch.clone());
    document.patched(&tested).ok()
}

#[test]
fn spliced_edits_are_those_of_the_draft() {
    let (mut all, mut rewritten) = (0, 0);
    for_seeds(1500, |rng| {
        let (comments, repeats, value) = (rng.u8(..6) == 0, rng.u8(..4) == 0, document(rng, 3));
        let text = Speller { rng, comments, repeats }.spell(&value);
        let document = Parser::new().allow_comments(true).into_document(&text).unwrap();
        let (query, new) = (Query::parse(pick(rng, &QUERIES)).unwrap(), Payload::from(scalar(rng)));
        let (rewrite, patch) = if rng.bool() {
            (Rewrite::removing(&query), Patch::remove_all(&query, document.root()))
        } else {
            (Rewrite::setting(&query, &new), Patch::set_all(&query, document.root(), new))
        };
        let expected = patch.as_ref().ok().and_then(|patch| drafted(&document, patch));
        assert_eq!(
            patch.as_ref().ok().and_then(|it| document.patched(it).ok()),
            expected,
            "{query} on {text}"
        );

        let (fresh, mut output) = (Parser::new().allow_comments(true).into_document(&text), vec![]);
        // It also has to decline wherever a shadowed copy holds a match.
        let expected = patch.ok().and_then(|patch| document.redacted(&patch, &query).ok());
        let count = rewrite.unwrap().write(&fresh.unwrap(), &mut output);
        assert_eq!(output, count.and(expected).unwrap_or_default().as_bytes(), "{query} on {text}");
        (all, rewritten) = (all + 1, rewritten + usize::from(count > Some(0)));
    });
    assert!(rewritten * 5 > all, "only {rewritten} of {all}");
}

#[test]
fn operations_that_shift_each_other_are_those_of_the_draft() {
    let text = r#"{"a": [0, [1, 2], 3], "b": {"~/": 4, "c": [5]}}"#;
    let paths = [
        "/a", "/a/0", "/a/1", "/a/2", "/a/0/0", "/a/1/1", "/a/01", "/a/+1", "/b/~0~1", "/b/c/0", "",
    ];
    for_seeds(1500, |rng| {
        let operations = (0..rng.usize(1..4)).map(|_| {
            json!({"op": pick(rng, &["remove", "replace"]), "path": pick(rng, &paths), "value": rng.u8(..)})
        });
        let patch = Patch::from_json(&operations.collect::<serde_json::Value>()).unwrap();
        let document = jp_text::Document::parse(text).unwrap();
        assert_eq!(document.patched(&patch).ok(), drafted(&document, &patch), "{patch}");
    });
}

#[test]
fn many_documents_at_once_are_those_read_one_by_one() {
    let mut read = 0;
    for_seeds(300, |rng| {
        let mut text = Vec::new();
        for _ in 0..rng.usize(1..60) {
            let value = if rng.u8(..40) == 0 { scalar(rng) } else { json!([document(rng, 2)]) };
            text.extend(Speller { rng, comments: false, repeats: false }.spell(&value).bytes());
            text.extend(
                if rng.u8(..40) == 0 { pick(rng, &[",", ":", ",,", "]"]) } else { "" }.bytes(),
            );
        }
        if rng.bool() {
            damage(rng, &mut text);
        }
        let (mut many, mut single, mut rest) = (Parser::new(), Parser::new(), &text[..]);
        for (blanks, found) in many.parse_many(&text) {
            let expected = single.parse_next(rest, Input::Partial).unwrap().unwrap();
            assert_eq!(format!("{blanks}{}", found.text()), expected.text());
            assert_eq!(found.root().to_string(), expected.root().to_string());
            assert!(jp_value::equal(found.root(), expected.root()));
            (rest, read) = (&rest[expected.text().len()..], read + 1);
        }
    });
    assert!(read > 1000 || jp_text::Scanner::detect() == jp_text::Scanner::PORTABLE, "{read}");
}
