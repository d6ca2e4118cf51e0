//! One query at a time.

use std::env;
use std::hint::black_box;

use fastrand::Rng;
use harness::{Contender, Table, duration, geometric_mean, headline, race_many};
use jsonpath_rust::parser::parse_json_path;
use jsonpath_rust::query::JsonPathEvalContext;
use serde_json::Value;

use crate::documents::Document;
use crate::generate::{Feature, Generator, SHARES};
use crate::times;

pub const FASTEST_PEER: &str = "jsonpath-rfc9535";
const QUERIES_PER_DOCUMENT: usize = 50;
const WORST_SHOWN: usize = 5;

/// One query, compiled by jp and by the fastest peer.
pub struct Entry<'d> {
    document: &'d Document,
    feature: Feature,
    text: String,
    jp: jp_eval::Query,
    peer: jsonpath_rfc9535::JsonPath,
}

pub fn draw<'d>(documents: &'d [Document], rng: &mut Rng) -> Vec<Entry<'d>> {
    let mut entries = Vec::new();
    for document in documents {
        let mut generator = Generator::new(&document.value, rng.fork());
        for (feature, text) in (0..QUERIES_PER_DOCUMENT).map(|_| generator.query()) {
            let (jp, peer) = (text.parse().unwrap(), text.parse().unwrap());
            entries.push(Entry { document, feature, text, jp, peer });
        }
    }
    let only = env::var("JP_BENCH").unwrap_or_default();
    entries.retain(|entry| entry.line().contains(&only));
    entries.iter().for_each(Entry::check_answers);
    entries
}

pub fn values(entries: &[Entry]) {
    let mean = compare("Values", entries, |entry| {
        [
            Contender::new(|| entry.jp.values(entry.input())),
            Contender::new(|| entry.peer.query_values(entry.input())),
        ]
    });
    headline("Query a parsed value", FASTEST_PEER, mean);
}

pub fn nodes(entries: &[Entry]) {
    let mean = compare("Located nodes", entries, |entry| {
        [
            Contender::new(|| entry.jp.nodes(entry.input())),
            Contender::new(|| entry.peer.query(entry.input())),
        ]
    });
    headline("Query a parsed value, with locations", FASTEST_PEER, mean);
}

pub fn compiling(entries: &[Entry]) {
    compare("Compiling", entries, |entry| {
        [
            Contender::new(|| jp_eval::Query::parse(black_box(&entry.text))),
            Contender::new(|| jsonpath_rfc9535::JsonPath::parse(black_box(&entry.text))),
        ]
    });
}

/// The slower peers, on every fifth query. One compiles a pattern at each match, so it gets none.
pub fn other_peers(entries: &[Entry]) {
    let is_plain = |entry: &&Entry| !["match(", "search("].iter().any(|it| entry.text.contains(it));
    let entries: Vec<_> = entries.iter().step_by(5).filter(is_plain).collect();
    let seconds = race_many(&entries, |entry| {
        let serde: serde_json_path::JsonPath = entry.text.parse().unwrap();
        let rust = parse_json_path(&entry.text).unwrap();
        let mut context = JsonPathEvalContext::with_regex_cache();
        [
            Contender::new(|| entry.jp.values(entry.input())),
            Contender::new(move || serde.query(entry.input()).len()),
            Contender::new(move || {
                rust.execute_with_context(entry.input(), &mut context).map(|found| found.len())
            }),
        ]
    });
    let mut table = Table::new("Values, against other peers", &["Peer", "Speed-up"]);
    for (peer, name) in (1..).zip(["serde_json_path", "jsonpath-rust"]) {
        let ratios: Vec<_> = seconds.iter().map(|seconds| seconds[peer] / seconds[0]).collect();
        table.row(name, [times(geometric_mean(&ratios))]);
    }
    println!("{table}");
}

/// Prints jp's speed-ups by feature and by document, and the worst queries. Returns their mean.
fn compare<'a>(
    title: &str,
    entries: &'a [Entry],
    contenders: impl Fn(&'a Entry) -> [Contender<'a>; 2],
) -> f64 {
    let seconds = race_many(entries, contenders);
    let mut results: Vec<_> =
        entries.iter().zip(seconds).map(|(entry, [jp, peer])| (entry, jp, peer / jp)).collect();
    let mut table = Table::new(title, &["Queries", "Count", "Mean", "Worst", "Best"]);
    let mut row = |name: &str, is_in: &dyn Fn(&Entry) -> bool| {
        let mut ratios: Vec<_> = results.iter().filter(|it| is_in(it.0)).map(|it| it.2).collect();
        ratios.sort_by(f64::total_cmp);
        let mean = geometric_mean(&ratios);
        if let Some((&worst, &best)) = ratios.first().zip(ratios.last()) {
            table.row(name, [ratios.len().to_string(), times(mean), times(worst), times(best)]);
        }
        mean
    };
    for (feature, _) in SHARES {
        row(&format!("{feature:?}"), &|entry| entry.feature == feature);
    }
    for group in entries.chunk_by(|left, right| left.document.name == right.document.name) {
        let name = &group[0].document.name;
        row(name, &|entry| entry.document.name == *name);
    }
    let mean = row("All", &|_| true);
    println!("{table}");
    results.sort_by(|left, right| left.2.total_cmp(&right.2));
    let shown = env::var("JP_WORST").map_or(WORST_SHOWN, |count| count.parse().expect("a count"));
    for (entry, jp, ratio) in results.into_iter().take(shown) {
        println!("    {} {:>9}  {}", times(ratio), duration(jp), entry.line());
    }
    println!();
    mean
}

impl Entry<'_> {
    fn line(&self) -> String {
        format!("{} {:?} {}", self.document.name, self.feature, self.text)
    }

    fn input(&self) -> &Value {
        black_box(&self.document.value)
    }

    /// Both must select the very same nodes, and some.
    fn check_answers(&self) {
        let (ours, line) = (self.jp.values(self.input()).unwrap(), self.line());
        assert!(!ours.is_empty(), "nothing matches {line}");
        assert!(are_same(&ours, &self.peer.query_values(self.input())), "values differ on {line}");
        let (ours, theirs) = (self.jp.nodes(self.input()).unwrap(), self.peer.query(self.input()));
        let paths = ours.paths().map(|path| path.to_string());
        assert!(paths.eq(theirs.paths().map(ToString::to_string)), "paths differ on {line}");
    }
}

/// Whether these are the same nodes, not just equal ones.
pub fn are_same(ours: &[&Value], theirs: &[&Value]) -> bool {
    let address = |value: &&Value| std::ptr::from_ref(*value);
    ours.iter().map(address).eq(theirs.iter().map(address))
}
