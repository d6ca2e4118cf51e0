//! Files as people save them give the clean file's result, and an edit leaves them in their form.

use crate::Folder;

/// A file's name, its text with `N` for the number that is edited, and what `$..name` gives.
const SAMPLES: [(&str, &str, &str); 4] = [
    ("a.json", "{\n  // a\n  \"name\": \"Zoë\",\n  \"n\": N,\n}\n", "\"Zoë\"\n"),
    ("a.jsonl", "{\"name\": \"Zoë\", \"n\": N}\n\n{\"name\": \"é\"}\n", "\"Zoë\"\n\"é\"\n"),
    ("a.yaml", "name: Zoë\n'n': N\n---\nname: é # b\n", "\"Zoë\"\n\"é\"\n"),
    ("a.toml", "# a\nname = \"Zoë\"\nn = N\n", "\"Zoë\"\n"),
];

type Form = fn(&str) -> Vec<u8>;

const UNICODE: [Form; 5] = [
    |text| text.into(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
    |text| text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect(),
];

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|it| u8::try_from(it).unwrap()).collect()
}

fn check(save: impl Fn(&str) -> Vec<u8>, options: &[&str]) {
    for (name, text, names) in SAMPLES {
        let folder = Folder::with(name, save(&text.replace('N', "1")));
        assert_eq!(folder.ok(&[&["$..name", name], options].concat()), names);
        let edited = save(&text.replace('N', "2.50"));
        let edit = [&["set", "$.n", "2.50", name], options].concat();
        assert_eq!(folder.command(&edit).output().unwrap().stdout, edited, "{name}");
        folder.ok(&[&edit[..], &["-i"]].concat());
        assert_eq!(folder.read(name), edited, "{name}");
    }
}

#[test]
fn every_unicode_encoding_mark_and_line_end_is_read_and_written_back() {
    for encode in UNICODE {
        check(encode, &[]);
        check(|text| encode(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), &[]);
    }
}

#[test]
fn toml_keeps_mixed_line_ends_and_reads_them_alike() {
    let text = "a = \"\"\"\r\nx\r\n\"\"\"\nb = 1\nc = 2\r\nd = 3";
    let folder = Folder::with("a.toml", text);
    assert_eq!(folder.ok(&["$.a", "a.toml"]), "\"x\\n\"\n");
    assert_eq!(folder.ok(&["set", "$.b", "0", "a.toml"]), text.replace('1', "0"));
}

#[test]
fn a_legacy_encoding_must_be_named() {
    check(latin1, &["--encoding", "windows-1252"]);
    for (name, text, _) in SAMPLES {
        let message = Folder::with(name, latin1(&text.replace('N', "1"))).fails(&["$", name]);
        assert!(message.contains("not valid UTF-8") && message.contains("--encoding"), "{message}");
    }
}

#[test]
fn what_a_legacy_encoding_cannot_hold_is_refused() {
    let folder = Folder::with("a.json", latin1("[\"é\"]"));
    let message = folder.fails(&["set", "-i", "--encoding=latin1", "$[0]", "\"雪\"", "a.json"]);
    assert!(message.contains("windows-1252 cannot hold `雪`"), "{message}");
    assert_eq!(folder.read("a.json"), latin1("[\"é\"]"));
}

#[test]
fn a_character_is_never_written_as_another() {
    let folder = Folder::with("a.json", "[0]");
    let message =
        folder.fails(&["set", "-i", "--encoding=shift_jis", "$[0]", "-s", "¥5", "a.json"]);
    assert!(message.contains("Shift_JIS cannot hold `¥`"), "{message}");
    assert_eq!(folder.text("a.json"), "[0]");
}

#[test]
fn a_legacy_file_without_a_match_keeps_its_rare_spellings() {
    let folder = Folder::with("a.json", b"[\"\xed\x40\"]");
    folder.ok(&["delete", "-i", "--encoding=shift_jis", "$.absent", "a.json"]);
    assert_eq!(folder.read("a.json"), b"[\"\xed\x40\"]");
}

#[test]
fn a_raised_depth_limit_reaches_arguments_but_not_yaml() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    let folder = Folder::with("deep.json", nested(30_000));
    folder.write("a.yaml", "a: 1\n");
    let message = folder.fails(&["merge", "--max-depth=1000000", "deep.json", "a.yaml"]);
    assert!(message.contains("depth limit of 1024"), "{message}");
    let arguments = ["--max-depth=5000", "--argjson", "x", &nested(2000), "$[?_.x]", "a.yaml"];
    assert_eq!(folder.ok(&arguments), "1\n");
}

#[test]
fn utf32_that_ends_within_a_character_is_refused() {
    let message = Folder::with("a.json", b"1\0\0\0\n\0\0\0 \0").fails(&["$", "a.json"]);
    assert!(message.contains("not valid UTF-32"), "{message}");
}

