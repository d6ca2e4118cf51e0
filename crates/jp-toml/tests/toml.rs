//! TOML text through the crate's front door.

use jp_layout::work::is_not_quadratic;
use jp_toml::patch::{MergePatch, PatchBuilder, Payload};
use jp_toml::serde_json::json;
use jp_toml::{Document, JsonLike, Patch};
use test_support::patches::from_shorthand;

/// Checks the text after an operation such as `add /a [1]`, `remove /a` or `move /a /b`.
#[track_caller]
fn edits(before: &str, operation: &str, after: &str) {
    assert_eq!(edited(before, operation).unwrap(), after);
}

fn edited(text: &str, operation: &str) -> Result<String, jp_toml::patch::Error> {
    Document::parse(text).unwrap().patched(&from_shorthand(operation).parse().unwrap())
}

#[test]
fn what_json_lacks_reads_as_a_string() {
    let document = Document::parse(
        "a = [-inf, nan, 1979-05-27 07:32:00.50z, 0x10, 1_0.5, 1.10, \"\"\"\r\nx\r\n\"\"\"]",
    )
    .unwrap();
    let (_, all) = document.root().member("a").unwrap();
    assert_eq!(
        jp_value::to_json_string(all),
        r#"["-inf","nan","1979-05-27T07:32:00.5Z",16,10.5,1.10,"x\n"]"#
    );
}

