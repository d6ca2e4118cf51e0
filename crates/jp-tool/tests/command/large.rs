//! One large document, read in pieces, against the same document held whole. A debug build cuts all above
//! 256 KiB.

use std::fmt::Write;

use crate::{Folder, Outcome};

const RECORDS: usize = if cfg!(debug_assertions) { 4_000 } else { 256_000 };

/// A fixed limit on the work is for all of a document, so under one the command holds it.
const WHOLE: [&str; 2] = ["--max-steps", "1000000000"];

fn records() -> String {
    let mut records = String::new();
    for id in 0..RECORDS {
        let comma = if id == 0 { "" } else { "," };
        let user = format!(r#"{{"name": "é]}},\"{id}", "email": "u{id}@example.org"}}"#);
        write!(records, "{comma}\n    {{\"id\": {id}, \"user\": {user}}}").unwrap();
    }
    records
}

fn dump(last_members: &str) -> String {
    format!("{{\n  \"id\": -1,\n  \"events\": [{}\n  ]{last_members}\n}}\n", records())
}

/// Runs the command on the text in a file, in a pipe and whole, and returns what all three give.
#[track_caller]
fn agreed(arguments: &[&str], text: &[u8]) -> Outcome {
    let folder = Folder::with("a.json", text);
    let whole = folder.run(&[arguments, &WHOLE, &["a.json"]].concat());
    assert!(folder.run(&[arguments, &["a.json"]].concat()) == whole, "{arguments:?} on a file");
    let mut piped = folder.pipe(arguments, text);
    piped.stderr = piped.stderr.replace("<stdin>", "a.json");
    assert!(piped == whole, "{arguments:?} on a pipe: {}, not {}", piped.stderr, whole.stderr);
    whole
}

#[test]
fn results_paths_and_order_are_those_of_the_whole() {
    let text = dump(",\n  \"name\": \"last\"");
    let found = |arguments: &[&str]| agreed(arguments, text.as_bytes()).stdout;
    assert!(found(&["$..name"]).starts_with("\"last\"\n\"é]},\\\"0\"\n"));
    assert_eq!(found(&["--first", "--paths", "$..name"]), "$['name']\n");
    assert_eq!(found(&["--pointers", "$.events[?@.id == 3000].user"]), "/events/3000/user\n");
    assert_eq!(found(&["--array", "$.events[1:3000:1400].id"]), "[1,1401,2801]\n");
    assert_eq!(found(&["--count", "--from", "json", "$..id"]), format!("{}\n", RECORDS + 1));
    assert_eq!(found(&["$.events[-1].id"]), format!("{}\n", RECORDS - 1));
    let selected = found(&["$.events[2000]", "--select", "$.id", "--shape", "root"]);
    assert_eq!(selected, "{\"events\":[{\"id\":2000}]}\n");
}

#[test]
fn a_later_copy_of_a_name_shadows_the_long_array() {
    let text = dump(",\n  \"events\": [{\"id\": 7}]");
    assert_eq!(agreed(&["$.events[*].id"], text.as_bytes()).stdout, "7\n");
    assert!(agreed(&["set", "$.events[*].id", "0"], text.as_bytes()).stdout.ends_with("0}]\n}\n"));
}

#[test]
fn a_late_fault_means_no_output() {
    let text = dump("");
    let cut = &text.as_bytes()[..text.len() - 9];
    let damaged = text.replace("\"id\": 3900,", "\"id\": 3900,,");
    for (arguments, text) in [(&["$..id"][..], cut), (&["delete", "$..id"], damaged.as_bytes())] {
        let Outcome { status, stdout, .. } = agreed(arguments, text);
        assert_eq!((status, &*stdout), (2, ""));
    }
    let followed = agreed(&["--from", "json", "$..id"], format!("{text}[]").as_bytes());
    assert!(followed.stdout.is_empty() && followed.stderr.contains("expected the end of the text"));
    assert!(
        agreed(&["$..id"], damaged.as_bytes()).stderr.starts_with("jp: a.json:3904:17: expected")
    );
}

#[test]
fn edits_give_the_bytes_of_the_whole() {
    let repeated = dump(",\n  \"events\": [{\"id\": 7}]");
    let edits: [(&[&str], _); 4] = [
        (&["delete", "$.events[*].user.email"], dump("")),
        (&["delete", "$.events[?@.id < 500 || @.id > 1000]"], dump("")),
        (&["set", "--create", "$.events[*].user.tags", "[1, {\"a\": 2}]"], dump("")),
        (&["delete", "$.events[*].id"], repeated),
    ];
    for (arguments, text) in edits {
        let printed = agreed(arguments, text.as_bytes()).stdout;
        let folder = Folder::with("a.json", &text);
        folder.ok(&[arguments, &["-i", "a.json"]].concat());
        assert!(printed != text && folder.text("a.json") == printed, "{arguments:?}");
    }
}

#[test]
fn warnings_have_their_paths_in_the_document() {
    let warned = agreed(&["set", "--create", "$.events[3000].id.a", "0"], dump("").as_bytes());
    assert!(warned.stderr.contains("$['events'][3000]['id']"), "{}", warned.stderr);
}

#[test]
fn large_documents_may_be_part_of_a_stream() {
    let text = format!("{{\"id\": 1}}\n{0}{0}{{\"id\": 2}} ]", dump(""));
    let Outcome { stdout, stderr, .. } = agreed(&["$.id"], text.as_bytes());
    assert_eq!(stdout, "1\n-1\n-1\n2\n");
    assert!(stderr.starts_with(&format!("jp: a.json:{}:11: ", 2 * RECORDS + 12)), "{stderr}");
}

#[test]
fn a_lenient_edit_keeps_the_bytes_of_every_piece() {
    let text = dump("").replace("\"id\": 3", "\"x\": NaN, \"y\": \"\\ud83d\", \"id\": 3");
    let edited = agreed(&["delete", "--lenient", "$.events[?@.x == 'NaN'].y"], text.as_bytes());
    assert!(edited.stdout == text.replace("\"y\": \"\\ud83d\", ", ""));
}

#[test]
fn a_long_stream_is_slurped_in_pieces() {
    let text = records().replace(",\n", "\n");
    assert_eq!(
        agreed(&["--slurp", "--paths", "$[?@.id == 3000]"], text.as_bytes()).stdout,
        "$[3000]\n"
    );
    let kept = agreed(&["delete", "--slurp", "$[2:]"], text.as_bytes()).stdout;
    assert_eq!(kept.lines().collect::<Vec<_>>(), text.lines().take(3).collect::<Vec<_>>());
}