#[test]
fn broken_utf16_names_its_line() {
    let text = [UNICODE[1]("\u{feff}1\n2\n\"x"), vec![0x00, 0xd8], UNICODE[1]("\"\n")].concat();
    let outcome = Folder::with("a.json", text).run(&["$", "a.json"]);
    assert_eq!(outcome.stdout, "1\n2\n");
    assert_eq!(outcome.stderr, "jp: a.json:3:3: the text is not valid UTF-16\n");
}

#[test]
fn patch_and_query_files_are_read_in_any_form() {
    for encode in UNICODE {
        let folder = Folder::with("a.json", "{\"é\": 1}");
        folder.write("query", encode("\u{feff}$['é']\r\n"));
        folder.write("patch.yml", encode("\u{feff}- op: remove\r\n  path: /é\r\n"));
        folder.write("merge.json", encode("\u{feff}{\"é\": 2, /* new */}"));
        assert_eq!(folder.ok(&["-f", "query", "a.json"]), "1\n");
        assert_eq!(folder.ok(&["set", "-f", "query", "-3", "a.json"]), "{\"é\": -3}");
        assert_eq!(folder.ok(&["patch", "patch.yml", "a.json"]), "{}");
        assert_eq!(folder.ok(&["merge", "merge.json", "a.json"]), "{\"é\": 2}");
    }
}

#[test]
fn a_utf8_patch_applies_to_a_legacy_file() {
    let folder = Folder::with("a.json", latin1("{\"é\": 1}"));
    for (save, value) in [(UNICODE[0], "ü"), (latin1 as Form, "ö")] {
        folder.write("merge.json", save(&format!("{{\"é\": \"{value}\"}}")));
        folder.ok(&["merge", "-i", "--encoding", "cp1252", "merge.json", "a.json"]);
        assert_eq!(folder.read("a.json"), latin1(&format!("{{\"é\": \"{value}\"}}")));
    }
}

#[test]
fn any_string_survives_being_written_as_yaml() {
    let strings = serde_json::json!([
        "",
        " a",
        "a ",
        "no",
        "~",
        "1",
        "1e3",
        "0x1",
        "2001-02-03",
        "a: b",
        "a #b",
        "a:",
        "- a",
        "---",
        "<<",
        "*a",
        "!a",
        "[a]",
        "'",
        "\"\\",
        "a\nb",
        "a\nb\n",
        "a\n\n",
        "\na",
        " a\nb",
        "a\n b\n",
        "a\r\nb",
        "a\n---\nb",
        "a\n \n",
        "a\tb",
        "\u{0}\u{1b}\u{85}\u{2028}\u{feff}",
        "é😀"
    ]);
    let members = strings.as_array().unwrap().iter().map(|it| (it.as_str().unwrap(), it.clone()));
    let value = serde_json::json!([strings, members.collect::<serde_json::Value>()]).to_string();
    let folder = Folder::with("a.yaml", "a: 1\nb: 1\n");
    folder.ok(&["set", "-i", "$.a", &value, "a.yaml"]);
    // The second time, they are written from the spelling that they were read in.
    folder.ok(&["set", "-i", "$.b", "2", "a.yaml"]);
    assert_eq!(folder.ok(&["$.a", "a.yaml"]), value + "\n");
}

#[test]
fn depth_is_limited_and_never_overflows_the_stack() {
    let deep = format!("{}{}", "[".repeat(200_000), "]".repeat(200_000));
    let folder = Folder::with("a.json", &deep);
    for query in ["$", "$..x"] {
        assert!(folder.fails(&[query, "a.json"]).contains("depth limit of 1024"));
    }
    assert_eq!(folder.ok(&["--max-depth=200000", "$", "a.json"]), deep + "\n");

    folder.write("a.yaml", format!("{}1", "- ".repeat(1024)));
    folder.ok(&["set", "-i", "$[0]", "--max-depth=9999", "2", "a.yaml"]);
    folder.write("a.yaml", format!("{}1", "- ".repeat(200_000)));
    assert!(folder.fails(&["$", "a.yaml"]).contains("depth limit of 1024"));
    folder.write("a.toml", format!("a = {}", "[".repeat(200_000)));
    assert!(folder.fails(&["$", "a.toml"]).contains("invalid TOML"));
}

#[test]
fn aliases_cannot_fill_the_memory() {
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9));
    for seed in ["x".to_owned(), "x".repeat(100_000)] {
        let text = format!("a0: &a0 {seed}\n{}", (1..20).map(level).collect::<String>());
        assert!(Folder::with("a.yaml", text).fails(&["$.a0", "a.yaml"]).contains("aliases expand"));
    }
}
