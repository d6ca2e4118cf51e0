//! The format of a text that no format reads.

use jp_edit::Format::{self, AnyJson, Toml, Yaml};

fn looks_like(text: &str, wanted: Format) {
    for suggested in [AnyJson, Yaml, Toml] {
        assert_eq!(suggested.unless_contradicted(text), wanted, "{text:?} under {suggested}");
    }
}

#[test]
fn damaged_yaml_is_yaml() {
    looks_like("# Settings\na:\n    b: 1\n  c: 2\n", Yaml);
    looks_like("- run: |\n    x=1\n    y=2\n - z\n", Yaml);
    looks_like("\u{feff}---\r\n'a': [1\r\n", Yaml);
    looks_like("name web\nport: 80\n", Yaml);
}

#[test]
fn damaged_toml_is_toml() {
    looks_like("# Settings\n[server\nport = 80\n", Toml);
    looks_like("[[a.'b c']] # one\nurl = \"http://x\n", Toml);
    looks_like("\"a:b\".c = tru\n", Toml);
}

#[test]
fn damaged_json_is_json_even_where_yaml_reads_it() {
    looks_like(r#"{"a": [1 2], "b": tru}"#, AnyJson);
    looks_like("[tru]", AnyJson);
    looks_like("// c\n{\"a\": 1", AnyJson);
    looks_like("[\n  \"a=1\"\n  \"b\"\n]", AnyJson);
    looks_like("  \"a\": 1,\n  \"b\": 2\n}\n", AnyJson);
    looks_like("null", AnyJson);
}

#[test]
fn a_bare_name_in_braces_is_yaml_only_among_yaml() {
    for text in ["{a: 1}", "[\n  {op: remove, path: /a}\n]"] {
        assert_eq!(Yaml.unless_contradicted(text), Yaml);
        assert_eq!(AnyJson.unless_contradicted(text), AnyJson);
    }
}

#[test]
fn a_text_that_tells_nothing_changes_nothing() {
    for text in ["", "# only this\n", "some words", "'"] {
        assert_eq!(Toml.unless_contradicted(text), Toml);
    }
}
