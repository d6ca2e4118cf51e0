//! What a report says, and how it looks.

use jp_edit::serde_json::{Value, from_str, json};
use jp_edit::{Comparison, Differences, Format, Text};
use test_support::random::for_seeds;

fn between(old: &str, new: &str) -> Differences {
    let [old, new] = [old, new].map(|source| Text::parse(source, Format::Yaml).unwrap());
    Differences::of_texts(&old, &new, &Comparison::new()).unwrap()
}

#[test]
fn no_difference_prints_nothing() {
    assert_eq!(between("a: 1\n---\nb: [2]\n", "b: [2.0]\n---\na: 1\n").to_string(), "");
}

#[test]
fn each_kind_of_change_has_its_sign_and_lines() {
    let old = "kind: Pod\nmetadata: {name: web}\nargs: [a, b, c]\nold: '1'\nsize: 1\n";
    let new = "kind: Pod\nmetadata: {name: web}\nargs: [c, a, b]\nsize: '1'\nnew:\n  a: [1]\n";
    let expected = r#"Pod web
3 3  > $.args[0]: "c" moved from index 2 to 0
4    - $.old: "1"
5 4  ~ $.size: 1 → "1"
  6  + $.new
       + a: [1]
"#;
    assert_eq!(between(old, new).to_string(), expected);
}

#[test]
fn a_removed_member_is_listed_after_the_one_that_it_followed() {
    let differences = between("a: 1\nb: 1\nc: 1\nd: 1\ne: 1\n", "b: 2\nz: 1\ne: 2\n");
    let paths: Vec<_> = differences.iter().map(jp_edit::Difference::path).collect();
    assert_eq!(paths, ["$.a", "$.b", "$.c", "$.d", "$.z", "$.e"]);
}

#[test]
fn a_long_string_shows_the_lines_that_differ() {
    let script = |fifth: &str| json!(format!("1\n2\n3\n4\n{fifth}\n6\n7\n8\n"));
    let differences = Differences::of_values(&script("5"), &script("\x1b[2J"), &Comparison::new());
    let lines =
        ["~ $", "    …", "    3", "    4", "  - 5", r"  + \u{1b}[2J", "    6", "    7", "    …"];
    assert_eq!(differences.unwrap()[0].to_string(), lines.join("\n"));
}

#[test]
fn any_two_strings_show_a_line_that_differs() {
    for_seeds(500, |rng| {
        let mut text =
            || (0..rng.usize(..12)).map(|_| ["\n", "a\n", "b"][rng.usize(..3)]).collect();
        let (old, new) = (Value::String(text()), Value::String(text()));
        let report = Differences::of_values(&old, &new, &Comparison::new()).unwrap().to_string();
        assert_eq!(["→", "\n  -", "\n  +"].iter().any(|it| report.contains(it)), old != new);
    });
}

#[test]
fn a_long_array_gives_the_same_report_whether_or_not_its_texts_agree() {
    for_seeds(3, |rng| {
        let record = |id: u32| json!({"id": id, "tags": ["a"]});
        let old: Vec<_> = (0..1500).map(record).collect();
        let mut new = old.clone();
        for id in 2000..2010 {
            new[rng.usize(..1500)]["tags"][0] = id.into();
            new.remove(rng.usize(..1500));
            new.insert(rng.usize(..1500), record(id));
            new.swap(rng.usize(..1500), rng.usize(..1500));
        }
        let (old, new) = (Value::from(old), Value::from(new));
        let report = |new: String| {
            let old = old.to_string();
            let [old, new] = [&old, &new].map(|it| Text::parse(it, Format::Json).unwrap());
            Differences::of_texts(&old, &new, &Comparison::new()).unwrap().to_string()
        };
        assert_eq!(report(new.to_string()), report(new.to_string().replace(',', ", ")));
    });
}

#[test]
fn a_tag_is_a_difference() {
    let differences = between("a: [!Ref x]\n", "a: [!Sub x]\n");
    assert_eq!(differences[0].to_string(), r#"~ $.a[0]: !Ref "x" → !Sub "x""#);
    let expected = json!({
        "change": "changed", "path": "$.a[0]", "old": "x", "new": "x", "document": 1,
        "old_line": 1, "new_line": 1, "old_tag": "!Ref", "new_tag": "!Sub",
    });
    assert_eq!(from_str::<Value>(&differences[0].to_json()).unwrap(), expected);
}

#[test]
fn resources_of_one_name_pair_only_within_their_namespace() {
    let pod = |namespace, size| {
        format!("---\nkind: Pod\nmetadata: {{name: a, namespace: {namespace}}}\nsize: {size}\n")
    };
    let differences = between(&(pod("x", 1) + &pod("y", 2)), &(pod("y", 1) + &pod("z", 2)));
    let found: Vec<_> = differences
        .iter()
        .map(|it| (it.kind().name(), it.resource().unwrap(), it.path()))
        .collect();
    let expected =
        [("removed", "Pod x/a", "$"), ("changed", "Pod y/a", "$.size"), ("added", "Pod z/a", "$")];
    assert_eq!(found, expected);
}
