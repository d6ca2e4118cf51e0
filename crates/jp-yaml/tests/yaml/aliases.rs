//! Edits of anchors, aliases and merge keys.

use jp_yaml::Document;

use crate::{edits, patch, spelled};

#[track_caller]
fn follows(before: &str, operations: &str, after: &str, added: usize) {
    let (document, asked) = (Document::parse(before).unwrap(), patch(operations));
    let patch = document.following_aliases(asked.clone()).unwrap();
    assert_eq!((&*document.patched(&patch).unwrap(), patch.len() - asked.len()), (after, added));
}

#[test]
fn the_first_alias_takes_over_an_anchor_that_goes_or_changes_alone() {
    edits("a: &x 1\nb: *x\nc: *x\n", "replace /a 2", "a: 2\nb: &x 1\nc: *x\n");
    edits("a: &x\n  k: 1  # c\nb: *x\nc: *x\n", "remove /a", "b: &x\n  k: 1  # c\nc: *x\n");
    edits("a: &x {k: 1}\nb:\n  <<: *x\n", "remove /a", "b:\n  <<: &x {k: 1}\n");
    edits("- &x 1\n- *x\n", "move /0 /-", "- &x 1\n- *x\n");
}

#[test]
fn an_alias_that_changes_alone_is_written_out() {
    edits("a: &x [1]\nb: *x  # c\nc: *x\n", "add /b/- 2", "a: &x [1]\nb: [1, 2]  # c\nc: *x\n");
    edits("a: &x 'v'\nb: *x\n", "replace /b \"w\"", "a: &x 'v'\nb: 'w'\n");
}

#[test]
fn no_anchor_is_written_twice() {
    edits("a: 0\nb: [&x 1]\nc: *x\n", "copy /b /a", "a: [1]\nb: [&x 1]\nc: *x\n");
    edits("a: &x 1\nb: *x\n", "copy /b /c", "a: &x 1\nb: *x\nc: *x\n");
}

#[test]
fn a_merge_key_stays_while_overriding_is_enough() {
    let text = "a: &x\n  k: 1\n  l: 2\nb:\n  <<: *x\n  m: 3\n";
    edits(text, "replace /b/k 0", &format!("{text}  k: 0\n"));
    edits(text, "replace /a/k 0", &(text.replace("k: 1", "k: 0") + "  k: 1\n"));
    edits(text, "remove /b/k", &text.replace("<<: *x", "l: 2"));
}

#[test]
fn the_comment_of_a_merge_key_heads_the_members_that_it_gives_way_to() {
    let base = "a: &x\n  k: 1\n  l: 2  # l\n  m: 3\nb:\n";
    for (old, path, new) in [
        ("  <<: *x  # c\n", "/b/k", "  # c\n  l: 2  # l\n  m: 3\n"),
        ("  - <<: [*x]  # c\n", "/b/0/l", "  # c\n  - k: 1\n    m: 3\n"),
    ] {
        edits(&format!("{base}{old}"), &format!("remove {path}"), &format!("{base}{new}"));
    }
}

#[test]
fn the_comment_of_a_merge_key_stays_when_no_member_takes_its_place() {
    edits(
        "a: &x {k: 1}\nb:\n  <<: *x  # c\n  l: 2\n",
        "remove /b/k",
        "a: &x {k: 1}\nb:\n  # c\n  l: 2\n",
    );
}

#[test]
fn a_mapping_right_after_a_merge_key_is_edited_where_it_is() {
    let text = "a:\n  <<: &x\n    k: 1\nb:\n  <<: *x\n";
    follows(text, "replace /a/k 2", &text.replace('1', "2"), 1);
    follows(text, "move /a/k /a/l", &text.replace('k', "l"), 1);
    edits("a: {<<: {k: 1, l: 2}}\n", "remove /a/k", "a: {<<: {l: 2}}\n");
}

#[test]
fn aliases_follow_through_chains_and_merge_keys() {
    let text = "v: &v 1\na: &a\n  k: *v\nb: *a\nc:\n  <<: *a\nd:\n  <<: *a\n  k: 9\n";
    follows(text, "replace /v 2", &text.replace("&v 1", "&v 2"), 3);
    follows(text, "add /a/l 3", &text.replace("k: *v\n", "k: *v\n  l: 3\n"), 3);
    follows(text, "move /a/k /a/l", &text.replace("k: *v", "l: *v"), 3);
    follows(text, "replace /b/k 5", &text.replace("b: *a", "b:\n  k: 5"), 0);
}

#[test]
fn a_move_within_an_anchor_is_one_operation_in_each_alias() {
    let text = "a: &x {k: 1, p: {}}\nb: *x\nc: {<<: *x}\n";
    follows(text, "move /a/k /a/l", &text.replace('k', "l"), 2);
    follows(text, "move /a/k /a/p/k", &text.replace("k: 1, p: {}", "p: {k: 1}"), 2);
    follows(text, "remove /a/k\nadd /a/l 1", &text.replace("k: 1, p: {}", "p: {}, l: 1"), 4);
}

#[test]
fn what_the_patch_says_of_an_alias_counts_before_its_anchor() {
    follows(
        "a: &x {k: 1, l: 1}\nb: *x\n",
        "replace /a/k 2\nreplace /b/l 3",
        "a: &x {k: 2, l: 1}\nb: {k: 2, l: 3}\n",
        1,
    );
    follows("a: &x 1\nb: *x\n", "replace /a 2\nreplace /b 2", "a: &x 2\nb: *x\n", 0);
}

#[test]
fn an_override_has_the_tag_of_what_it_overrides() {
    let text = "a: &x {k: !Ref 'p'}\nb:\n  <<: *x\n";
    edits(text, "replace /b/k \"q\"", &format!("{text}  k: !Ref 'q'\n"));
}

#[test]
fn another_tag_or_spelling_is_a_change_too() {
    let after = |text, path, value| {
        let patch = spelled(&format!("[{{op: replace, path: {path}, value: {value} }}]"));
        Document::parse(text).unwrap().patched(&patch).unwrap()
    };
    assert_eq!(after("a: &x !Ref p\nb: *x\n", "/a", "!Sub p"), "a: !Sub p\nb: &x !Ref p\n");
    assert_eq!(after("a: &x [644]\nb: *x\n", "/b/0", "0644"), "a: &x [644]\nb: [0644]\n");
    assert_eq!(
        after("a: &x {k: 1}\nb: {<<: *x}", "/b/k", "!t 1"),
        "a: &x {k: 1}\nb: {<<: *x, k: !t 1}"
    );
}

#[test]
fn a_removed_value_is_not_written_again_where_nothing_shows_it() {
    edits(
        "a: &x\n  pin: 1\n  k: 2\nb:\n  <<: *x\n  pin: 3\n",
        "remove /a",
        "b:\n  k: 2\n  pin: 3\n",
    );
}

#[test]
fn an_alias_that_follows_keeps_the_comment_of_its_line() {
    let text = "a: &x [1]  # one\nb: *x  # two\n";
    follows(text, "add /a/- 2", &text.replace("[1]", "[1, 2]"), 1);
}
