//! Layout that travels with a patch, in each format.

use jp_patch::{JsonLike, Patch, Pointer};
use test_support::patches::from_shorthand;

/// Each line is an operation, `order PATH NAME...`, or `comment PATH TEXT`.
fn patch<'doc>(root: impl JsonLike<'doc>, steps: &str) -> Patch {
    let mut patch = Patch::default();
    for step in steps.lines() {
        let words: Vec<_> = step.split(' ').collect();
        let (at, rest) = (Pointer::parse(words[1]).unwrap().into_owned(), &words[2..]);
        match (words[0], at.resolve(root).ok().and_then(JsonLike::elements)) {
            ("order", Some(elements)) => {
                let order = rest.iter().map(|it| it.parse().unwrap()).collect();
                patch.order_elements(at, &elements.collect::<Vec<_>>(), order);
            }
            ("order", None) => patch.order_members(at, rest.iter().map(|&it| it.into()).collect()),
            ("comment", _) => patch.set_comment(at, &rest.join(" ")).unwrap(),
            _ => patch.append(from_shorthand(step).parse().unwrap()),
        }
    }
    patch
}

#[track_caller]
fn yaml(before: &str, steps: &str, after: &str) {
    let document = jp_yaml::Document::parse(before).unwrap();
    assert_eq!(document.patched(&patch(document.root(), steps)).unwrap(), after);
}

#[track_caller]
fn toml(before: &str, steps: &str, after: &str) {
    let document = jp_toml::Document::parse(before).unwrap();
    assert_eq!(document.patched(&patch(document.root(), steps)).unwrap(), after);
}

/// In these cases `'` stands for `"`.
#[track_caller]
fn json(before: &str, steps: &str, after: &str) {
    let text = before.replace('\'', "\"");
    let document = jp_text::Parser::new().allow_comments(true).into_document(&text).unwrap();
    assert_eq!(document.patched(&patch(document.root(), steps)).unwrap().replace('"', "'"), after);
}

#[test]
fn members_trade_places_with_their_comments_and_leave_the_rest() {
    yaml(
        "# file\n\n# B\nb: 1  # one\n\n# A\na:\n  k: 2\n  # l: 3\n# end\n",
        "order  a b",
        "# file\n\n# A\na:\n  k: 2\n  # l: 3\n\n# B\nb: 1  # one\n# end\n",
    );
    toml(
        "# file\n\n# B\nb = 1  # one\n\n# A\na.k = 2\na.l = 3\n",
        "order  a b",
        "# file\n\n# A\na.k = 2\na.l = 3\n\n# B\nb = 1  # one\n",
    );
    json(
        "{ // file\n  // B\n  'b': 1, // one\n\n  /* A */ 'a' : 2\n}",
        "order  a b",
        "{ // file\n  /* A */ 'a' : 2,\n\n  // B\n  'b': 1 // one\n}",
    );
}

#[test]
fn a_directive_stays_at_the_top() {
    yaml("#cloud-config\nb: 1\na: 2\n", "order  a b", "#cloud-config\na: 2\nb: 1\n");
    toml("#:schema x\n# B\nb = 1\na = 2", "order  a b", "#:schema x\na = 2\n# B\nb = 1");
}

#[test]
fn elements_trade_places_with_their_comments() {
    yaml("l:\n# B\n- b: 1  # one\n- 'a'\n", "order /l 1 0", "l:\n- 'a'\n# B\n- b: 1  # one\n");
    yaml("l: [b, 'a']\n", "order /l 1 0", "l: ['a', b]\n");
    toml(
        "l = [\n  # B\n  'b', # one\n  1,\n]\n",
        "order /l 1 0",
        "l = [\n  1,\n  # B\n  'b', # one\n]\n",
    );
    toml(
        "# B\n[[l]]\nn = 2\n[l.x]\n\n[[l]]\nn = 1\n# m = 3\n",
        "order /l 1 0",
        "[[l]]\nn = 1\n# m = 3\n\n# B\n[[l]]\nn = 2\n[l.x]\n",
    );
    json("[2.0, 1E0]", "order  1 0", "[1E0, 2.0]");
}

#[test]
fn an_order_holds_within_another_and_beside_other_changes() {
    let steps = "replace /b/y 7\norder /b x y\norder  a b";
    yaml("b:\n  y: 1  # c\n  x: 2\na: 3\n", steps, "a: 3\nb:\n  x: 2\n  y: 7  # c\n");
    toml("[b]\ny = 1  # c\nx = 2\n\n[a]\n", steps, "[a]\n\n[b]\nx = 2\ny = 7  # c\n");
    toml(
        "t = { b.y = 1, a = 3, b.x = 2 }\n",
        "order /t/b x y\norder /t a b",
        "t = { a = 3, b.x = 2, b.y = 1 }\n",
    );
    json("{'b': {'y': 1, 'x': 2}, 'a': 3}", steps, "{'a': 3, 'b': {'x': 2, 'y': 7}}");
}

