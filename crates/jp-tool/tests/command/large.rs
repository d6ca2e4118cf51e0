//! One large document, read in pieces, against the same document held whole. A debug build cuts all above
//! 256 KiB.

use std::fmt::Write;

use crate::{Folder, Outcome};

/// So many that the text cannot all arrive before it is known to be large.
const RECORDS: usize = if cfg!(debug_assertions) { 7_000 } else { 256_000 };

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

/// Runs the command on the text in a file, in a pipe and whole, and returns what all three give. The first
/// two have to cut it.
#[track_caller]
fn agreed(arguments: &[&str], text: &[u8]) -> Outcome {
    agreed_with(Way::Cut, arguments, text)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Cut,
    Held,
}

/// Takes the line of `--debug` out, and checks it. A run that fails has none.
#[track_caller]
fn taking(way: Way, mut outcome: Outcome) -> Outcome {
    let (debug, rest): (String, String) =
        outcome.stderr.split_inclusive('\n').partition(|line| line.contains(": debug: "));
    let is_cut = debug.contains(" cut=") && !debug.contains(" cut=0");
    assert!(outcome.status != 0 || is_cut == (way == Way::Cut), "not {way:?}: {debug}");
    // Only a document that is held can say which of its brackets is open.
    let rest: String =
        rest.split_inclusive('\n').filter(|it| !it.contains("is not closed")).collect();
    outcome.stderr = rest.replace("<stdin>", "a.json");
    outcome
}

#[track_caller]
fn agreed_with(way: Way, arguments: &[&str], text: &[u8]) -> Outcome {
    let (folder, arguments) =
        (Folder::with("a.json", text), &[arguments, &["--debug"]].concat()[..]);
    let whole = taking(Way::Held, folder.run(&[arguments, &WHOLE, &["a.json"]].concat()));
    let read = taking(way, folder.run(&[arguments, &["a.json"]].concat()));
    assert!(read == whole, "{arguments:?} on a file");
    let piped = taking(way, folder.pipe(arguments, text));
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
    // The array is held: in a pipe as one of the pieces, and in a file with all the rest.
    let (folder, last) = (Folder::with("a.json", &text), format!("{}\n", RECORDS - 1));
    assert_eq!(folder.ok(&["$.events[-1].id", "a.json"]), last);
    assert_eq!(folder.pipe(&["$.events[-1].id"], text.as_bytes()).stdout, last);
    let selected = found(&["$.events[2000]", "--select", "$.id", "--shape", "root"]);
    assert_eq!(selected, "{\"events\":[{\"id\":2000}]}\n");
}

#[test]
fn a_later_copy_of_a_name_shadows_the_long_array() {
    let text = dump(",\n  \"events\": [{\"id\": 7}]");
    assert_eq!(agreed(&["$.events[*].id"], text.as_bytes()).stdout, "7\n");
    assert!(
        agreed_with(Way::Held, &["set", "$.events[*].id", "0"], text.as_bytes())
            .stdout
            .ends_with("0}]\n}\n")
    );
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
    let edits: [(&[&str], _, _); 4] = [
        (&["delete", "$.events[*].user.email"], dump(""), Way::Cut),
        (&["delete", "$.events[?@.id < 500 || @.id > 1000]"], dump(""), Way::Cut),
        (&["set", "--create", "$.events[*].user.tags", "[1, {\"a\": 2}]"], dump(""), Way::Cut),
        (&["delete", "$.events[*].id"], repeated, Way::Held),
    ];
    for (arguments, text, way) in edits {
        let printed = agreed_with(way, arguments, text.as_bytes()).stdout;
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
    let kept = agreed_with(Way::Held, &["delete", "--slurp", "$[2:]"], text.as_bytes()).stdout;
    assert_eq!(kept.lines().collect::<Vec<_>>(), text.lines().take(3).collect::<Vec<_>>());
}
