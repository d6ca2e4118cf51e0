//! `--line-number`, against the text itself. Each string and name in these texts is a word of its own, so
//! a result is right if its position shows that word.

use std::io::Write as _;

use crate::Folder;

/// Checks every word that `query` prints for `content`, which reads as `text`, and returns `--debug`'s line.
#[track_caller]
fn check(name: &str, content: &[u8], text: &str, flags: &[&str], query: &str) -> String {
    let lines: Vec<Vec<char>> = text.split('\n').map(|line| line.chars().collect()).collect();
    let arguments = [flags, &["-xrn", "--debug", query, name]].concat();
    let outcome = Folder::with(name, content).run(&arguments);
    assert!(outcome.status == 0 && !outcome.stdout.is_empty(), "{arguments:?}: {}", outcome.stderr);
    for result in outcome.stdout.lines() {
        let [line, column, word] = result.splitn(3, ':').collect::<Vec<_>>()[..] else { panic!() };
        let [line, column] = [line, column].map(|number| number.parse::<usize>().unwrap() - 1);
        let shown: String = lines[line][column..].iter().take(word.len() + 1).collect();
        let is_right = shown.strip_prefix('"').unwrap_or(&shown).starts_with(word);
        assert!(is_right, "{arguments:?}: {result} is at {shown:?}");
    }
    outcome.stderr
}

fn records(count: usize, separator: &str) -> String {
    let record = |id| format!(r#"{{"é😀": "ü", "w": "a{id}z", "k{id}z": [0, {{"w": "b{id}z"}}]}}"#);
    (0..count).map(record).collect::<Vec<_>>().join(separator)
}

#[test]
fn every_format_in_every_encoding() {
    let texts = [
        ("a.json", format!("// é\n{}\n", records(9, " /* é */\n  "))),
        ("a.yaml", "# é\n---\né: {w: one, k: [é, {w: two}]}\n---\n- w:\n    three\n".into()),
        ("a.toml", "# é\n\"é\".w = \"one\"\n[[t]]\nk = [\"é\", { w = \"two\" }]\n".into()),
        ("a.md", "---\né: {w: one}\nw: two\n---\n# é\n".into()),
        ("b.md", "+++\n\"é\" = { w = \"one\" }\n+++\n".into()),
    ];
    for (name, text) in texts {
        for text in [text.replace('\n', "\r\n"), text] {
            let marked = format!("\u{feff}{text}");
            let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packed.write_all(&wide).unwrap();
            for content in [text.as_bytes(), marked.as_bytes(), &packed.finish().unwrap()] {
                check(name, content, &text, &[], "$..w");
            }
            check(name, &wide, &text, &[], "$..~");
            check(name, text.as_bytes(), &text, &["--slurp"], "$..w");
            check(name, text.as_bytes(), &text, &["--slurp"], "$..~");
            let legacy = encoding_rs::GB18030.encode(&text).0;
            check(name, &legacy, &text, &["--encoding", "gb18030"], "$..w");
        }
    }
}

const MANY: usize = if cfg!(debug_assertions) { 6_000 } else { 400_000 };

#[test]
fn long_streams() {
    for separator in ["\n", ""] {
        let text = records(MANY, separator);
        check("a.json", text.as_bytes(), &text, &[], "$..w");
    }
    let text = records(MANY, "\noops\n");
    check("a.json", text.as_bytes(), &text, &["--skip-errors", "--slurp"], "$[*].w");
    let folder = Folder::with("a.json", records(MANY, "\n\n"));
    let (last, query) = (MANY - 1, format!("$.k{}z[0]", MANY - 1));
    let column = r#"{"é😀": "ü", "w": "az", "kz": [0"#.chars().count() + 2 * last.to_string().len();
    let table = folder.ok(&["-n", "--to", "csv", &query, "a.json"]);
    assert_eq!(table, format!("line,column,document,value\n{},{column},{MANY},0\n", 2 * last + 1));
}

#[test]
fn documents_that_are_cut_in_pieces() {
    // The first is cut as it comes in, and the second where it lies.
    for (first, separator) in [(r#"{"w": "first"} "#, ",\r\n  "), (" ", ",")] {
        let all = records(2 * MANY, separator);
        let text = format!(r#"{first}{{"é": {{"all": [{all}], "w": "last"}}}} {{"w": "end"}}"#);
        let ways = check("a.json", text.as_bytes(), &text, &[], "$..w");
        assert!(ways.contains("cut=1"), "{ways}");
    }
}

#[test]
fn each_repair_is_as_wide_as_what_it_replaces() {
    let damaged = |text: String| {
        let text = text.replace("[0,", "[NaN, \"\\ud83d\u{fffd}\u{fffd}\",");
        let bytes = text.split('\u{fffd}').map(str::as_bytes).collect::<Vec<_>>().join(&0x92);
        check("a.json", &bytes, &text, &["--lenient"], "$..w")
    };
    damaged(records(9, ""));
    assert!(damaged(format!("[{}]", records(MANY, ","))).contains("cut=1"));
}
