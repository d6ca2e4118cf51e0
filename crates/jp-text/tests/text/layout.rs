//! What an edit does to the text around it. In these cases `'` stands for `"`.

use test_support::patches::from_shorthand;

use crate::{patch, read};

/// Each operation is written `op path [value]`, or `op from path`.
#[track_caller]
fn edits(before: &str, operations: &[&str], after: &str) {
    let patch = patch(&from_shorthand(&operations.join("\n").replace('\'', "\"")));
    let patched = read(&before.replace('\'', "\""), true).unwrap().patched(&patch).unwrap();
    assert_eq!(patched.replace('"', "'"), after);
}

#[test]
fn untouched_bytes_stay() {
    let around =
        |value| format!("// top\r\n{{ '\\u0061' :1.10 , /* c */'b':\t{value},'c':1E5 }}\n\n");
    edits(&around("'x'"), &["replace /b 2.50"], &around("2.50"));
    edits(&around("'x'"), &["test /a 1.1"], &around("'x'"));
}

#[test]
fn a_value_that_is_already_there_is_not_rewritten() {
    edits(
        "['\\u0041', { 'a' : [ 1 ] }]",
        &["replace /0 'A'", "replace /1 {'a':[1]}"],
        "['\\u0041', { 'a' : [ 1 ] }]",
    );
    edits("[1.0]", &["replace /0 1.00"], "[1.00]");
}

#[test]
fn a_removal_takes_its_comma() {
    edits("[1, 2, 3]", &["remove /0"], "[2, 3]");
    edits("[1, 2, 3]", &["remove /1"], "[1, 3]");
    edits("[1, 2, 3]", &["remove /2"], "[1, 2]");
    edits("[ 1 , 2 , 3 ]", &["remove /2", "remove /0"], "[ 2 ]");
    edits("[1, 2]", &["remove /0", "remove /0"], "[]");
    edits("[1, 2,]", &["remove /1"], "[1,]");
    edits("[1,]", &["remove /0"], "[]");
}

#[test]
fn a_removal_takes_its_own_line_and_no_other() {
    let text = "{ // head\n  // above a\n  'a': 1, // on a\n\n  'b': 2 // on b\n  // end\n}";
    edits(text, &["remove /a"], "{ // head\n  // above a\n\n  'b': 2 // on b\n  // end\n}");
    edits(text, &["remove /b"], "{ // head\n  // above a\n  'a': 1 // on a\n\n  // end\n}");
    edits("[\r\n\t1,\r\n\t2\r\n]", &["remove /1"], "[\r\n\t1\r\n]");
    edits("[\n  1\n]", &["remove /0"], "[\n]");
}

#[test]
fn a_removal_leaves_a_line_that_it_shares() {
    let text = "[\n  1, 2, // low\n  3, 4\n]";
    edits(text, &["remove /0"], "[\n  2, // low\n  3, 4\n]");
    edits(text, &["remove /1"], "[\n  1, // low\n  3, 4\n]");
    edits(text, &["remove /0", "remove /0"], "[\n  3, 4\n]");
    edits("{ 'a': 1,\n  'b': 2 }", &["remove /a"], "{ 'b': 2 }");
    edits("[1, /* c */ 2, 3]", &["remove /1"], "[1, /* c */ 3]");
}

#[test]
fn nothing_ends_up_inside_a_comment() {
    edits("[1, // c\n 2]", &["remove /1"], "[1 // c\n ]");
    edits("[1, 2 // c\n]", &["add /- 3"], "[1, 2, // c\n3\n]");
}

