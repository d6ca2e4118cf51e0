//! Streams give the same results however they are cut, and as soon as they can.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::{Folder, Outcome};

/// Enough for more than a megabyte, which is where threads and mapping start.
const COUNT: usize = 6000;

fn stream(record: impl Fn(usize, &str) -> String) -> String {
    let padding = "é} \\\"{ // */ ".repeat(13);
    (0..COUNT).map(|n| record(n, &padding)).collect()
}

fn lines() -> String {
    stream(|n, pad| format!("{{\"n\":{n},\"pad\":\"{pad}\"}}\n"))
}

fn numbers() -> Vec<String> {
    (0..COUNT).map(|n| n.to_string()).collect()
}

/// Runs the command on `text` as a file and through a pipe, which must agree.
fn both_ways(arguments: &[&str], text: &str) -> Outcome {
    let folder = Folder::with("in", text);
    let mut from_file = folder.run(&[arguments, &["in"]].concat());
    from_file.stderr = from_file.stderr.replace("jp: in:", "jp: <stdin>:");
    let mut child = folder.start(arguments);
    let mut stdin = child.stdin.take().unwrap();
    let from_pipe = thread::scope(|scope| {
        scope.spawn(move || text.as_bytes().chunks(7001).try_for_each(|it| stdin.write_all(it)));
        Outcome::from(child.wait_with_output().unwrap())
    });
    assert!(from_pipe == from_file, "{} / {}", from_pipe.stderr, from_file.stderr);
    from_file
}

#[test]
fn results_come_in_order_from_any_layout() {
    let large = format!("{{\"pad\": [{}0]}}", "\"0123456789 0123456789\",\n".repeat(50_000));
    for text in [
        lines(),
        stream(|n, pad| format!("{{\"n\":{n},\"pad\":\"{pad}\"}}")),
        stream(|n, pad| format!("{{\n  \"n\": {n},\n  \"pad\": [\n{{}},\n\"{pad}\"\n  ]\n}}\n")),
        stream(|n, pad| format!("/*\n{{\"n\":0}}\n*/ {{\"n\":{n}}} // {pad}\r\n")),
        stream(|n, pad| format!("{{\"n\":{n}}} 1234567890 true /* */ \"{pad}\" ")),
        format!("{large}\n{}{large}", lines()),
        stream(|n, _| format!("{{\"n\":{n}}} "))
            + &format!("\"{}\" {} ", "é😀".repeat(99), "7".repeat(600)).repeat(4000),
    ] {
        let outcome = both_ways(&["$.n"], &text);
        assert_eq!(outcome.stderr, "");
        assert!(outcome.stdout == numbers().join("\n") + "\n");
        assert!(both_ways(&["delete", "$.absent"], &text).stdout == text);
    }
}

#[test]
fn an_array_a_count_and_a_first_match_span_the_stream() {
    let text = lines();
    assert!(both_ways(&["--array", "$.n"], &text).stdout == format!("[{}]\n", numbers().join(",")));
    assert_eq!(both_ways(&["--count", "$.n"], &text).stdout, format!("{COUNT}\n"));
    assert_eq!(both_ways(&["--first", "-x", "^[?@.n > 4000].n"], &text).stdout, "4001\n");
}

#[test]
fn output_too_large_for_a_worker_is_complete() {
    let line = format!("[\"{}\"]\n", "x".repeat(1000));
    let outcome = both_ways(&["-r", &format!("$[0{}]", ",0".repeat(199))], &line.repeat(60));
    assert_eq!((outcome.stdout.len(), outcome.status), (60 * 200 * 1001, 0));
}

#[test]
fn every_document_is_edited() {
    let edited = stream(|n, _| format!("{{\"n\":{n}}}\n"));
    assert!(both_ways(&["delete", "$.pad"], &lines()).stdout == edited);
}

#[test]
fn a_late_error_names_its_line_and_follows_all_results() {
    let outcome = both_ways(&["$.n"], &format!("{0}{{\"n\": 1,, }}\n{0}", lines()));
    assert!(outcome.stdout == numbers().join("\n") + "\n");
    assert!(
        outcome.stderr.starts_with(&format!("jp: <stdin>:{}:9: ", COUNT + 1)),
        "{}",
        outcome.stderr
    );
    assert_eq!(outcome.status, 2);
}

