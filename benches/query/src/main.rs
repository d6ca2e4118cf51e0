//! Queries on a parsed `serde_json::Value`, beside three other crates.

use std::hint::black_box;

use harness::{Contender, Table, Workload, duration, geometric_mean, headline, race_each};
use jsonpath_rust::parser::model::JpQuery;
use jsonpath_rust::parser::parse_json_path;
use jsonpath_rust::query::JsonPathEvalContext;
use serde_json::Value;

const PEERS: [&str; 3] = ["jsonpath-rfc9535", "serde_json_path", "jsonpath-rust"];

/// One workload, compiled by everyone.
struct Entry {
    workload: Workload,
    document: Value,
    jp: jp_eval::Query,
    rfc9535: jsonpath_rfc9535::JsonPath,
    serde: serde_json_path::JsonPath,
    rust: JpQuery,
}

fn main() {
    let entries: Vec<Entry> = harness::workloads().into_iter().map(Entry::new).collect();
    entries.iter().for_each(Entry::check_answers);
    let engine = if cfg!(feature = "regex") { "`regex`" } else { "`regex-lite`" };
    let values = compare(&format!("Values, with {engine}"), &entries, Entry::values);
    let nodes = compare(&format!("Located nodes, with {engine}"), &entries, Entry::nodes);
    compare(&format!("Compiling, with {engine}"), &entries, Entry::compiling);
    if cfg!(feature = "regex") {
        headline("Query a parsed value", PEERS[0], values);
        headline("Query a parsed value, with locations", PEERS[0], nodes);
    }
}

/// Prints jp's time and how many times as long each peer takes. Returns the first peer's mean.
fn compare(title: &str, entries: &[Entry], contenders: fn(&Entry) -> [Contender<'_>; 4]) -> f64 {
    let mut table = Table::new(title, &[&["Query", "jp"][..], &PEERS].concat());
    let times = |ratio: f64| format!("{ratio:.2}x");
    let mut columns = [const { Vec::new() }; PEERS.len()];
    for (entry, [jp, peers @ ..]) in entries.iter().zip(race_each(entries, contenders)) {
        let ratios = peers.map(|peer| peer / jp);
        table.row(entry.workload.name, [duration(jp)].into_iter().chain(ratios.map(times)));
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
    }
    let means = columns.map(|column| geometric_mean(&column));
    table.row("geometric mean", [String::new()].into_iter().chain(means.map(times)));
    println!("{table}");
    means[0]
}

impl Entry {
    fn new(workload: Workload) -> Self {
        Self {
            workload,
            document: harness::document(workload.document).parse().unwrap(),
            jp: workload.query.parse().unwrap(),
            rfc9535: jsonpath_rfc9535::JsonPath::parse(workload.query).unwrap(),
            serde: workload.query.parse().unwrap(),
            rust: parse_json_path(workload.query).unwrap(),
        }
    }

    /// Everyone must select the very same nodes. RFC 9535 leaves some of their order open.
    fn check_answers(&self) {
        fn addresses<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<*const Value> {
            let mut addresses: Vec<_> = values.into_iter().map(std::ptr::from_ref).collect();
            addresses.sort_unstable();
            addresses
        }
        let Self { workload: Workload { name, matches, .. }, document, .. } = self;
        let ours = addresses(self.jp.values(document).unwrap());
        assert_eq!(ours.len(), *matches, "{name}");
        let mut cache = JsonPathEvalContext::with_regex_cache();
        let rust = self.rust.execute_with_context(document, &mut cache).unwrap();
        let theirs = [
            addresses(self.rfc9535.query_values(document)),
            addresses(self.serde.query(document)),
            addresses(rust.into_iter().map(|found| found.val())),
        ];
        for (peer, theirs) in PEERS.iter().zip(theirs) {
            assert!(ours == theirs, "{peer} disagrees on {name}");
        }
        let (ours, theirs) = (self.jp.nodes(document).unwrap(), self.rfc9535.query(document));
        let paths = ours.paths().map(|path| path.to_string());
        assert!(paths.eq(theirs.paths().map(ToString::to_string)), "paths differ on {name}");
    }

    fn values(&self) -> [Contender<'_>; 4] {
        let document = || black_box(&self.document);
        [
            Contender::new(move || self.jp.values(document())),
            Contender::new(move || self.rfc9535.query_values(document())),
            Contender::new(move || self.serde.query(document())),
            self.rust_with_cache(),
        ]
    }

    fn nodes(&self) -> [Contender<'_>; 4] {
        let document = || black_box(&self.document);
        [
            Contender::new(move || self.jp.nodes(document())),
            Contender::new(move || self.rfc9535.query(document())),
            Contender::new(move || self.serde.query_located(document())),
            self.rust_with_cache(),
        ]
    }

    /// `jsonpath-rust` always locates its results, and keeps compiled patterns only on request.
    fn rust_with_cache(&self) -> Contender<'_> {
        let mut cache = JsonPathEvalContext::with_regex_cache();
        let document = || black_box(&self.document);
        Contender::new(move || self.rust.execute_with_context(document(), &mut cache))
    }

    fn compiling(&self) -> [Contender<'_>; 4] {
        let text = || black_box(self.workload.query);
        [
            Contender::new(move || jp_eval::Query::parse(text())),
            Contender::new(move || jsonpath_rfc9535::JsonPath::parse(text())),
            Contender::new(move || serde_json_path::JsonPath::parse(text())),
            Contender::new(move || parse_json_path(text())),
        ]
    }
}