#[test]
fn new_children_copy_their_neighbours() {
    edits("[1,2]", &["add /0 0", "add /- 3"], "[0,1,2,3]");
    edits("[ 1, 2 ]", &["add /0 0", "add /0 9", "add /- 3"], "[ 9, 0, 1, 2, 3 ]");
    edits("{'a' : 1}", &["add /b 2"], "{'a' : 1, 'b' : 2}");
    edits("{\r\n\t'a':1\r\n}", &["add /b 2"], "{\r\n\t'a':1,\r\n\t'b':2\r\n}");
    edits("[\n  1,\n]", &["add /- 2"], "[\n  1,\n  2,\n]");
    edits(
        "[\n  // c\n  1 // d\n]",
        &["add /0 0", "add /- 2"],
        "[\n  0,\n  // c\n  1, // d\n  2\n]",
    );
    edits("[1 /* c */]", &["add /- 2"], "[1 /* c */,2]");
}

#[test]
fn commas_may_begin_the_lines() {
    let text = "[ 1\n, 2\n]";
    edits(text, &["add /- 3"], "[ 1\n, 2\n, 3\n]");
    edits(text, &["remove /0"], "[ 2\n]");
    edits(text, &["remove /1"], "[ 1\n]");
}

#[test]
fn new_containers_take_the_style_around_them() {
    let new = "add /b {'c':[1,2],'d':{}}";
    edits("{'a':1}", &[new], "{'a':1,'b':{'c':[1,2],'d':{}}}");
    edits("{ 'a': 1 }", &[new], "{ 'a': 1, 'b': { 'c': [1, 2], 'd': {} } }");
    let indented = "{\r\n\t'a': 1,\r\n\t'b': {\r\n\t\t'c': [\r\n\t\t\t1,\r\n\t\t\t2\r\n\t\t],\r\n\t\t'd': {}\r\n\t}\r\n}";
    edits("{\r\n\t'a': 1\r\n}", &[new], indented);
    edits("[\n  [1, 2]\n]", &["add /- [3,4]"], "[\n  [1, 2],\n  [3, 4]\n]");
    edits("{\n  'a': [1, 2]\n}", &["replace /a [3,4]"], "{\n  'a': [3, 4]\n}");
}

#[test]
fn an_empty_container_opens_up_like_its_parent() {
    edits("{'a': []}", &["add /a/- 1", "add /a/- 2"], "{'a': [1, 2]}");
    edits("{\n    'a': {}\n}", &["add /a/b 1"], "{\n    'a': {\n        'b': 1\n    }\n}");
    edits("{\n  // none\n}", &["add /a 1"], "{\n  // none\n  'a': 1\n}");
}

#[test]
fn a_rename_changes_only_the_name() {
    edits("{'a' : /* c */ 1.0, 'b': 2}", &["move /a /é\t"], "{'é\\t' : /* c */ 1.0, 'b': 2}");
}

#[test]
fn a_moved_value_keeps_its_text_and_is_indented_anew() {
    let before = "{\n  'a': [\n    1.0 // c\n  ],\n  'b': {\n    'c': 0\n  }\n}";
    let after = "{\n  'b': {\n    'c': 0,\n    'd': [\n      1.0 // c\n    ]\n  }\n}";
    edits(before, &["move /a /b/d"], after);
    edits("[[ 1E0 ]]", &["add /0/- 2", "copy /0 /-"], "[[ 1E0,2 ],[ 1E0,2 ]]");
}

#[test]
fn an_edit_of_a_repeated_name_reaches_every_copy() {
    let text = "{'a': [1], 'b': 2, '\\u0061': [3]}";
    edits(text, &["remove /a"], "{'b': 2}");
    edits(text, &["replace /a 0"], "{'a': 0, 'b': 2, '\\u0061': 0}");
    edits(text, &["replace /a [3]"], "{'a': [3], 'b': 2, '\\u0061': [3]}");
    edits(text, &["move /a /c"], "{'b': 2, 'c': [3]}");
    edits(text, &["remove /a", "move /b /a"], "{'a': 2}");
    edits(text, &["replace /b 0"], "{'a': [1], 'b': 0, '\\u0061': [3]}");
}

#[test]
fn an_edit_inside_the_live_copy_leaves_the_others() {
    edits("{'a': [1], 'a': [3]}", &["add /a/- 4"], "{'a': [1], 'a': [3, 4]}");
}