#[test]
fn a_new_member_goes_where_the_order_has_it() {
    let steps = "add /m 0\nadd /k 0\norder  m a k b";
    yaml("a: 1\n\n# B\nb: 2\n", steps, "m: 0\na: 1\nk: 0\n\n# B\nb: 2\n");
    toml("a = 1\n\n# B\nb = 2\n", steps, "m = 0\na = 1\nk = 0\n\n# B\nb = 2\n");
    toml("[a]\n\n[b]\n", "add /k {}\norder  a k b", "[a]\n\n[k]\n\n[b]\n");
    toml("t = { b = 1 }\n", "add /t/a 0\norder /t a b", "t = { a = 0, b = 1 }\n");
    json(
        "{\n 'a': 1,\n // B\n 'b': 2\n}",
        steps,
        "{\n 'm': 0,\n 'a': 1,\n 'k': 0,\n // B\n 'b': 2\n}",
    );
}

#[test]
fn the_copies_of_a_repeated_name_keep_their_order() {
    json("{'b': 1, 'a': 2, 'b': 3}", "order  a b", "{'a': 2, 'b': 1, 'b': 3}");
    yaml("b: 1\na: 2\nb: 3\n", "order  a b", "a: 2\nb: 1\nb: 3\n");
}

#[test]
fn a_move_takes_the_comments_along() {
    let step = "move /s/p /t/q";
    yaml(
        "s:\n  # P\n  p: 1  # c\n  o: 2\nt:\n    m: 3\n",
        step,
        "s:\n  o: 2\nt:\n    m: 3\n    # P\n    q: 1  # c\n",
    );
    yaml("s:\n  # P\n  p: 1\nt: {}\n", step, "s: {}\nt:\n  # P\n  q: 1\n");
    yaml("- a\n\n# B\n- b\n\n- c\n", "move /1 /0", "# B\n- b\n\n- a\n\n- c\n");
    toml("[s]\n# P\np = 1  # c\n[t]\n", step, "[s]\n[t]\n# P\nq = 1  # c\n");
    toml("[s]\n\n# P\n[s.p]\nk = 1\n\n[t]\n", step, "[s]\n\n[t]\n\n# P\n[t.q]\nk = 1\n");
    toml(
        "l = [\n  1,\n  # B\n  2, # c\n]\n",
        "move /l/1 /l/0",
        "l = [\n  # B\n  2, # c\n  1,\n]\n",
    );
    json(
        "{\n  's': {\n    // P\n    'p': 1, // c\n    'o': 2\n  },\n  't': {}\n}",
        step,
        "{\n  's': {\n    'o': 2\n  },\n  't': {\n    // P\n    'q': 1 // c\n  }\n}",
    );
    json("[\n  1,\n  // B\n  2 // c\n]", "move /1 /0", "[\n  // B\n  2, // c\n  1\n]");
}

#[test]
fn a_value_that_is_replaced_and_then_moved_keeps_the_comments_of_its_line() {
    let steps = "replace /s/p 2\nmove /s/p /p";
    yaml("s:\n  o: 0\n  # P\n  p: 1  # c\n", steps, "s:\n  o: 0\n# P\np: 2  # c\n");
    toml("a = 0\n[s]\n# P\np = 1  # c\n", steps, "a = 0\n# P\np = 2  # c\n[s]\n");
}

#[test]
fn an_alias_that_comes_first_takes_the_anchor_over() {
    yaml("b: &x 1  # c\na: *x\n", "order  a b", "a: &x 1\nb: *x  # c\n");
    yaml("b: &x\n  # K\n  k: 1\na: *x\n", "order  a b", "a: &x\n  # K\n  k: 1\nb: *x\n");
    yaml(
        "b: &x {l: 1, k: 2}\na: *x\n",
        "order /b k l\norder /a k l\norder  a b",
        "a: &x {k: 2, l: 1}\nb: *x\n",
    );
    yaml(
        "b: &x\n  k: 1\na:\n  <<: *x\n  k: 2\n",
        "order  a b",
        "a:\n  <<: &x\n    k: 1\n  k: 2\nb: *x\n",
    );
}

#[test]
fn a_comment_is_set_or_removed_at_the_end_of_the_line() {
    yaml(
        "a: 1   # old\nb: |\n  x\n",
        "comment /a new\ncomment /b too",
        "a: 1   # new\nb: | # too\n  x\n",
    );
    yaml(
        "a:  # old\n- [1, 'x # y']\n",
        "comment /a\ncomment /a/0/0 new",
        "a:\n- [1, 'x # y'] # new\n",
    );
    toml(
        "[t]  # old\nl = [1, '#']\n",
        "comment /t\ncomment /t/l/0 new",
        "[t]\nl = [1, '#'] # new\n",
    );
    json("[1, // old\n 2, '//']\n", "comment /0\ncomment /1 new", "[1,\n 2, '//'] // new\n");
}

#[test]
fn a_comment_cannot_end_early() {
    json("[1 /* old */\n]", "comment /0 new", "[1 /* new */\n]");
    json("[1 /* old */\n]", "comment /0 a */ b", "[1 // a */ b\n]");
    json("1", "comment  a */ b", "1 // a */ b\n");
    for text in ["a\nb", "a\rb", "a\u{85}b", "a\u{2028}b"] {
        assert!(Patch::default().set_comment(Pointer::root(), text).is_err());
    }
}
