//! Where nodes are, and how a format is told.

use jp_edit::{Format, JsonLike, Text};

use crate::query;

/// Each match as its document, the positions of its name and value, and its text.
#[track_caller]
fn finds(source: &str, format: Format, expected: &[&str]) {
    let text = Text::parse(source, format).unwrap();
    let describe = |it: &jp_edit::Match<'_>| {
        let name = it.name_position().unwrap();
        format!("{} {name} {} {}", it.document(), it.position(), it.source())
    };
    assert_eq!(
        text.nodes(&query("$..k")).unwrap().iter().map(describe).collect::<Vec<_>>(),
        expected
    );
    for root in text.documents() {
        jp_value::check_contract(root, &root.deserialize().unwrap()).unwrap();
    }
}

#[test]
fn columns_count_characters_but_no_byte_order_mark() {
    finds(
        "\u{feff}{\"é\": 0, \"k\": 1}\r\n {\"k\": [2]}",
        Format::AnyJson,
        &["0 1:10 1:15 1", "1 2:3 2:8 [2]"],
    );
}

#[test]
fn a_value_behind_an_alias_is_where_its_text_is() {
    finds("a: &x v\nk: *x\n---\nk: 'w'\n", Format::Yaml, &["0 2:1 1:4 &x v", "1 4:1 4:4 'w'"]);
}

#[test]
fn a_match_displays_as_json() {
    let text = Text::parse("k: [a]  # b\n", Format::Yaml).unwrap();
    assert_eq!(text.nodes(&query("$.k")).unwrap()[0].to_string(), r#"["a"]"#);
}

#[test]
fn front_matter_has_the_positions_of_its_page() {
    finds("+++\n[a]\nk = 1\n+++\nk = 2\n", Format::FrontMatter, &["0 3:1 3:5 1"]);
    let error = Text::parse("---\na: 1\n b: 2\n---\n", Format::FrontMatter).unwrap_err();
    assert_eq!(error.position().unwrap().line(), 3);
}

#[test]
fn only_the_last_copy_of_a_name_counts() {
    finds(r#"{"a": {"k": 1}, "a": {"k": 2}}"#, Format::Json, &["0 1:23 1:28 2"]);
}

#[test]
fn every_byte_of_a_long_text_has_its_position() {
    let source = format!("[{}0]", "\"é€\",\n  1, ".repeat(200));
    let text = Text::parse(&source, Format::Json).unwrap();
    let (mut line, mut column) = (1, 1);
    for (offset, character) in source.char_indices() {
        assert_eq!(text.position(offset).to_string(), format!("{line}:{column}"));
        (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
    }
}

#[test]
fn a_mismatch_has_the_path_from_the_root() {
    #[derive(Debug, serde::Deserialize)]
    #[allow(dead_code)]
    struct Server {
        port: u16,
    }
    let text = Text::parse("[a]\nx = 1\n[b]\n[a.server]\nport = 'http'\n", Format::Toml).unwrap();
    let (_, table) = text.documents().next().unwrap().member("a").unwrap();
    let error = table.member("server").unwrap().1.deserialize::<Server>().unwrap_err();
    assert_eq!(error.path().unwrap().to_string(), "$['a']['server']['port']");
    assert_eq!(error.position().unwrap().to_string(), "5:8");
}

#[test]
fn a_text_tells_its_format_but_damaged_json_does_not() {
    assert_eq!(Format::of_text("[1]\n"), Some(Format::AnyJson));
    assert_eq!(Format::of_text("[a]\nb = 1\n"), Some(Format::Toml));
    assert_eq!(Format::of_text("a: b=1\n---\n- 2\n"), Some(Format::Yaml));
    for text in ["{\"a\": tru}", "[tru]", "some words", "1", "", "# a = 1\n"] {
        assert_eq!(Format::of_text(text), None, "{text}");
    }
}

#[test]
fn names_tell_formats() {
    assert_eq!(Format::of_path("a/Cargo.lock").unwrap(), Format::Toml);
    assert_eq!(Format::of_path("a.jsonc").unwrap(), Format::Jsonc);
    assert_eq!(Format::of_path("A.YML").unwrap(), Format::Yaml);
    assert_eq!("yaml-1.1".parse::<Format>().unwrap().to_string(), "yaml-1.1");
    assert!(Format::of_path("yarn.lock").is_err());
}

#[test]
fn a_number_that_ends_a_record_may_be_cut_off() {
    let is_read = |text| Text::parse(text, Format::AnyJson).is_ok();
    assert!(is_read("\x1e1\n\x1e23\n") && is_read("\x1e[1]\x1e[2]") && is_read("1 23"));
    assert!(!is_read("\x1e1\n\x1e23") && !is_read("\x1e1\x1e23\n"));
}
