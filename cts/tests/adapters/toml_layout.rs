//! Edits through `toml_edit` change the lines that they must, and no others.

use fastrand::Rng;
use jp_patch::{Patch, Payload};
use jp_value::{check_contract, equal, to_value};
use serde_json::{Value, json};
use test_support::patches::{from_shorthand, pointers};
use test_support::random::{self, pick};
use toml_edit::DocumentMut;

const MANIFEST: &str = r#"# The manifest.

[package] # inline
name = 'demo'   # the name
# About the version.
version.workspace = true

edition = "2024"
keywords = ["a", "b"]
authors = [ # who
    "x", # first
    # The other.
    "y",
]

[dependencies]
  serde = { version = "1", features = ["derive"], opt.a = 1, opt.b = 2 }

# Binaries.
[[bin]]
name = "one"

[bin.meta]
when = 1979-05-27

[profile.release]
lto = true

[[bin]]
name = "two"
# The end.
"#;

fn failing(operations: &[Value]) -> Patch {
    let last = json!({"op": "remove", "path": "/no such member"});
    Patch::from_json(&operations.iter().cloned().chain([last]).collect::<Value>()).unwrap()
}

/// Checks the text after `operation`, and that a failure after it leaves no trace.
#[track_caller]
fn edits(before: &str, operation: &str, after: &str) {
    let operations: Vec<Value> = serde_json::from_str(&from_shorthand(operation)).unwrap();
    let mut document: DocumentMut = before.parse().unwrap();
    failing(&operations).apply(&mut document).unwrap_err();
    assert_eq!(document.to_string(), before, "after a failure");
    Patch::from_json(&json!(operations)).unwrap().apply(&mut document).unwrap();
    assert_eq!(document.to_string(), after);
}

