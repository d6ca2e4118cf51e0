//! From bytes to the results of a compiled query.

use std::hint::black_box;

use harness::{Contender, Table, Workload, geometric_mean, headline, race_each};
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

/// A workload with its text, and the query as a peer compiles it.
struct Entry<Peer> {
    workload: Workload,
    text: Vec<u8>,
    peer: Peer,
}

impl<Peer> Entry<Peer> {
    /// Those whose query the peer can compile.
    fn all(compile: impl Fn(&str) -> Option<Peer>) -> Vec<Self> {
        let entry = |workload: Workload| {
            let peer = compile(workload.query)?;
            Some(Self { workload, text: harness::document(workload.document).into_bytes(), peer })
        };
        harness::workloads().into_iter().filter_map(entry).collect()
    }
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

fn tree(text: &[u8]) -> Value {
    serde_json::from_slice(black_box(text)).unwrap()
}

pub fn against_trees() {
    let entries = Entry::all(|query| Some(JsonPath::parse(query).unwrap()));
    for Entry { workload, text, peer } in &entries {
        let ours = answer(workload, text).into_iter();
        let ours = sorted(ours.map(|(_, source)| source.parse::<Value>().unwrap().to_string()));
        let theirs = sorted(peer.query_values(&tree(text)).into_iter().map(ToString::to_string));
        assert!(ours == theirs, "the answers to {} differ", workload.name);
    }
    let seconds = race_each(&entries, |Entry { workload, text, peer }| {
        [jp(workload, text), Contender::new(|| black_box(peer.query_values(&tree(text))).len())]
    });

    let headings = ["Query", "jp", "serde_json + jsonpath-rfc9535", "Ratio"];
    let (mut table, mut ratios) = (Table::new("Text to results", &headings), Vec::new());
    for (Entry { workload, text, .. }, [jp, peer]) in entries.iter().zip(seconds) {
        table
            .row(workload.name, [speed(text.len(), jp), speed(text.len(), peer), times(peer / jp)]);
        ratios.push(peer / jp);
    }
    mean_row(&mut table, 2, &ratios);
    println!("{table}");
    headline("From text to results", "serde_json + jsonpath-rfc9535", geometric_mean(&ratios));
}

fn offsets(engine: &RsonpathEngine, text: &[u8]) -> Vec<MatchIndex> {
    let mut offsets = Vec::new();
    engine.indices(&BorrowedBytes::new(black_box(text)), &mut offsets).unwrap();
    offsets
}

fn matches(engine: &RsonpathEngine, text: &[u8]) -> Vec<Match> {
    let mut matches = Vec::new();
    engine.matches(&BorrowedBytes::new(black_box(text)), &mut matches).unwrap();
    matches
}

/// It is asked for its matches, which it copies out of the text, and then only for the offsets at
/// which they start. Like the first, jp's results give the text of each match; like the second,
/// they copy nothing.
pub fn against_rsonpath() {
    let entries = Entry::all(|query| {
        RsonpathEngine::compile_query(&rsonpath_syntax::parse(query).ok()?).ok()
    });
    for Entry { workload, text, peer } in &entries {
        assert_eq!(matches(peer, text).len(), workload.matches, "{}", workload.name);
        let ours = sorted(answer(workload, text).into_iter().map(|(offset, _)| offset));
        assert!(ours == sorted(offsets(peer, text)), "the answers to {} differ", workload.name);
    }
    let seconds = race_each(&entries, |Entry { workload, text, peer }| {
        let (matches, offsets) = (|| matches(peer, text), || offsets(peer, text));
        [jp(workload, text), Contender::new(matches), Contender::new(offsets)]
    });

    let headings = ["Query", "jp", "rsonpath matches", "Ratio", "rsonpath offsets", "Ratio"];
    let title = "Text to results, where rsonpath-lib can run the query";
    let (mut table, mut ratios) = (Table::new(title, &headings), [Vec::new(), Vec::new()]);
    for (Entry { workload, text, .. }, [jp, peers @ ..]) in entries.iter().zip(seconds) {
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
