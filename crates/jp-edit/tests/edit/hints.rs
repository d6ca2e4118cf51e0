//! What a text that does not parse is said to lack.

use jp_edit::Format::{self, AnyJson, FrontMatter, Toml, Yaml};
use jp_edit::Text;

#[track_caller]
fn hints(format: Format, text: &str, hint: Option<&str>) {
    assert_eq!(Text::parse(text, format).unwrap_err().hint(), hint);
}

#[test]
fn an_open_bracket_is_named() {
    let open = |bracket, line, column| {
        format!("the `{bracket}` at line {line}, column {column} is not closed")
    };
    hints(AnyJson, "{\"[\": [1, // ]\n 2}", Some(&open('[', 1, 7)));
    hints(AnyJson, "{\"a\": [1,\n \"b\": 2}", Some(&open('[', 1, 7)));
    hints(AnyJson, "{\n  \"a\": {\n    \"b\": 1,\n  \"c\": [2]\n}\n", Some(&open('{', 2, 8)));
    hints(Toml, "s = '''['''\na = [1, 2,\nb = 3\n", Some(&open('[', 2, 5)));
    hints(Toml, "a = {x = 1\nb = 3\n", Some(&open('{', 1, 5)));
    hints(Yaml, "s: it's [\nt: |\n  {\na: [1, 2\nb: 3\n", Some(&open('[', 4, 4)));
    hints(FrontMatter, "---\na: {x: 1\nb: 2\n---\n", Some(&open('{', 2, 4)));
}

#[test]
fn an_open_quote_is_named() {
    let open = |line, column| {
        format!("the quote at line {line}, column {column} is not closed on its line")
    };
    hints(AnyJson, "{\"a\": \"x\\\"\n}\n", Some(&open(1, 7)));
    hints(Toml, "a = \"x\nb = 3\n", Some(&open(1, 5)));
    hints(Toml, "a = \"\"\"x\nb = 3\n", Some(&open(1, 5)));
    hints(Yaml, "a: 'x\nb: 'y'\n", Some(&open(1, 4)));
}

#[test]
fn an_indentation_that_is_off_is_named() {
    let between = "this line is indented by 1; make that 0 as on line 1, or 2 as on line 2";
    hints(Yaml, "a:\n  b: 1\n c: 2\n", Some(between));
    hints(Yaml, "a:\n  - x\n - y\n", Some(between));
    let further =
        "this line is indented by 3, but line 2 has its value already and is indented by 2";
    hints(Yaml, "a:\n- b: 1\n   c: 2\n", Some(further));
    let dash =
        "this line lines up with the dash on line 2; give it a dash, or indent it differently";
    hints(Yaml, "a:\n  - x\n  b: 1\n", Some(dash));
    hints(
        Yaml,
        "a:\n\tb: 1\n",
        Some("this line is indented with a tab, and YAML takes only spaces"),
    );
    hints(Yaml, "a: b: c\n", Some("a value with `: ` in it needs quotes"));
}

#[test]
fn another_fault_blames_no_bracket() {
    hints(AnyJson, "{\n\"a\": 1\n\"b\": 2\n}", None);
    hints(Toml, "a = [\n  1\n  2\n]\n", None);
    hints(Yaml, "a: [1]\nb: *c\n", None);
}

#[test]
fn any_damage_has_a_hint_or_none() {
    let texts = [
        (AnyJson, "{\"a\": [1, \"é\\\"\"], /* c */ \"b\": {}} // d\n"),
        (Toml, "[t]\r\na = ['''é''', \"\\\"\"] # c\nb = { c = 1 }\n"),
        (Yaml, "\u{feff}a:\n- &x [1, \"é\\\"\", {b: 'c'}] # c\n- k: |\n    x\n  ? l\n"),
    ];
    for (format, text) in texts {
        for (at, _) in text.char_indices() {
            for damage in ["\"", "'", "[", "}", "\n ", "\\", ": ", "/*"] {
                for rest in ["", &text[at..]] {
                    let error = Text::parse(&[&text[..at], damage, rest].concat(), format).err();
                    assert_ne!(error.as_ref().and_then(jp_edit::Error::hint), Some(""));
                }
            }
        }
    }
}

#[test]
fn a_long_line_before_the_fault_is_passed_once() {
    let members: Vec<_> = (0..50_000).map(|it| format!("k{it}: 1")).collect();
    let text = format!("a: {{{}}}\nb:\n    c: 1\n  d: 2\n", members.join(", "));
    let hint = "this line is indented by 2; make that 0 as on line 2, or 4 as on line 3";
    hints(Yaml, &text, Some(hint));
}
