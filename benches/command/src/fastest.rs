//! The command beside the fastest others, `qj` and rsonpath's `rq`, on lines and on one document.

use std::fs;
use std::path::Path;

use harness::{Table, duration, race};

use crate::records::{Shape, fill, shapes};
use crate::{is_wanted, run, silent, values, version_of};

const SIZE: usize = 100_000_000;

/// One question: jp's arguments for lines and for one document, and the program for `qj`.
struct Work {
    name: &'static str,
    lines: Vec<String>,
    document: Vec<String>,
    program: String,
}

fn work(Shape { field, secret, test, inner_test, pair: [first, second], .. }: &Shape) -> [Work; 5] {
    let select =
        ["--select".into(), format!("$.{first}"), "--select".into(), format!("$.{second}")];
    let filter = |name, test, then: &str| Work {
        name,
        lines: vec!["-x".into(), format!("^[?@{test}]{then}")],
        document: vec![format!("$.events[?@{test}]{then}")],
        program: format!("select({test}){}{then}", if then.is_empty() { "" } else { " | " }),
    };
    [
        Work {
            name: "one field",
            lines: vec![format!("${field}")],
            document: vec![format!("$.events[*]{field}")],
            program: (*field).to_owned(),
        },
        filter("select records", test, ""),
        filter("filter, then a field", inner_test, field),
        Work {
            name: "two fields as an object",
            lines: [&["$".to_owned()][..], &select].concat(),
            document: [&["$.events[*]".to_owned()][..], &select].concat(),
            program: format!("{{{first}, {second}}}"),
        },
        Work {
            name: "delete a member",
            lines: vec!["delete".into(), format!("${secret}")],
            document: vec!["delete".into(), format!("$.events[*]{secret}")],
            program: format!("del({secret})"),
        },
    ]
}

pub fn compare(jp: &Path, folder: &Path) {
    let (Some(qj_version), Some(rq_version)) = (version_of("qj"), version_of("rq")) else { return };
    let (qj, rq) = (Path::new("qj"), Path::new("rq"));
    let (lines, document) = (folder.join("records.jsonl"), folder.join("records.json"));
    let headings = ["Work", "jp", "qj", "Speed-up", "jp, one document", "Against lines"];
    let mut table = Table::new(&format!("100 MB of records, beside {qj_version}"), &headings);
    let title = format!("`$..name` on 100 MB as one document, beside {rq_version}");
    let mut descents = Table::new(&title, &["Records", "jp", "rq", "Speed-up"]);
    for shape in shapes().into_iter().filter(|shape| is_wanted(shape.name)) {
        let (name, work) = (shape.name, work(&shape));
        let records = fill(shape.records, SIZE);
        fs::write(&lines, records.join("\n") + "\n").unwrap();
        fs::write(&document, format!(r#"{{"version":1,"events":[{}]}}"#, records.join(",")))
            .unwrap();
        for work in &work {
            let [on_lines, on_document] = [&work.lines, &work.document]
                .map(|it| it.iter().map(String::as_str).collect::<Vec<_>>());
            let program = ["-c", &work.program];
            let answer = run(jp, &on_lines, &lines);
            assert!(same(&answer, &run(qj, &program, &lines)), "the answers differ");
            let expected = if on_lines[0] == "delete" { as_document(&answer) } else { answer };
            assert!(
                run(jp, &on_document, &document) == expected,
                "one document gives another answer"
            );
            let [ours, theirs, whole] = race([
                silent(jp, &on_lines, &lines),
                silent(qj, &program, &lines),
                silent(jp, &on_document, &document),
            ]);
            let cells = [
                duration(ours),
                duration(theirs),
                times(theirs / ours),
                duration(whole),
                times(whole / ours),
            ];
            table.row(&format!("{name}: {}", work.name), cells);
        }
        let query = ["$..name"];
        // rsonpath gives its matches in the order of the text, and RFC 9535 parents first.
        let [ours, theirs] = [jp, rq].map(|program| {
            let mut names: Vec<_> =
                values(&run(program, &query, &document)).map(|it| it.to_string()).collect();
            names.sort_unstable();
            names
        });
        assert!(!ours.is_empty() && ours == theirs, "the answers differ");
        let [ours, theirs] = race([silent(jp, &query, &document), silent(rq, &query, &document)]);
        descents.row(name, [duration(ours), duration(theirs), times(theirs / ours)]);
    }
    println!("{table}\n{descents}");
}

fn same(ours: &[u8], theirs: &[u8]) -> bool {
    !ours.is_empty() && (ours == theirs || values(ours).eq(values(theirs)))
}

fn as_document(lines: &[u8]) -> Vec<u8> {
    let records = str::from_utf8(lines).unwrap().trim_end().replace('\n', ",");
    format!(r#"{{"version":1,"events":[{records}]}}"#).into_bytes()
}

fn times(ratio: f64) -> String {
    format!("{ratio:.2}x")
}