#[test]
fn an_error_has_its_place_and_cause() {
    let error = Document::parse("a = 1\n'é' = 2\na = 3").unwrap_err();
    assert_eq!(error.to_string(), "invalid TOML: duplicate key at line 3, column 1");
    assert_eq!(
        edited("a = 1", r#"add /b {"c": [null]}"#).unwrap_err().to_string(),
        r#"at "/b/c/0": TOML has no null"#
    );
    assert!(edited("a = 1", "add /a 9223372036854775808").is_err());
    assert!(edited("a = 1", &format!("add /a {}{}", "[".repeat(99), "]".repeat(99))).is_err());
}

#[test]
fn a_new_value_keeps_the_quotes_and_comments_of_the_old() {
    edits("# above\na  =  'x' # beside\n", r#"add /a "y""#, "# above\na  =  'y' # beside\n");
    edits("a = 'x'\n", r#"add /a "it's""#, "a = \"it's\"\n");
    edits("a = \"x\"\n", r#"add /a "\\""#, "a = \"\\\\\"\n");
    edits("a = '''x'''\n", r#"add /a "y""#, "a = '''y'''\n");
    edits("a = 0x10\n", "add /a 16", "a = 0x10\n");
    edits("[t] # beside\na = 1\n", r#"add /t {"b": 2}"#, "[t] # beside\nb = 2\n");
    edits("# above\n[t]\na = 1\n", "add /t 1", "# above\nt = 1\n");
    edits("x.a.b = 1 # why\nc = 1\nx.a.d = 1\n", "add /x/a 2", "x.a = 2 # why\nc = 1\n");
}

#[test]
fn a_date_in_any_spelling_replaces_a_date() {
    for date in ["2001-02-03", "2001-02-03 04:05:06.700z", "04:05:00"] {
        edits("on = 1979-05-27\n", &format!("add /on \"{date}\""), &format!("on = {date}\n"));
    }
    edits("on = 07:00:00\n", r#"add /on "08:30""#, "on = 08:30:00\n");
    edits(
        "on = 1979-05-27\n",
        r#"add /on "2001-02-03T04:05+01:00""#,
        "on = 2001-02-03T04:05:00+01:00\n",
    );
    edits("on = 1979-05-27\n", r#"add /on "soon""#, "on = \"soon\"\n");
    edits("on = 'x'\n", r#"add /on "2001-02-03""#, "on = '2001-02-03'\n");
    edits("on = [1979-05-27]\n", r#"add /on/- "2001-02-03""#, "on = [1979-05-27, 2001-02-03]\n");
}

#[cfg(feature = "query")]
#[test]
fn dates_come_back_from_an_update_as_dates() {
    let document =
        Document::parse("t = { on = 1979-05-27, at = [07:32:00, 1], s = '1979-05-28' }\n").unwrap();
    let patch = Patch::update(&"$.t".parse().unwrap(), document.root(), |old, _| {
        jp_toml::patch::Change::Replace(
            json!({"at": [1, old["at"][0]], "on": old["on"], "s": old["s"]}),
        )
    });
    assert_eq!(
        document.patched(&patch.unwrap()).unwrap(),
        "t = { at = [1, 07:32:00], on = 1979-05-27, s = '1979-05-28' }\n"
    );
}

#[test]
fn a_new_child_follows_its_neighbours() {
    edits(
        "[t]\n  a = 1\n\n[u]\n",
        r#"add /t/b {"c": 2}"#,
        "[t]\n  a = 1\n  b = { c = 2 }\n\n[u]\n",
    );
    edits("[t.a]\n\n[u]\n", r#"add /t/b {"c": 2}"#, "[t.a]\n\n[t.b]\nc = 2\n\n[u]\n");
    edits("# of a\n[t.a]\n", "add /t/b 2", "[t]\nb = 2\n\n# of a\n[t.a]\n");
    edits("#:schema s\n[t]\n", "add /a 1", "#:schema s\na = 1\n[t]\n");
    edits("t.a = 1\nu = 1\n", "add /t/b 2", "t.a = 1\nt.b = 2\nu = 1\n");
    edits("t = { a.b = 1, c = 1 }", "add /t/a/d 2", "t = { a.b = 1, a.d = 2, c = 1 }");
    edits("a = [\n  'x' # one\n]\n", r#"add /a/- "y""#, "a = [\n  'x', # one\n  'y'\n]\n");
    edits("[[t]]\n[t.s]\n[u]\n", r#"add /t/- {"a": 0}"#, "[[t]]\n[t.s]\n\n[[t]]\na = 0\n[u]\n");
    edits("a = 1\r\nb = 2", r#"add /c "x\ny""#, "a = 1\r\nb = 2\r\nc = \"x\\ny\"");
}

#[test]
fn a_removal_takes_its_own_lines_and_leaves_those_above() {
    edits("# top\na = 1 # own\nb = 2\n", "remove /a", "# top\nb = 2\n");
    edits("[s]\n\n[t]\n# within\na = 1\n\n[u]\n[t.v]\n", "remove /t", "[s]\n\n[u]\n");
    edits("t.a = 1\n", "remove /t/a", "t = {}\n");
    edits("[t.a]\n", "remove /t/a", "[t]\n");
    edits("[[t]]\na = 1\n", "remove /t/0", "t = []\n");
    edits("t = { a.b = 1 }\n", "remove /t/a/b", "t = { a = {} }\n");
}

#[test]
fn a_moved_table_keeps_its_lines_or_at_least_its_comments() {
    edits("[t.x] # c\n[u]\n[ t.y ]\n", "move /t /v", "[v.x] # c\n[u]\n[ v.y ]\n");
    edits(
        "[t]\n# c\na   = 1\n[t.s]\n[u]\n",
        "move /t /u/t",
        "[u]\n\n[u.t]\n# c\na   = 1\n[u.t.s]\n",
    );
    edits(
        "[[t]]\n[u]\nb = 1\n# c\na.k = 2 # d\n",
        "move /u/a /t/1",
        "[[t]]\n\n[[t]]\n# c\nk = 2 # d\n[u]\nb = 1\n",
    );
    edits("[[t]]\n# c\n[[t]]\n", "add /t/- 1", "t = [{}, {}, 1]\n# c\n");
    edits("u = {}\n[t]\na = 1 # c\n", "move /t /u/t", "# c\nu = { t = { a = 1 } }\n");
}

#[test]
fn a_value_from_toml_keeps_its_spelling_and_comments() {
    let other = Document::parse("# since\n'on' = 1979-05-27 # c\n\n[t] # d\nn = 0x10\n").unwrap();
    let document = Document::parse("a = 1\n").unwrap();
    let patch = MergePatch::new(Payload::copy_of(other.root())).to_patch(document.root()).unwrap();
    assert_eq!(document.patched(&patch).unwrap(), format!("a = 1\n{}", other.text()));
}

#[test]
fn a_text_can_be_replaced_after_the_last_use_of_its_document() {
    let mut text = String::from("a.b = 0x10\nc = 2020-01-01\n");
    let document = Document::parse(&text).unwrap();
    text = jp_toml::serde_json::to_string(&document.root()).unwrap();
    assert_eq!(text, r#"{"a":{"b":16},"c":"2020-01-01"}"#);
}

#[test]
fn a_table_too_deep_for_a_document_displays_as_a_value() {
    let key = ["a"; 70].join(".");
    for text in [format!("v = {{{key} = {{{key} = 1}}}}"), format!("[v.{key}]\n{key} = 1")] {
        let document = Document::parse(&text).unwrap();
        let shown = document.root().member("v").unwrap().1.to_string();
        assert!(shown.starts_with('{') && shown.matches('a').count() == 140, "{shown}");
    }
}

#[test]
fn a_comment_that_comes_with_a_value_replaces_that_of_the_line() {
    let merge = MergePatch::new(Payload::copy_of(Document::parse("a = 2 # v2\n").unwrap().root()));
    for before in ["a = 1  # v1\n", "a = 2  # v1\n"] {
        let old = Document::parse(before).unwrap();
        assert_eq!(old.patched(&merge.to_patch(old.root()).unwrap()).unwrap(), "a = 2  # v2\n");
    }
}

#[test]
fn a_long_value_reads_the_same_wherever_its_commas_fall() {
    let record = r#"{ a = [1, [0x2, "\u0033"],], 'b'.c = {}, }, # note"#;
    let records = format!("{record}\n").repeat(150);
    let wanted = vec![json!({"a": [1, [2, "3"]], "b": {"c": {}}}); 150];
    for shift in 0..45 {
        let text = format!("{}t = {{ all = [{records}], z = -0 }}\n[u]", "\n".repeat(shift));
        let document = Document::parse(&text).unwrap();
        assert!(jp_value::equal(document.root(), &json!({"t": {"all": wanted, "z": 0}, "u": {}})));
    }
}

#[test]
fn a_fault_in_a_long_value_is_told_as_in_a_short_one() {
    for (opener, fault) in [("[", ", 2]"), ("[", ""), ("[", "}"), ("[", "1 2]"), ("[[", "]\nb = 1")]
    {
        let told = |count: usize| {
            let text = format!("a = {opener}{}\n{fault}", "1,".repeat(count));
            let error = Document::parse(&text).unwrap_err().to_string();
            error.replace(&format!("column {}", text.find('\n').unwrap() + 1), "its end")
        };
        (500..520).for_each(|count| assert_eq!(told(count), told(1)));
    }
}

#[test]
fn tables_that_grow_in_turns_keep_their_own_members() {
    let lines = (0..40).flat_map(|n| [format!("a.\"\\u006b{n}\" = {n}"), format!("b.k{n} = -{n}")]);
    let text = lines.collect::<Vec<_>>().join("\n");
    let document = Document::parse(&text).unwrap();
    for (name, sign) in [("a", 1), ("b", -1)] {
        let (_, table) = document.root().member(name).unwrap();
        for (n, (name, value)) in (0..40).zip(table.members().unwrap()) {
            assert_eq!((name, value.as_number()), (&*format!("k{n}"), Some((sign * n).into())));
            assert_eq!(table.member(name).unwrap().1.span(), value.span());
        }
    }
    assert!(Document::parse(&format!("{text}\na.k3 = 0")).is_err());
}

#[test]
fn work_on_one_long_line_is_not_quadratic() {
    let line = |width| format!("a = [{}{{ k = 'y' }}]", "{ k = 'x' }, ".repeat(width));
    is_not_quadratic("printing", |width| {
        let printed = jp_toml::to_string(Document::parse(&line(width)).unwrap().root());
        assert_eq!(printed.unwrap().matches("'x'").count(), width);
    });
    let each: [fn(PatchBuilder, usize) -> PatchBuilder; 4] = [
        |patch, n| patch.replace(format!("/a/{n}/k"), "z"),
        |patch, n| patch.add(format!("/a/{n}/j"), n),
        |patch, n| patch.move_value(format!("/a/{n}/k"), format!("/a/{n}/j")),
        |patch, _| patch.move_value("/a/0", "/a/-"),
    ];
    for (number, change) in each.into_iter().enumerate() {
        is_not_quadratic(&format!("edit {number}"), |width| {
            let (text, patch) = (line(width), (1..width).fold(Patch::builder(), change));
            let new = Document::parse(&text).unwrap().patched(&patch.build().unwrap()).unwrap();
            assert_ne!(new, text);
        });
    }
}