#[test]
fn a_slow_pipe_gets_each_result_before_the_next_line() {
    let folder = Folder::new();
    let mut child = folder.start(&["$"]);
    let (send, results) = mpsc::channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    thread::spawn(move || stdout.lines().try_for_each(|line| send.send(line.unwrap())));
    for (pieces, result) in [
        (&["1\n"][..], "1"),
        (&["2", "3\n"], "23"),
        (&["[\"a long first line\",\n", "4\n", "]\n"], "[\"a long first line\",4]"),
        (&["[5] // a }", " b\n"], "[5]"),
        (&["{}"], "{}"),
    ] {
        for piece in pieces {
            child.stdin.as_mut().unwrap().write_all(piece.as_bytes()).unwrap();
            thread::sleep(Duration::from_millis(20));
        }
        assert_eq!(results.recv_timeout(Duration::from_mins(1)).unwrap(), result);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_first_match_does_not_wait_for_the_end() {
    let folder = Folder::new();
    let mut child = folder.start(&["--first", "$.a"]);
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"{}\n{\"a\": 1}\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"1\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with("in", lines());
    for arguments in
        [&["$", "in", "in"][..], &["-H", "--array", "$", "in", "in"], &["set", "$.n", "0", "in"]]
    {
        let mut child = folder.start(arguments);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let Outcome { status, stderr, .. } = child.wait_with_output().unwrap().into();
        assert_eq!((status, &*stderr), (0, ""));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_stream() {
    let folder = Folder::new();
    let mut child = folder.start(&["--count", "$"]);
    let line = format!("\"{}\"\n", "x".repeat(10_000));
    for _ in 0..8000 {
        child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
    }
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    assert!(peak.unwrap().trim().parse::<u32>().unwrap() < 64_000, "{peak:?}");
    assert_eq!(child.wait_with_output().unwrap().stdout, b"8000\n");
}

#[test]
fn an_explosive_query_fails_before_it_floods_the_output() {
    let folder = Folder::with("in", format!("{}{}", "[".repeat(1000), "]".repeat(1000)));
    let query = format!("${}", "..*".repeat(12));
    for form in ["--compact", "--paths", "--array"] {
        let Outcome { status, stdout, stderr } = folder.run(&[form, &query, "in"]);
        assert!(status == 2 && stderr.contains("work limit"), "{form}: {stderr}");
        assert!(stdout.len() < 2 << 20, "{form} printed {} bytes", stdout.len());
    }
    assert_eq!(folder.ok(&["--first", &query, "in"]).len(), 2 * 988 + 1);
    assert_eq!(folder.ok(&["$[0,0,0]..*", "in"]).lines().count(), 3 * 998);
}

/// Under a lowered limit, `--select` of names and indices takes the general way.
#[test]
fn selected_names_are_those_of_a_projection() {
    let records = r#"{"b": {"y": 1, "x": "\u00e9"}, "a": [1, {}], "c": 2} {"a": 1, "b": {"x": 2}, "a": 3}
        {"b": {"z": 0}} {"b": {"x": 1}, "b": 2} {"\u0061": null} [1] [[2, 3]] "a" {}"#;
    let folder = Folder::with("a.json", records);
    let lists: [&[&str]; 5] = [
        &["$.a[1]", "$.a[0]", "$[0]", "$.a[2]"],
        &["$.a[1].x", "$[0][0]", "$.b[0]"],
        &["$.a", "$.b.x"],
        &["$.b.x", "$.b", "$.b.y"],
        &["$.c", "$.c"],
    ];
    for (selects, flags) in
        lists.iter().flat_map(|it| [(it, "-r"), (it, "--pretty"), (it, "--shape=flat")])
    {
        let mut arguments = vec!["$", "a.json", flags];
        arguments.extend(selects.iter().flat_map(|query| ["--select", query]));
        let projected = folder.ok(&[&arguments[..], &["--max-depth=99"]].concat());
        assert_eq!(folder.ok(&arguments), projected, "{arguments:?}");
    }
}

#[test]
fn damaged_records_are_passed_over_wherever_the_blocks_end() {
    let record = |id: usize| match id % 3 {
        0 => format!("\x1e[\n{id},\n\"{id:099}\"\n]\n"),
        1 => format!("\x1e[\n[{id}]\n"),
        _ => format!("\x1e\n{id}"),
    };
    let text: String = (0..30_000).map(record).collect();
    let wanted =
        (0..30_000).step_by(3).map(|id| id.to_string()).collect::<Vec<_>>().join("\n") + "\n";
    let (folder, arguments) = (Folder::with("a", &text), ["--skip-errors", "$[0]", "a"]);
    for outcome in [folder.run(&arguments), folder.pipe(&arguments[..2], text.as_bytes())] {
        assert!(outcome.stdout == wanted && outcome.stderr.contains("20000"), "{}", outcome.stderr);
    }
}
