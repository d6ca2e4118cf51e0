//! An edit under `--encoding` keeps the bytes of what it does not replace.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS};

use crate::Folder;

/// A label, a character, and two of its spellings. The encoder does not write the second.
const PAIRS: [(&str, &str, &[u8], &[u8]); 9] = [
    ("shift_jis", "∵", b"\x81\xe6", b"\xfa\x5b"),
    ("shift_jis", "髙", b"\xfb\xfc", b"\xee\xe0"),
    ("euc-jp", "丂", b"\x8f\xb0\xa1", b"\x8f\xb0\xa1"),
    ("gbk", "€", b"\x80", b"\xa2\xe3"),
    ("big5", "十", b"\xa4\x51", b"\xa2\xcc"),
    ("big5", "Ê\u{304}", b"\x88\x62", b"\x88\x62"),
    ("iso-2022-jp", "亜", b"\x1b$B0!\x1b(B", b"\x1b$@0!\x1b(B"),
    ("iso-2022-jp", "¥", b"\x1b(J\\\x1b(B", b"\x1b(J\\\x1b(B"),
    ("iso-2022-jp", "ｱ", b"\x1b(I1\x1b(B", b"\x1b(I1\x1b(B"),
];

#[track_caller]
fn edits_bytes(label: &str, name: &str, old: &[u8], edit: &[&str], new: &[u8]) {
    let folder = Folder::with(name, old);
    let arguments = [edit, &["--encoding", label, name]].concat();
    let shown = |bytes: &[u8]| bytes.escape_ascii().to_string();
    let printed = folder.command(&arguments).output().unwrap();
    assert!(printed.stdout == new, "{arguments:?}: {:.300}", shown(&printed.stdout));
    folder.ok(&[&arguments[..], &["-i"]].concat());
    assert!(folder.read(name) == new, "{arguments:?}: {:.300}", shown(&folder.read(name)));
}

/// In the texts, `A` and `B` stand for the two spellings; in the arguments, `X` for the character.
#[track_caller]
fn edits(name: &str, old: &str, edit: &[&str], new: &str) {
    for (label, character, usual, rare) in PAIRS {
        let spell = |text: &str| -> Vec<u8> {
            let bytes = |byte| match byte {
                b'A' => usual.to_vec(),
                b'B' => rare.to_vec(),
                _ => vec![byte],
            };
            text.bytes().flat_map(bytes).collect()
        };
        let edit: Vec<_> = edit.iter().map(|it| it.replace('X', character)).collect();
        let edit: Vec<_> = edit.iter().map(String::as_str).collect();
        edits_bytes(label, name, &spell(old), &edit, &spell(new));
    }
}

#[test]
fn both_spellings_stay_in_every_format() {
    for (name, text) in [
        ("a.json", "// B\n{\"a\": \"A B\", \"B\": \"A\", \"n\": 1} // B A\n"),
        ("a.jsonl", "{\"a\":\"B\",\"n\":1}\n{\"a\":\"A\",\"n\":1}\n{\"a\":\"B\"}\n"),
        ("a.yaml", "a: A B\nB: 'A'\nn: 1\n---\nb: B # B\n"),
        ("a.toml", "# B\na = \"A B\"\n\"B\" = 'A'\nn = 1 # B A\n"),
    ] {
        edits(name, text, &["set", "$.n", "2"], &text.replace('1', "2"));
    }
}

