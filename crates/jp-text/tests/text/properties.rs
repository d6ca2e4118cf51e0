//! What holds for every text, tried on seeded random ones.

use jp_text::{Document, ErrorKind, Input, Patch};
use jp_value::{check_contract, equal};
use serde_json::{Value, json};
use test_support::random::{document, for_seeds};

use crate::generate::{self, Speller};
use crate::{parsers, read, value};

#[test]
fn every_spelling_of_a_value_reads_as_that_value() {
    for_seeds(400, |rng| {
        let (expected, comments) = (generate::value(rng), rng.bool());
        let text = Speller { rng, comments, repeats: true }.spell(&expected);
        let document = read(&text, comments).unwrap();
        check_contract(document.root(), &expected).unwrap();
        assert_eq!(document.root().deserialize::<Value>().unwrap(), expected);
        assert_eq!(value(document.root().source()), expected);
    });
}

#[test]
fn the_compact_form_is_what_serde_json_writes() {
    for_seeds(600, |rng| {
        let (expected, comments) = (generate::value(rng), rng.bool());
        let text = Speller { rng, comments, repeats: false }.spell(&expected);
        let mut compact = Vec::new();
        read(&text, comments).unwrap().root().write_compact(&mut compact);
        assert_eq!(serde_json::from_slice::<Value>(&compact).unwrap(), expected);
        if !text.contains("\\u") {
            assert_eq!(String::from_utf8(compact).unwrap(), expected.to_string());
        }
    });
}

#[test]
fn serde_json_agrees_on_what_is_valid() {
    for_seeds(4000, |rng| {
        let original = json!([document(rng, 2), -10.25, document(rng, 1)]);
        let mut text =
            Speller { rng, comments: false, repeats: true }.spell(&original).into_bytes();
        generate::damage(rng, &mut text);
        match (read(&text, false), serde_json::from_slice::<Value>(&text)) {
            (Ok(ours), Ok(theirs)) => assert!(equal(ours.root(), &theirs), "{ours:?}"),
            (Err(_), Err(_)) => {}
            (Ok(_), Err(error)) if error.to_string().starts_with("number out of range") => {}
            (ours, theirs) => panic!("{ours:?} against {theirs:?} on {}", text.escape_ascii()),
        }
    });
}

#[test]
fn the_scanners_agree_on_damaged_text_with_comments() {
    for_seeds(1500, |rng| {
        let original = json!([document(rng, 2)]);
        let mut text = Speller { rng, comments: true, repeats: true }.spell(&original).into_bytes();
        generate::damage(rng, &mut text);
        if let Ok(document) = read(&text, true) {
            assert!(equal(
                Document::parse(&document.root().to_string()).unwrap().root(),
                document.root()
            ));
        }
    });
}

#[test]
fn a_stream_gives_the_same_documents_wherever_it_is_cut() {
    for_seeds(60, |rng| {
        let (values, comments) = ([2, 0, 1, 0].map(|depth| document(rng, depth)), rng.bool());
        let mut speller = Speller { rng, comments, repeats: false };
        let stream = values.each_ref().map(|value| speller.spell(value)).join(" ").into_bytes();
        for mut parser in parsers(comments) {
            let (mut start, mut expected) = (0, values.iter());
            // The bytes arrive one by one.
            for end in 0..=stream.len() {
                let input = if end == stream.len() { Input::Complete } else { Input::Partial };
                match parser.parse_next(&stream[start..end], input) {
                    Ok(Some(document)) => {
                        assert!(equal(document.root(), expected.next().unwrap()));
                        start += document.text().len();
                    }
                    Ok(None) => start = end,
                    Err(error) => assert_eq!(error.kind(), &ErrorKind::UnexpectedEnd),
                }
            }
            assert_eq!(expected.next(), None);
        }
    });
}

#[test]
fn patching_then_parsing_equals_parsing_then_patching() {
    for_seeds(2000, |rng| {
        let (mut expected, comments, repeats) = (generate::value(rng), rng.bool(), rng.bool());
        let text = Speller { rng, comments, repeats }.spell(&expected);
        let patch = generate::patch(rng, &mut expected);
        let patched = read(&text, comments).unwrap().patched(&patch).unwrap();
        let context = || format!("{patch}\non\n{text}\ngave\n{patched}");
        let found =
            read(&patched, comments).unwrap_or_else(|error| panic!("{error}: {}", context()));
        assert!(equal(found.root(), &expected), "{}", context());
    });
}

#[test]
fn a_compact_text_stays_compact() {
    for_seeds(600, |rng| {
        let mut expected = generate::value(rng);
        let text = expected.to_string();
        let patch = generate::patch(rng, &mut expected);
        let patched = Document::parse(&text).unwrap().patched(&patch).unwrap();
        assert_eq!(Document::parse(&patched).unwrap().root().to_string(), patched);
    });
}

#[test]
fn an_indented_text_stays_indented() {
    for_seeds(1000, |rng| {
        let mut expected = json!({"root": generate::value(rng)});
        let text = format!("{expected:#}");
        let patch = generate::patch(rng, &mut expected);
        let patched = Document::parse(&text).unwrap().patched(&patch).unwrap();
        let mut depth = 0;
        for line in patched.lines() {
            let content = line.trim_start();
            depth -= usize::from(content.starts_with([']', '}']));
            assert_eq!(line.len() - content.len(), 2 * depth, "{patch}\ngave\n{patched}");
            depth += usize::from(content.ends_with(['[', '{']));
        }
        let unindented: String = patched.lines().map(str::trim_start).collect();
        let compact = Document::parse(&patched).unwrap().root().to_string();
        assert_eq!(unindented.replace("\": ", "\":"), compact);
    });
}

#[test]
fn a_replacement_changes_only_the_bytes_of_its_value() {
    for_seeds(300, |rng| {
        let original = json!([generate::value(rng)]);
        let text = Speller { rng, comments: true, repeats: false }.spell(&original);
        let document = read(&text, true).unwrap();
        let nodes = jp_text::Query::parse("$..*").unwrap().nodes(document.root()).unwrap();
        let node = nodes.iter().nth(rng.usize(..nodes.len())).unwrap();
        let patch =
            Patch::builder().replace(jp_text::patch::Pointer::from(&node.path()), "new").build();
        let mut expected = text.clone();
        expected.replace_range(node.value().span(), "\"new\"");
        assert_eq!(document.patched(&patch.unwrap()).unwrap(), expected);
    });
}

#[test]
fn insertions_keep_every_byte_that_is_not_blank() {
    for_seeds(500, |rng| {
        let elements: Vec<_> = (0..rng.usize(..5)).map(|_| document(rng, 1)).collect();
        let places = [0, 1, 2].map(|added| rng.usize(..=elements.len() + added));
        let text = Speller { rng, comments: true, repeats: true }.spell(&elements.into());
        let patch = places.iter().fold(Patch::builder(), |all, at| all.add(format!("/{at}"), 9));
        let patched = read(&text, true).unwrap().patched(&patch.build().unwrap()).unwrap();
        let mut rest = patched.chars();
        let is_kept = |old: char| old.is_whitespace() || rest.any(|new| new == old);
        assert!(text.chars().all(is_kept), "{text}\ngave\n{patched}");
    });
}
