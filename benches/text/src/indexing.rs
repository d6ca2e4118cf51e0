//! Validating and indexing. Everyone starts from bytes, and so checks the UTF-8.

use std::hint::black_box;

use harness::{Contender, Table, duration, geometric_mean, headline, race};
use jp_text::{Document, Input, JsonLike, Parser, Scanner};
use serde_json::Value;

use crate::{mean_row, speed, times};

const DOCUMENTS: [&str; 3] = ["twitter.json", "citm_catalog.json", "canada.json"];

pub fn documents() {
    let headings = [
        "Document",
        "jp",
        "jp, new buffers",
        "jp, portable",
        "simd-json tape",
        "sonic-rs",
        "jp to the better peer",
    ];
    let mut table = Table::new("Validate and index", &headings);
    let mut sizes = Table::new("Index size", &["Document", "Text", "Index", "Index to text"]);
    let mut ratios = Vec::new();
    for name in DOCUMENTS {
        let text = harness::document(name).into_bytes();
        let bytes = || black_box(text.as_slice());
        let indexer = |mut parser: Parser| {
            Contender::new(move || parser.parse(bytes()).unwrap().index_size())
        };
        let seconds = race([
            indexer(Parser::new()),
            Contender::new(|| Document::parse(bytes()).unwrap()),
            indexer(Parser::new().scanner(Scanner::PORTABLE)),
            simd_json_tape(&text),
            Contender::new(|| sonic_rs::from_slice::<sonic_rs::Value>(bytes()).unwrap()),
        ]);
        let ratio = seconds[3].min(seconds[4]) / seconds[0];
        table.row(name, seconds.map(|it| speed(text.len(), it)).into_iter().chain([times(ratio)]));
        ratios.push(ratio);

        let index = Document::parse(&text).unwrap().index_size();
        let kilobytes = [text.len(), index].map(|size| format!("{} kB", size / 1000));
        sizes.row(name, kilobytes.into_iter().chain([times(index as f64 / text.len() as f64)]));
    }
    mean_row(&mut table, 5, &ratios);
    println!("{table}\n{sizes}");
    headline(
        "Validate and index JSON text",
        "the better of simd-json and sonic-rs",
        geometric_mean(&ratios),
    );
}

/// With its buffers and tape reused. It overwrites its input, and the fresh copy is not timed.
fn simd_json_tape(text: &[u8]) -> Contender<'_> {
    let mut buffers = simd_json::Buffers::new(text.len());
    let mut spare = Some(simd_json::Tape::null());
    let fill = move |copy: &mut Vec<u8>| {
        let mut tape = spare.take().unwrap().reset();
        simd_json::fill_tape(copy, &mut buffers, &mut tape).unwrap();
        let length = tape.0.len();
        spare = Some(tape.reset());
        length
    };
    Contender::with_input(|| text.to_vec(), fill)
}

pub fn lines() {
    let headings = ["Lines", "Bytes per line", "jp", "jp, per line", "sonic-rs", "serde_json"];
    let mut table = Table::new("JSON Lines on one core", &headings);
    let sources = [
        ("prices", "citm_catalog.json", "$.performances[*].prices[*]"),
        ("events", "citm_catalog.json", "$.events.*"),
        ("tweets", "twitter.json", "$.statuses[*]"),
    ];
    for (name, document, query) in sources {
        let document: Value = harness::document(document).parse().unwrap();
        let records = jp_eval::Query::parse(query).unwrap().values(&document).unwrap();
        let text: String = records.iter().map(|record| record.to_string() + "\n").collect();
        let bytes = || black_box(text.as_bytes());
        let mut parser = Parser::new();
        let ours = || {
            let (mut rest, mut count) = (bytes(), 0);
            while let Some(line) = parser.parse_next(rest, Input::Complete).unwrap() {
                black_box(line.root().kind());
                (rest, count) = (&rest[line.text().len()..], count + 1);
            }
            assert_eq!(count, records.len());
        };
        let [jp, sonic, serde] = race([
            Contender::new(ours),
            Contender::new(|| {
                text.lines().filter_map(|it| sonic_rs::from_str::<sonic_rs::Value>(it).ok()).count()
            }),
            Contender::new(|| text.lines().filter_map(|it| it.parse::<Value>().ok()).count()),
        ]);
        let rate = |seconds| speed(text.len(), seconds);
        let (length, each) = (text.len() / records.len(), jp / records.len() as f64);
        table.row(name, [length.to_string(), rate(jp), duration(each), rate(sonic), rate(serde)]);
    }
    println!("{table}");
}
