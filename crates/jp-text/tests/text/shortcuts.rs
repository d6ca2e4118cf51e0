//! The ways round the draft and round one scan for each document give what those do.

use fastrand::Rng;
use jp_text::patch::{Append, Payload, Substitution};
use jp_text::{Input, Parser, Patch, Query, Rewrite, Rewritten};
use serde_json::{Value, json};
use test_support::random::{document, for_seeds, name, pick, scalar};

use crate::generate::{Speller, damage, patch};

const QUERIES: [&str; 15] = [
    "$..*.a.a",
    "$..b.a.c",
    "$..[?@[0]]",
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

/// Half of them are on one line, spaced in any way.
fn spelled(rng: &mut Rng, value: &Value) -> String {
    let (comments, repeats) = (rng.u8(..8) == 0, rng.u8(..4) == 0);
    let text = Speller { rng, comments, repeats }.spell(value);
    match rng.u8(..if comments { 1 } else { 4 }) {
        0 => text,
        1 => value.to_string(),
        2 => text.replace(['\n', '\r', '\t'], "").replace(" ,", ","),
        _ => text.chars().filter(|it| !matches!(it, '\n' | '\r') || rng.u8(..30) == 0).collect(),
    }
}

#[test]
fn spliced_edits_are_those_of_the_draft() {
    let mut rewritten = [0; 7];
    let substitution = Substitution::new("a", "\"$0").unwrap();
    for_seeds(8000, |rng| {
        let (value, depth, kind) = (document(rng, 3), rng.usize(..3), rng.usize(..7));
        let (text, new) = (spelled(rng, &value), Payload::from(document(rng, depth)));
        let parse = || Parser::new().allow_comments(true).into_document(&text).unwrap();
        let (document, query) = (parse(), Query::parse(pick(rng, &QUERIES)).unwrap());
        let (root, name) = (document.root(), name(rng));
        let (rewrite, patch) = match kind {
            0 => (Rewrite::removing(&query), Patch::remove_all(&query, root)),
            1 => (Rewrite::setting(&query, &new), Patch::set_all(&query, root, new)),
            2 => (Rewrite::renaming(&query, name), Patch::rename_all(&query, root, name)),
            3 => (Rewrite::appending(&query, &new), Append::new(new).to_all(&query, root)),
            4 => (
                Rewrite::appending_unique(&query, &new),
                Append::new(new).unique(true).to_all(&query, root),
            ),
            5 => (
                Rewrite::substituting(&query, &substitution),
                Patch::substitute_all(&query, root, &substitution),
            ),
            _ => (
                Rewrite::creating(&query, &new).unwrap(),
                Patch::set_all_creating(&query, root, new),
            ),
        };
        let patch = patch.ok();
        let expected = patch.as_ref().and_then(|patch| drafted(&document, patch));
        let spliced = patch.as_ref().and_then(|patch| parse().patched(patch).ok());
        assert_eq!(spliced, expected, "{patch:?} on {text}");

        // It also has to decline wherever a shadowed copy holds a match.
        let redacted = patch.as_ref().and_then(|patch| document.redacted(patch, &query).ok());
        let mut output = Vec::new();
        let outcome = rewrite.write(&parse(), &mut output);
        let output = outcome.map(|_| String::from_utf8(output).unwrap());
        let agrees = output.is_none() || output == expected && output == redacted;
        assert!(agrees, "{rewrite:?} on {text}\ngives {output:?}\nand not {expected:?}");
        let is_patched = outcome.map(|it| it == Rewritten::Patched);
        assert!(
            is_patched.is_none_or(|it| it != patch.unwrap().is_empty()),
            "{rewrite:?} on {text}"
        );
        rewritten[kind] += usize::from(is_patched == Some(true));
    });
    assert!(rewritten.iter().all(|&count| count > 20), "only {rewritten:?}");
}

#[test]
fn spliced_patches_are_those_of_the_draft() {
    for_seeds(3000, |rng| {
        let value = document(rng, 3);
        let (text, patch) = (spelled(rng, &value), patch(rng, &mut value.clone()));
        let document = Parser::new().allow_comments(true).into_document(&text).unwrap();
        assert_eq!(document.patched(&patch).ok(), drafted(&document, &patch), "{patch} on {text}");
    });
}

#[test]
fn operations_that_shift_each_other_are_those_of_the_draft() {
    let text = r#"{"a": [0, [1, 2], 3], "b": {"~/": 4, "c": [5], "e": [], "f": {}}}"#;
    let paths = [
        "/a", "/a/0", "/a/1", "/a/2", "/a/0/0", "/a/1/1", "/a/01", "/a/+1", "/b/~0~1", "/b/c/0",
        "", "/a/-", "/a/3", "/a/4", "/a/0/-", "/b/d", "/b/e", "/b/e/-", "/b/e/0", "/b/f/x",
        "/b/f/y",
    ];
    for_seeds(6000, |rng| {
        let operations = (0..rng.usize(1..4)).map(|_| {
            json!({"op": pick(rng, &["remove", "replace", "add", "add"]), "path": pick(rng, &paths), "value": document(rng, 1)})
        });
        let patch = Patch::from_json(&operations.collect::<Value>()).unwrap();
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
