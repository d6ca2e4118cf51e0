//! From bytes to the results of a compiled query.

use std::hint::black_box;

use harness::{Contender, Table, Workload, geometric_mean, headline, race};
use jp_eval::Query;
use jp_text::{Document, Parser};
use jsonpath_rfc9535::JsonPath;
use rsonpath::engine::{Compiler, Engine, RsonpathEngine};
use rsonpath::input::BorrowedBytes;
use rsonpath::result::{Match, MatchIndex};
use serde_json::Value;

use crate::{mean_row, speed, times};

/// Indexes the text with reused buffers, and collects the matches.
fn jp<'a>(workload: &Workload, text: &'a [u8]) -> Contender<'a> {
    let (query, mut parser) = (Query::parse(workload.query).unwrap(), Parser::new());
    Contender::with_input(settle_allocator, move |()| {
        let document = parser.parse(black_box(text)).unwrap();
        black_box(query.values(document.root()).unwrap()).len()
    })
}

/// glibc puts off merging the small blocks of a dropped tree until the next large request, which
/// would charge jp for its peer's turn. This way nobody is charged.
fn settle_allocator() {
    black_box(Vec::<u8>::with_capacity(4096));
}

/// What jp selects, as source texts with their offsets.
fn answer(workload: &Workload, text: &[u8]) -> Vec<(usize, String)> {
    let document = Document::parse(text).unwrap();
    let nodes = Query::parse(workload.query).unwrap().values(document.root()).unwrap();
    assert_eq!(nodes.len(), workload.matches, "{}", workload.name);
    nodes.iter().map(|node| (node.span().start, node.source().to_owned())).collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

pub fn against_trees() {
    let headings = ["Query", "jp", "serde_json + jsonpath-rfc9535", "Ratio"];
    let (mut table, mut ratios) = (Table::new("Text to results", &headings), Vec::new());
    for workload in harness::workloads() {
        let text = harness::document(workload.document).into_bytes();
        let peer = JsonPath::parse(workload.query).unwrap();
        let tree = || serde_json::from_slice::<Value>(black_box(&text)).unwrap();

        let ours = answer(&workload, &text).into_iter();
        let ours = sorted(ours.map(|(_, source)| source.parse::<Value>().unwrap().to_string()));
        let theirs = sorted(peer.query_values(&tree()).into_iter().map(ToString::to_string));
        assert!(ours == theirs, "the answers to {} differ", workload.name);

        let theirs = Contender::new(|| black_box(peer.query_values(&tree())).len());
        let [jp, peer] = race([jp(&workload, &text), theirs]);
        table
            .row(workload.name, [speed(text.len(), jp), speed(text.len(), peer), times(peer / jp)]);
        ratios.push(peer / jp);
    }
    mean_row(&mut table, 2, &ratios);
    println!("{table}");
    headline("From text to results", "serde_json + jsonpath-rfc9535", geometric_mean(&ratios));
}

/// It is asked for its matches, which it copies out of the text, and then only for the offsets at
/// which they start. Like the first, jp's results give the text of each match; like the second,
/// they copy nothing.
pub fn against_rsonpath() {
    let headings = ["Query", "jp", "rsonpath matches", "Ratio", "rsonpath offsets", "Ratio"];
    let title = "Text to results, where rsonpath-lib can run the query";
    let (mut table, mut ratios) = (Table::new(title, &headings), [Vec::new(), Vec::new()]);
    for workload in harness::workloads() {
        let parsed = rsonpath_syntax::parse(workload.query).ok();
        let Some(engine) = parsed.and_then(|query| RsonpathEngine::compile_query(&query).ok())
        else {
            continue;
        };
        let text = harness::document(workload.document).into_bytes();
        let offsets = || {
            let mut offsets = Vec::<MatchIndex>::new();
            engine.indices(&BorrowedBytes::new(black_box(&text)), &mut offsets).unwrap();
            offsets
        };
        let matches = || {
            let mut matches = Vec::<Match>::new();
            engine.matches(&BorrowedBytes::new(black_box(&text)), &mut matches).unwrap();
            matches
        };
        assert_eq!(matches().len(), workload.matches, "{}", workload.name);
        let ours = sorted(answer(&workload, &text).into_iter().map(|(offset, _)| offset));
        assert!(ours == sorted(offsets()), "the answers to {} differ", workload.name);

        let [jp, peers @ ..] =
            race([jp(&workload, &text), Contender::new(matches), Contender::new(offsets)]);
        let cells = peers.into_iter().flat_map(|peer| [speed(text.len(), peer), times(peer / jp)]);
        table.row(workload.name, [speed(text.len(), jp)].into_iter().chain(cells));
        ratios.iter_mut().zip(peers).for_each(|(column, peer)| column.push(peer / jp));
    }
    let means = ratios.iter().flat_map(|column| [String::new(), times(geometric_mean(column))]);
    table.row("geometric mean", [String::new()].into_iter().chain(means));
    println!("{table}");
    for (peer, column) in
        ["rsonpath-lib, for matches", "rsonpath-lib, for offsets only"].iter().zip(&ratios)
    {
        headline("From text to results, without filters", peer, geometric_mean(column));
    }
}
