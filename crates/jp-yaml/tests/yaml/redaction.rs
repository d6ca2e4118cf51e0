//! Matches in the members that a mapping lists but does not show.

use jp_yaml::patch::{Environment, ExtendedPatch};
use jp_yaml::{Document, Patch, Query, Stream};

#[track_caller]
fn deletes(before: &str, query: &str, after: &str) {
    let (document, query) = (Document::parse(before).unwrap(), Query::parse(query).unwrap());
    let patch = Patch::remove_all(&query, document.root()).unwrap();
    assert_eq!(document.redacted(&patch, &query).unwrap(), after);
}

#[test]
fn no_match_survives_in_a_shadowed_copy() {
    let document =
        Document::parse("u: &u {pin: 1}\nv: {x: 1}\nv: 2\nu: {y: 2}\nw: {pin: 3}\n").unwrap();
    for query in
        ["$..pin", "$.*.pin", "$['u','w'].pin"].map(|it| jp_yaml::Query::parse(it).unwrap())
    {
        let patch = jp_yaml::Patch::remove_all(&query, document.root()).unwrap();
        assert_eq!(
            document.redacted(&patch, &query).unwrap(),
            "v: {x: 1}\nv: 2\nu: {y: 2}\nw: {}\n"
        );
    }
}

#[test]
fn nor_in_an_overridden_member_that_nothing_else_shows() {
    let document = Document::parse("<<: {pin: 1, x: 1}\npin: 2\n").unwrap();
    let query = jp_yaml::Query::parse("$.pin").unwrap();
    let patch = jp_yaml::Patch::set_all(&query, document.root(), 0).unwrap();
    assert_eq!(document.redacted(&patch, &query).unwrap(), "<<: {x: 1}\npin: 0\n");
}

#[test]
fn nor_in_one_under_an_anchor_or_a_second_merge_key() {
    let text = "a: {<<: &x {db: {pin: 1, k: 1}, l: 2}, db: 0}\n";
    let redacted = "a: {<<: &x {l: 2}, db: 0}\n";
    deletes(text, "$..pin", redacted);
    deletes(&format!("{text}b: *x\n"), "$..pin", &format!("{redacted}b: {{db: {{k: 1}}, l: 2}}\n"));
    deletes(&format!("{text}b: *x\n"), "$.b.db", &format!("{redacted}b: *x\n"));
    deletes("<<: {<<: {db: {pin: 1}}, db: 0}\n", "$..pin", "<<: {<<: {}, db: 0}\n");
    deletes("<<: &x [{db: {pin: 1}, k: 1}]\ndb: 0\n", "$..pin", "k: 1\ndb: 0\n");
    deletes("<<: {<<: {db: {pin: 1}, k: 1}}\ndb: 0\n", "$..pin", "<<: {<<: {k: 1}}\ndb: 0\n");
}

#[test]
fn nor_where_an_alias_that_nothing_shows_is_written_out() {
    deletes("<<: [&u {k: {pin: 1}}, *u]\n", "$..pin", "<<: [{k: {}}, &u {}]\n");
    deletes("u: &u {pin: 1}\nv: *u\nv: 2\n", "$..pin", "u: {}\nv: 2\n");
    deletes("u: &u {pin: 1}\nv: {<<: {k: *u}, k: 2}\n", "$..pin", "u: {}\nv: {<<: {}, k: 2}\n");
}

#[test]
fn an_overridden_member_stays_for_an_alias_that_shows_it() {
    let text = "a: {<<: &x {db: {pin: 1}}, db: {pin: 2}}\nb: *x\n";
    deletes(text, "$.a.db.pin", "a: {<<: &x {db: {pin: 1}}, db: {}}\nb: *x\n");
}

#[test]
fn the_queries_of_a_patch_reach_copies_before_and_after_it() {
    let after = |operations: &str| {
        let operations = Document::parse(operations).unwrap();
        let patch = ExtendedPatch::from_json(operations.root(), &Environment::default()).unwrap();
        let stream = Stream::parse("a: {db: {pin: 1}, db: {pin: 2}}\n").unwrap();
        let queries: Vec<_> = patch.queries().collect();
        stream.redacted_all(|document| patch.expand(document.root()), &queries).unwrap()
    };
    assert_eq!(after("[{op: remove, path: '$[?@.db.pin].db.pin'}]"), "a: {db: {}}\n");
    assert_eq!(
        after("[{op: move, from: /a, path: /b}, {op: remove, path: $.b.db.pin}]"),
        "b: {db: {}}\n"
    );
    assert!(after("[{op: test, path: $.a.db.pin, value: 2}]").contains("pin: 1"));
}