#[test]
fn a_new_value_takes_over_the_comments_of_the_old() {
    edits("# above\na  =  1 # beside\n", r#"add /a "x""#, "# above\na  =  \"x\" # beside\n");
    edits("# above\n[t] # beside\na = 1\n", r#"add /t {"b": 2}"#, "# above\n[t] # beside\nb = 2\n");
    edits("# above\n[t]\na = 1\n", "add /t 1", "# above\nt = 1\n");
    edits("# above\na.b = 1\n", "add /a 2", "# above\na = 2\n");
}

#[test]
fn a_date_stays_a_date() {
    edits("on = 1979-05-27\n", r#"add /on "2001-02-03""#, "on = 2001-02-03\n");
    edits("on = 1979-05-27\n", r#"add /on "soon""#, "on = \"soon\"\n");
}

#[test]
fn a_new_member_follows_its_neighbours() {
    edits(
        "[t]\n  a = 1\n\n[u]\n",
        r#"add /t/b {"c": 2}"#,
        "[t]\n  a = 1\n  b = { c = 2 }\n\n[u]\n",
    );
    edits("[t.a]\n\n[u]\n", r#"add /t/b {"c": 2}"#, "[t.a]\n\n[t.b]\nc = 2\n\n[u]\n");
    edits("a = 1\n", r#"add /t [{"b": 2}]"#, "a = 1\n\n[[t]]\nb = 2\n");
    edits("t = { a = 1 }\n", "add /t/b 2", "t = { a = 1, b = 2 }\n");
    edits("t = {}\n", "add /t/b 2", "t = { b = 2 }\n");
    edits("t.a = 1\n", "add /t/b 2", "t.a = 1\nt.b = 2\n");
}

#[test]
fn a_new_element_follows_its_neighbours() {
    edits("a = [1,2]\n", "add /a/0 0", "a = [0,1,2]\n");
    edits("a = [ 1 ]\n", "add /a/- 2", "a = [ 1, 2 ]\n");
    edits("a = [\n  1, # one\n]\n", "add /a/- 2", "a = [\n  1, # one\n  2,\n]\n");
    edits("a = [\n  1 # one\n]\n", "add /a/- 2", "a = [\n  1, # one\n  2\n]\n");
    edits("[u]\n\n[[t]]\na = 1\n", r#"add /t/0 {"a": 0}"#, "[u]\n\n[[t]]\na = 0\n\n[[t]]\na = 1\n");
}

#[test]
fn a_removal_takes_its_own_line_and_leaves_the_comments_above() {
    edits("# top\na = 1 # own\nb = 2\n", "remove /a", "# top\nb = 2\n");
    edits("a = 1\n# last\nb = 2\n\n[t]\n", "remove /b", "a = 1\n# last\n\n[t]\n");
    edits("a = 1\n\nb = 2\nc = 3\n", "remove /b", "a = 1\n\nc = 3\n");
    edits("# top\n[t]\na = 1\n\n[u]\n", "remove /t", "# top\n\n[u]\n");
    edits(
        "a = [\n  # top\n  1, # one\n  2, # two\n]\n",
        "remove /a/0",
        "a = [\n  # top\n  2, # two\n]\n",
    );
    edits("a = [1, 2, 3]\n", "remove /a/0", "a = [2, 3]\n");
    edits("t = { a = 1, b = 2 }\n", "remove /t/b", "t = { a = 1 }\n");
}

#[test]
fn an_emptied_container_is_still_there() {
    edits("t.a = 1\n", "remove /t/a", "t = {}\n");
    edits("[t.a]\n", "remove /t/a", "[t]\n");
    edits("[[t]]\na = 1\n", "remove /t/0", "t = []\n");
    edits("t = { a.b = 1 }\n", "remove /t/a/b", "t = { a = {} }\n");
}

#[test]
fn a_renamed_member_keeps_its_place_and_its_comments() {
    edits("# top\na = 1 # own\nb = 2\n", "move /a /c", "# top\nc = 1 # own\nb = 2\n");
    edits("# top\n[t.x]\n\n[u]\n", "move /t /v", "# top\n[v.x]\n\n[u]\n");
}

fn random_operation(rng: &mut Rng, document: &Value) -> Value {
    let [from, target] = [(); 2].map(|()| pick(rng, &pointers(document)));
    let path = target + pick(rng, &["", "", "/a", "/0", "/-"]);
    let op = pick(rng, &["add", "replace", "remove", "remove", "move", "copy"]);
    json!({"op": op, "from": from, "path": path, "value": random::document(rng, 2)})
}

#[test]
fn whatever_is_done_the_text_reads_back_as_the_same_done_to_json() {
    random::for_seeds(100, |rng| {
        let mut document: DocumentMut = MANIFEST.parse().unwrap();
        let mut expected = to_value(document.as_item(), 100).unwrap();
        let mut applied = Vec::new();
        for _ in 0..20 {
            let operation = random_operation(rng, &expected);
            let patch = Patch::from_json(&json!([operation])).unwrap();
            if patch.apply(&mut document).is_ok() {
                patch.apply(&mut expected).unwrap();
                applied.push(operation);
            }
            let text = document.to_string();
            let written: DocumentMut = text.parse().unwrap_or_else(|it| panic!("{it}\n{text}"));
            check_contract(written.as_item(), &expected)
                .unwrap_or_else(|it| panic!("{it}\n{text}"));
        }

        let original: DocumentMut = MANIFEST.parse().unwrap();
        let mut document = original.clone();
        failing(&applied).apply(&mut document).unwrap_err();
        assert_eq!(in_order(&document), in_order(&original));
        assert!(equal(
            document.to_string().parse::<DocumentMut>().unwrap().as_item(),
            original.as_item()
        ));
    });
}

fn in_order(document: &DocumentMut) -> String {
    Payload::copy_of(document.as_item()).to_string()
}

#[test]
fn a_failed_patch_leaves_every_byte() {
    random::for_seeds(100, |rng| {
        let mut document: DocumentMut = MANIFEST.parse().unwrap();
        let mut state = document.clone();
        let mut operations = Vec::new();
        for _ in 0..8 {
            let operation = random_operation(rng, &to_value(state.as_item(), 100).unwrap());
            let mut next = state.clone();
            let applies = Patch::from_json(&json!([operation])).unwrap().apply(&mut next).is_ok();
            // A move, or another element among tables, may leave a table inline.
            let headers = |document: &DocumentMut| document.to_string().matches("\n[[").count();
            let inlines = operation["op"] != "remove" && headers(&next) < headers(&state);
            if applies && operation["op"] != "move" && !inlines {
                operations.push(operation);
                state = next;
            }
        }
        failing(&operations).apply(&mut document).unwrap_err();
        assert_eq!(document.to_string(), MANIFEST, "after {}", Value::from(operations));
    });
}
