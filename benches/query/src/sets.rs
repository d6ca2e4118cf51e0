//! Many queries on one document: a `QuerySet` beside loops.

use std::hint::black_box;

use fastrand::Rng;
use harness::{Contender, Table, duration, geometric_mean, headline, race, race_many};
use jp_eval::QuerySet;
use jsonpath_rfc9535::JsonPath;
use serde_json::Value;

use crate::documents::Document;
use crate::generate::{Generator, Hits, Mix};
use crate::single::{FASTEST_PEER, are_same};
use crate::times;

const RULES: usize = 1000;
const PAIRS: usize = 8;

pub fn run(documents: &[Document], hits: Hits, mut rng: Rng) {
    let headings =
        ["Rules", "Matching", "Set", "Over peer's loop", "Over own loop", "`matches`", "2 rules"];
    let (title, mixes) = match hits {
        Hits::Some => ("A set of 1,000 rules", [Mix::Paths, Mix::Equalities, Mix::Descendants]),
        Hits::All => {
            ("Up to 1,000 rules that all match", [Mix::Singular, Mix::Paths, Mix::Equalities])
        }
    };
    let mut table = Table::new(title, &headings);
    let mut means = Vec::new();
    for mix in mixes {
        let mut ratios = Vec::new();
        // Canada has too few names to write rules about.
        for Document { name, value } in documents.iter().filter(|it| it.name != "canada") {
            let rules = Generator::new(value, rng.fork()).rules(mix, hits, RULES);
            let set = QuerySet::parse(&rules).unwrap();
            let peers: Vec<JsonPath> = rules.iter().map(|rule| rule.parse().unwrap()).collect();
            for (ours, peer) in set.values(value).unwrap().iter().zip(&peers) {
                assert!(are_same(ours, &peer.query_values(value)), "{mix:?} differ on {name}");
            }
            let [together, peer, own, matching] = race([
                Contender::new(|| set.values(black_box(value))),
                Contender::new(|| {
                    peers.iter().for_each(|peer| drop(black_box(peer.query_values(value))));
                }),
                own_loop(&set, value),
                Contender::new(|| set.matches(black_box(value))),
            ]);
            let figures = [
                set.matches(value).unwrap().len().to_string(),
                duration(together),
                times(peer / together),
                times(own / together),
                duration(matching),
                times(pairs(&set, value)),
            ];
            table.row(&format!("{mix:?}, {name}"), figures);
            ratios.push(peer / together);
        }
        means.push(geometric_mean(&ratios));
        let mean = times(geometric_mean(&ratios));
        table.row(&format!("{mix:?}, mean"), [String::new(), String::new(), mean]);
    }
    println!("{table}");
    if hits == Hits::Some {
        headline("Run 1,000 queries on a parsed value", FASTEST_PEER, geometric_mean(&means));
    }
}

fn own_loop<'a>(set: &'a QuerySet, document: &'a Value) -> Contender<'a> {
    Contender::new(move || {
        set.queries().iter().for_each(|query| drop(black_box(query.values(black_box(document)))));
    })
}

/// The mean speed-up of a set of two of the rules over a loop.
fn pairs(rules: &QuerySet, document: &Value) -> f64 {
    let pairs = rules.queries().chunks(2).take(PAIRS);
    let pairs: Vec<_> = pairs.map(|pair| QuerySet::new(pair.to_vec())).collect();
    let seconds = race_many(&pairs, |pair| {
        [Contender::new(|| pair.values(black_box(document))), own_loop(pair, document)]
    });
    geometric_mean(&seconds.iter().map(|[set, each]| each / set).collect::<Vec<_>>())
}
