//! Tables and dropped lines, in streams that are shared among threads.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};

use crate::Folder;

#[test]
fn rows_too_many_for_memory_get_a_column_from_the_last() {
    let (mut lines, mut table, text) =
        (String::new(), "id,text,late\n".to_owned(), "x".repeat(3000));
    for id in 0..3000 {
        writeln!(lines, r#"{{"id":{id},"text":"{text}\n"}}"#).unwrap();
        writeln!(table, "{id},\"{text}\n\",").unwrap();
    }
    let folder = Folder::with("a.jsonl", lines + r#"{"late":true}"#);
    assert!(folder.ok(&["--to", "csv", "$", "a.jsonl"]) == table + ",,true\n");
}

#[test]
fn selected_columns_do_not_wait_for_the_end() {
    let mut child = Folder::new().start(&["--to", "tsv", "--select", "$.a", "$"]);
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"{\"a\":1}\n").unwrap();
    let rows = BufReader::new(child.stdout.take().unwrap()).lines().take(2);
    assert_eq!(rows.collect::<Result<Vec<_>, _>>().unwrap(), ["a", "1"]);
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn dropped_lines_leave_no_trace() {
    let line = |id: usize| format!("{{\"drop\":{},\"text\":\"{id:0100}\"}}\n", id % 3 != 1);
    let folder = Folder::with("a.jsonl", (0..20_000).map(line).collect::<String>());
    folder.ok(&["delete", "-ix", "^[?@.drop == true]", "a.jsonl"]);
    assert!(folder.text("a.jsonl") == (1..20_000).step_by(3).map(line).collect::<String>());
}

#[test]
fn a_long_cell_is_quoted_as_a_short_one() {
    let half = "x".repeat(1 << 20);
    let folder = Folder::with("a.json", format!(r#"{{"a": "{half}\"{half}"}}"#));
    assert!(folder.ok(&["--to", "csv", "$", "a.json"]) == format!("a\n\"{half}\"\"{half}\"\n"));
}