#[test]
fn of_equal_values_the_right_one_goes() {
    edits("a.json", r#"["A", "B", "A"]"#, &["delete", "$[0]"], r#"["B", "A"]"#);
    edits("a.json", r#"["A", "B", "A"]"#, &["delete", "$[2]"], r#"["A", "B"]"#);
    edits("a.yaml", "- A\n- B\n- A\n- B\n", &["delete", "$[0,2]"], "- B\n- B\n");
    edits("a.toml", "a = ['B', 'A', 'B']\n", &["delete", "$.a[1:]"], "a = ['B']\n");
}

#[test]
fn a_query_sees_the_character_and_not_its_spelling() {
    let text = r#"[{"B": 1}, {"A": 1}, {"B": 1}]"#;
    edits("a.json", text, &["set", "$.*['X']", "2"], &text.replace('1', "2"));
    let text = r#"["B", "xB", "A", "xA", "B", "xB"]"#;
    edits("a.json", text, &["delete", "$[?@ == 'X']"], r#"["xB", "xA", "xB"]"#);
    let (old, new) = (r#"[["A"], {"B": ["B"]}, "A"]"#, r#"[["A"], {"B": 0}, "A"]"#);
    edits("a.json", old, &["set", "$[1]['X']", "0"], new);
    edits("a.yaml", "B: 1\nb: A\nc: B\n", &["delete", "$['X']"], "b: A\nc: B\n");
}

#[test]
fn a_lenient_edit_keeps_both_its_repairs_and_the_spellings() {
    let text = r#"{"B": 1, "x": [NaN, "A\ud800"]}"#;
    for query in ["$[?@ == 1]", "$['X']"] {
        edits("a.json", text, &["set", "--lenient", query, "2"], &text.replace('1', "2"));
    }
}

#[test]
fn a_dropped_document_takes_its_line_with_it() {
    edits("a.jsonl", "[\"B\", 1]\n[\"B\"]\n", &["delete", "-x", "^[?@[1]]"], "[\"B\"]\n");
}

#[test]
fn a_syntax_error_is_placed_as_the_user_sees_the_line() {
    let folder = Folder::with("a.json", b"[\"\xfa\x5b\" 1]");
    let message = folder.fails(&["delete", "--encoding=sjis", "$[0]", "a.json"]);
    assert_eq!(message, folder.fails(&["--encoding=sjis", "$[0]", "a.json"]));
}

#[test]
fn the_roman_set_of_iso_2022_jp_stays_and_is_left_for_a_backslash() {
    let text = |value: &[u8]| [b"[\"\x1b$B0!\x1b(J\", \"\\5\", ", value, b"]"].concat();
    edits_bytes("iso-2022-jp", "a.json", &text(b"1"), &["set", "$[2]", "2"], &text(b"2"));
    let new = text(b"\"a\x1b(B\\n\"");
    edits_bytes("iso-2022-jp", "a.json", &text(b"1"), &["set", "$[2]", r#""a\n""#], &new);
}

#[test]
fn a_string_that_is_edited_beside_a_rare_spelling_stays_readable() {
    for (label, character, _, rare) in PAIRS.into_iter().filter(|(_, _, usual, rare)| usual != rare)
    {
        let folder = Folder::with("a.json", [b"[\"-", rare, b"-", rare, b"-\"]"].concat());
        folder.ok(&["replace", "-i", "--encoding", label, "$[0]", "-", "一", "a.json"]);
        let read = folder.ok(&["-r", "--encoding", label, "$[0]", "a.json"]);
        assert_eq!(read, format!("一{character}一{character}一\n"), "{label}");
    }
}

#[test]
fn a_text_that_looks_like_a_note_stays() {
    let text = |number| GB18030.encode(&format!("[\"b\u{fdd0}61\u{fdd1}\", {number}]")).0.to_vec();
    edits_bytes("gb18030", "a.json", &text(1), &["set", "$[1]", "2"], &text(2));
}

#[test]
fn every_character_of_up_to_two_bytes_stays() {
    let single =
        ["ibm866", "koi8-u", "macintosh", "windows-1252", "windows-1255", "x-user-defined"];
    let single = single.map(|label| Encoding::for_label(label.as_bytes()).unwrap());
    for encoding in [BIG5, EUC_JP, EUC_KR, GB18030, GBK, SHIFT_JIS].into_iter().chain(single) {
        let seconds = (0x40..=0xff).filter(|_| !encoding.is_single_byte());
        let pairs = seconds.flat_map(|second| (0x81..=0xff).map(move |first| vec![first, second]));
        let is_valid = |bytes: &Vec<u8>| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            text.is_some_and(|text| text.chars().all(|it| !it.is_ascii()))
        };
        let all: Vec<_> =
            (0x80..=0xff).map(|byte| vec![byte]).chain(pairs).filter(is_valid).collect();
        let text = |end: &[u8]| [b"[\"", &*all.concat(), end].concat();
        let folder = Folder::with("a.json", text(b"\", 1]"));
        folder.ok(&["set", "-i", "--encoding", encoding.name(), "$[1]", "2", "a.json"]);
        assert!(all.len() > 100 && folder.read("a.json") == text(b"\", 2]"), "{encoding:?}");
    }
}
