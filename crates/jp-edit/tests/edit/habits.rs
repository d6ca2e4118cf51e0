//! That what a sync adds looks like what the text has.

use jp_edit::{Edit, Format, Text, Wanted};

/// Syncing `old` to the bare value of `new` gives the very text of `new`.
#[track_caller]
fn becomes(format: Format, old: &str, new: &str) {
    let json = Text::parse(new, format).unwrap().documents().next().unwrap().to_string();
    let sync = Edit::new().sync(Wanted::of_text(&Text::parse(&json, Format::Json).unwrap()));
    assert_eq!(Text::parse(old, format).unwrap().edited(&sync).unwrap().text(), new);
}

#[track_caller]
fn gains(format: Format, old: &str, more: &str) {
    becomes(format, old, &format!("{old}{more}"));
}

#[test]
fn a_string_takes_the_usual_quotes() {
    gains(Format::Yaml, "a: '1'\nb: x\n", "c: '2'\nd: plain\ne: \"it's: so\"\n");
    gains(Format::Yaml, "a: \"x\"\n", "b: \"z\"\n");
    gains(Format::Yaml, "- run: a\n  os: 'b'\n- run: c\n", "- run: d\n  os: 'e'\n");
    gains(Format::Yaml, "- '3.9'\n", "- 'pypy'\n");
    gains(Format::Toml, "a = 'x'\n", "b = 'y'\n");
}

#[test]
fn a_block_scalar_comes_and_goes_with_the_lines() {
    becomes(Format::Yaml, "run: |\n  a\n  b\n", "run: a\n");
    becomes(Format::Yaml, "run: 'a'\n", "run: |\n  a\n");
}

#[test]
fn a_short_list_stands_on_one_line_if_others_do() {
    gains(Format::Yaml, "a: [x]\n", "b: [p, q]\nc:\n  - d: 1\n");
    gains(Format::Yaml, "a:\n- x\n", "b:\n- z\n");
    becomes(
        Format::Json,
        "{\n  \"a\": [1],\n  \"b\": []\n}",
        "{\n  \"a\": [1],\n  \"b\": [2, 3]\n}",
    );
    becomes(
        Format::Json,
        "{\n \"a\": [\n  1\n ]\n}",
        "{\n \"a\": [\n  1\n ],\n \"b\": [\n  2\n ]\n}",
    );
    let long = format!("  \"{}\",\n", "x".repeat(50));
    gains(Format::Toml, "a = [\n  1,\n]\n", &format!("b = [2]\nc = [\n{long}{long}]\n"));
}

#[test]
fn a_null_is_left_empty_if_others_are() {
    gains(Format::Yaml, "a:\n", "b:\n");
    gains(Format::Yaml, "a: 1\n", "b: null\n");
    becomes(Format::Yaml, "a:\n  b: 1\nc: 2\n", "a:\nc: 2\n");
    becomes(Format::Yaml, "a:\n  b: 1\nc: null\n", "a: null\nc: null\n");
}

#[test]
fn the_words_of_a_command_stand_on_one_line_unless_those_of_others_do_not() {
    gains(Format::Yaml, "ports:\n  - 80\n", "command: [\"sh\", \"-c\", \"a b\"]\nentrypoint: sh\n");
    gains(Format::Yaml, "- command:\n    - ls\n", "- command:\n    - sh\n    - -c\n");
    gains(Format::Yaml, "- command: [ls]\n", "- command: [sh, -c]\n");
    gains(Format::Yaml, "a: 1\n", "command:\n  - sh\n  - |\n    a\n    b\n");
}

#[test]
fn blank_lines_come_and_go_with_the_entries_that_they_set_apart() {
    let all = "a: 1\n\nb: 2\n\nc: 3\n";
    for fewer in ["b: 2\n\nc: 3\n", "a: 1\n\nc: 3\n", "a: 1\n\nb: 2\n"] {
        becomes(Format::Yaml, all, fewer);
        becomes(Format::Yaml, fewer, all);
    }
    becomes(Format::Yaml, all, "a: 1\n\nx: 0\n\nc: 3\n");
}

#[test]
fn a_table_gets_a_header_unless_it_looks_like_the_inline_ones() {
    let old = "[dependencies]\na = { path = \"a\" }\n";
    gains(Format::Toml, old, "\n[tool.lint]\nstrict = true\n");
    gains(Format::Toml, old, "\n[patch.local]\nb = { path = \"b\" }\n");
}
