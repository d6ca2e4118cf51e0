//! The text that each kind of edit leaves.

use jp_yaml::patch::MergePatch;
use jp_yaml::patch::draft::Draft;
use jp_yaml::{Document, Stream};

use crate::{edits, patch, spelled};

#[test]
fn a_scalar_keeps_its_style_if_that_can_hold_the_new_value() {
    edits("a:  'x'  # c\n", r#"replace /a "it's""#, "a:  'it''s'  # c\n");
    edits("a: 'x'\n", r#"replace /a "\t""#, "a: \"\\t\"\n");
    edits("a: 1.0.0\n", r#"replace /a "1.1.0""#, "a: 1.1.0\n");
    edits("a: \"1\"\n", "replace /a 2", "a: 2\n");
    edits(
        "a: >-  # c\n    x\n\nb: 1\n",
        r#"replace /a "y\nz""#,
        "a: >-  # c\n    y\n\n    z\n\nb: 1\n",
    );
    edits("a: |\n  x\n", r#"replace /a " y\n\n""#, "a: |2+\n   y\n\n");
    edits("a: |  # c\n  x\n", "replace /a 1", "a: 1  # c\n");
    edits("a: !Ref x\nb: !Ref y\n", "replace /a \"z\"\nreplace /b 1", "a: !Ref z\nb: 1\n");
    edits(
        "a: 0x10\nb: \"\\u00e9\"\n",
        "replace /a 16\nreplace /b \"é\"",
        "a: 0x10\nb: \"\\u00e9\"\n",
    );
}

#[test]
fn a_wrapped_scalar_stays_wrapped_around_a_change() {
    edits("a: >\n  b c\n  d e\n  f\n", r#"replace /a "b c x e f\n""#, "a: >\n  b c\n  x e\n  f\n");
    edits("a: b c\n  d e\n", r#"replace /a "b cc d e""#, "a: b cc\n  d e\n");
    edits("a: 'b c\n  d'\n", r#"replace /a "b c  d""#, "a: 'b c  d'\n");
}

#[test]
fn what_another_reader_would_take_for_something_else_is_quoted() {
    for text in
        ["no", "y", "1_000", "0b1", "0O7", "1:30", "1e3", "+0x1F", "2001-2-3", "~", "<<", "="]
    {
        edits("a: b\n", &format!("replace /a \"{text}\""), &format!("a: \"{text}\"\n"));
    }
    for text in ["-Xmx1g", "100m", "10.0.0.0/16", "./x", "a:b", "${{ x }}", "yess"] {
        edits("a: b\n", &format!("replace /a \"{text}\""), &format!("a: {text}\n"));
    }
    edits("[a]", r#"add /- "b,c""#, "[a, \"b,c\"]");
    edits("a: 1\n", "replace /a 1e-7", "a: 1.0e-7\n");
}

#[test]
fn a_block_scalar_never_swallows_what_follows_it() {
    edits("a: x\n  # y\n", r#"replace /a "1\n2""#, "a: \"1\\n2\"\n  # y\n");
    edits("a: |+\n  x\nb: 1\n\n  # y\nc: 2\n", "remove /b", "a: |+\n  x\n# y\nc: 2\n");
    edits("a: |\n  x\nb: 1", "remove /b", "a: |\n  x\n");
}

#[test]
fn a_value_can_change_its_form() {
    edits("a: 1  # c\n", r#"replace /a {"b": [1]}"#, "a:  # c\n  b:\n    - 1\n");
    edits("a:  # c\n    b: 1\n", "replace /a 2", "a: 2  # c\n");
    edits("a: [1]\n", "replace /a [2, [3]]", "a: [2, [3]]\n");
    edits("- 1\n", r#"replace /0 {"a": 1, "b": 2}"#, "- a: 1\n  b: 2\n");
    edits("a:\nb:  # c\n", "replace /a 1\nreplace /b 2", "a: 1\nb: 2  # c\n");
    edits("--- 1\n", r#"replace  {"a": 1}"#, "---\na: 1\n");
    edits("{a, b: }\n", "replace /a 1\nreplace /b 2", "{a: 1, b: 2 }\n");
}

#[test]
fn a_new_entry_is_laid_out_like_its_neighbours() {
    edits(
        "a:\n- x\nb:\n    c: 1\n",
        r#"add /b/d {"e": [1]}"#,
        "a:\n- x\nb:\n    c: 1\n    d:\n        e:\n        - 1\n",
    );
    edits("a:\n  b: 1\n  # c: 2\n\n# next\n", "add /z 1", "a:\n  b: 1\n  # c: 2\nz: 1\n\n# next\n");
    edits("a:\n  # one\n  - 1\n", "add /a/0 0", "a:\n  - 0\n  # one\n  - 1\n");
    edits("- - 1\n", "add /0/0 0", "- - 0\n  - 1\n");
    edits("-   a: 1\n", r#"add /- {"b": 1, "c": 2}"#, "-   a: 1\n-   b: 1\n    c: 2\n");
    edits("- { a: 1 }\n", r#"add /- {"b": 2}"#, "- { a: 1 }\n- { b: 2 }\n");
    edits("{\"a\": \"b\"}", r#"add /c "d""#, "{\"a\": \"b\", \"c\": \"d\"}");
    edits("a: [\n  1,  # one\n]\n", "add /a/- 2", "a: [\n  1,  # one\n  2,\n]\n");
    edits("a: []\nb: {}\n", "add /a/- 1\nadd /b/c [1]", "a: [1]\nb:\n  c:\n    - 1\n");
    edits("a: 1\r\nb: 2", "add /c [1]", "a: 1\r\nb: 2\r\nc:\r\n  - 1");
    edits("# none\n...\n", r#"add  {"a": 1}"#, "# none\na: 1\n...\n");
}

#[test]
fn a_removal_takes_its_own_lines_and_leaves_those_above() {
    edits("# a\na:  # own\n  # within\n  b: 1\n\nc: 2\n", "remove /a", "# a\n\nc: 2\n");
    edits("- a: 1\n  # b\n  b: 2\n", "remove /0/a", "  # b\n- b: 2\n");
    edits("a:  # c\n  # one\n  - 1\n", "remove /a/0", "a: []  # c\n  # one\n");
    edits("a: { b: 1 }\n", "remove /a/b", "a: {}\n");
    edits("a: 1\nb: 2", "remove /b", "a: 1");
    edits("{a: , b: 1}", "remove /b", "{a: }");
}

#[test]
fn a_moved_value_keeps_its_text() {
    edits("'a': 1  # c\nb: 2\n", "move /a /z", "'z': 1  # c\nb: 2\n");
    edits(
        "a:\n  # in\n  b: |\n    x\n  c: 0x1  # one\nd:\n- 1\n",
        "copy /a /d/-",
        "a:\n  # in\n  b: |\n    x\n  c: 0x1  # one\nd:\n- 1\n# in\n- b: |\n    x\n  c: 0x1  # one\n",
    );
    edits("a:\n  - !t 'x'\nb: [1]\n", "move /a /b/-", "b: [1, [!t 'x']]\n");
}

#[test]
fn comments_come_along_into_brackets() {
    let block = "a:  # own\n  # first\n\n  k: 1  # one\n  l:  # list\n    - |\n      # text\n  # last\n  m: [2]  # two\n";
    let flow = "{\n    # first\n    k: 1,  # one\n    # list\n    l: [\"# text\\n\"],\n    # last\n    m: [2],  # two\n  }";
    let moved = |into: &str, path: &str, after: String| {
        let (before, operation) = (format!("{block}{into}"), format!("move /a {path}"));
        edits(&before, &operation, &after);
        let after = after.replace('\n', "\r\n");
        edits(&before.replace('\n', "\r\n"), &operation, &after);
    };
    moved("b: [1]\n", "/b/-", format!("b: [1,\n  # own\n  {flow}]\n"));
    moved("b: {k: 1}  # b\n", "/b/k", format!("b: {{\n  # own\n  k: {flow}}}  # b\n"));
    moved("b: [\n  1,\n]\n", "/b/0", format!("b: [\n  # own\n  {flow},\n  1,\n]\n"));

    let patch = spelled("- op: add\n  path: /-\n  value:\n    # why\n    k: 1\n");
    let added = Document::parse("[]").unwrap().patched(&patch).unwrap();
    assert_eq!(added, "# why\n- k: 1");
    let added = Document::parse("[0]").unwrap().patched(&patch).unwrap();
    assert_eq!(added, "[0, {\n    # why\n    k: 1,\n  }]");
}

#[test]
fn a_block_scalar_reads_alike_with_and_without_a_last_line_end() {
    let text = "a: 1\nb: |\n  x";
    assert_eq!(
        jp_value::to_json_string(Document::parse(text).unwrap().root()),
        r#"{"a":1,"b":"x\n"}"#
    );
    edits(text, "replace /a 2", "a: 2\nb: |\n  x");
    edits(text, "add /c 1", "a: 1\nb: |\n  x\nc: 1");
}

#[test]
fn the_copies_of_a_repeated_key_stay_unless_the_last_is_changed() {
    edits("a: 1\nb: 2\na: 3\n", "replace /b 0", "a: 1\nb: 0\na: 3\n");
    edits("a: 1\nb: 2\na: 3\n", "replace /a 0", "a: 0\nb: 2\na: 0\n");
    edits("a: 1\nb: 2\na: 3\n", "remove /a", "b: 2\n");
}

#[test]
fn a_value_from_yaml_keeps_its_spelling_and_comments() {
    let other = "# why\nmode: 0400  # r\n200:\n    # run\n    - !Sub >\n        x\n    - [yes, 'a']\nold: 2  # new\n";
    let merge =
        MergePatch::new(jp_yaml::patch::Payload::copy_of(Document::parse(other).unwrap().root()));
    let document = Document::parse("old: !t 1\n").unwrap();
    let merged = document.patched(&merge.to_patch(document.root()).unwrap()).unwrap();
    assert_eq!(
        merged,
        "old: 2  # new\n# why\nmode: 0400  # r\n200:\n  # run\n  - !Sub >\n    x\n  - [yes, 'a']\n"
    );

    let patch = spelled("- op: add\n  path: /-\n  # about the operation\n  value: a, b");
    assert_eq!(Document::parse("[1]").unwrap().patched(&patch).unwrap(), "[1, \"a, b\"]");
}

#[test]
fn documents_stay_apart() {
    let edited = |text: &str, operations: [&str; 2]| {
        let mut operations = operations.into_iter();
        Stream::parse(text)
            .unwrap()
            .patched(|_| Ok::<_, jp_yaml::patch::Error>(patch(operations.next().unwrap())))
            .unwrap()
    };
    assert_eq!(
        edited("a: |\n  x\n   \n---\nb: 1", ["add /c 1", "add /d 1"]),
        "a: |\n  x\n   \nc: 1\n---\nb: 1\nd: 1"
    );
    assert_eq!(
        edited("a: 1\n\u{feff}---\nb: 1\n", ["add /c 1", "remove /b"]),
        "a: 1\nc: 1\n\u{feff}---\n{}\n"
    );
    assert_eq!(edited("# top\na: 1\n...\nb: 1\n", ["remove ", ""]), "# top\nb: 1\n");
    assert_eq!(edited("a: 1\n---\nb: 1\n...\n# end\n", ["", "remove "]), "a: 1\n...\n# end\n");
}

#[test]
fn a_comment_that_comes_with_a_value_replaces_that_of_the_line() {
    let given = |before: &str, after: &str| {
        let patch = spelled("- op: replace\n  path: /a\n  value: x@2 # v2\n");
        assert_eq!(Document::parse(before).unwrap().patched(&patch).unwrap(), after);
    };
    given("a: x@1  # v1\n", "a: x@2  # v2\n");
    given("a: x@2  # v1\n", "a: x@2  # v2\n");
    given("a:  # v1\n  k: 1\n", "a: x@2  # v2\n");
    edits("a: 1  # one\nb: 2  # two\n", "copy /a /b", "a: 1  # one\nb: 1  # two\n");
}

#[test]
fn undoing_a_removal_does_not_double_the_comment_above() {
    let old = Document::parse("# A\na: 1  # one\nb: 2\n").unwrap();
    let undo = patch("remove /a").apply_and_invert(&mut Draft::of(old.root())).unwrap();
    let new = old.patched(&patch("remove /a")).unwrap();
    assert_eq!(Document::parse(&new).unwrap().patched(&undo).unwrap(), "# A\nb: 2\na: 1  # one\n");
}

#[cfg(feature = "query")]
#[test]
fn a_member_that_an_update_changes_keeps_its_comments() {
    let old = Document::parse("t:\n  # A\n  a: 1  # one\n  b: x  # two\n").unwrap();
    let new = |_: &_, _: &_| {
        jp_yaml::patch::Change::Replace(jp_yaml::serde_json::json!({"a": 2, "b": null}))
    };
    let patch =
        jp_yaml::Patch::update(&jp_yaml::Query::parse("$.t").unwrap(), old.root(), new).unwrap();
    assert_eq!(old.patched(&patch).unwrap(), "t:\n  # A\n  a: 2  # one\n  b: null  # two\n");
}

#[test]
fn a_tag_stays_only_on_a_value_that_it_can_have() {
    edits("a: !!binary aGk=\n", r#"add /a "hello world""#, "a: hello world\n");
    edits("a: !!binary aGk=\n", r#"add /a "aG8=""#, "a: !!binary aG8=\n");
    edits("a: !!timestamp 2001-01-01\n", r#"add /a "2001-02-30""#, "a: \"2001-02-30\"\n");
    edits(
        "a: !!timestamp 2001-01-01\n",
        r#"add /a "2004-02-29 1:02:03.4 -5""#,
        "a: !!timestamp \"2004-02-29 1:02:03.4 -5\"\n",
    );
}

#[test]
fn a_tag_does_not_touch_a_bracket() {
    edits("[!!null , 1]\n", "remove /1", "[!!null ]\n");
    edits("{a: &x !!null }\n", "add /b 1", "{a: &x !!null , b: 1 }\n");
    edits("[a !b, 1]\n", "remove /1", "[a !b]\n");
}

#[test]
fn an_escaped_line_break_stays_where_the_text_around_it_does() {
    let before = "a: \"one\\\n  two\\\n  \\ three\"\n";
    edits(before, r#"add /a "onetwo four""#, "a: \"one\\\n  two\\\n  \\ four\"\n");
    edits(before, r#"add /a "1two three""#, "a: \"1\\\n  two\\\n  \\ three\"\n");
    edits(before, r#"add /a "other""#, "a: \"other\"\n");
}

#[test]
fn a_comment_after_a_block_scalar_stays_out_of_it() {
    let before = "- &m\n  k: 1\n  # l\n  e: 2\n- - |\n    x\n  - *m\n";
    let after = "- &m\n  k: 1\n  # l\n  e: 2\n- - |\n    x\n  # l\n  - e: 2\n";
    edits(before, "remove /1/1/k", after);
}

#[cfg(feature = "query")]
#[test]
fn the_copy_of_an_overlay_leaves_the_comment_of_its_target() {
    let old = Document::parse("a: 1  # one\nb: 2  # two\n").unwrap();
    let overlay =
        "overlay: 1.1.0\ninfo: {title: t, version: '1'}\nactions: [{target: $.b, copy: $.a}]";
    let (overlay, environment) =
        (Document::parse(overlay).unwrap(), jp_yaml::patch::Environment::default());
    let overlay = jp_yaml::patch::Overlay::from_json(overlay.root(), &environment).unwrap();
    let patch = overlay.expand(old.root()).unwrap().patch;
    assert_eq!(old.patched(&patch).unwrap(), "a: 1  # one\nb: 1  # two\n");
}
