//! Reports and syncs, from text to text. The peers are `deepdiff` and `jsondiffpatch`, where `python3`
//! and `node` find them.

use std::process::Command;
use std::{env, fs};

use harness::{Contender, Table, duration, headline, race};
use jp_edit::serde_json::{Value, json};
use jp_edit::{Comparison, Differences, Edit, Format, Query, Text, Wanted};

/// About 50 MB of JSON.
const RECORDS: usize = 250_000;
const CHANGES: usize = 1000;
/// About 9 MB of YAML.
const YAML_RECORDS: usize = 45_000;

/// Each reads the two files of its arguments, compares them, and prints the seconds that took.
const DEEPDIFF: &str = "import json, sys, time, deepdiff
start = time.perf_counter()
assert deepdiff.DeepDiff(*(json.load(open(path)) for path in sys.argv[1:]))
print(time.perf_counter() - start)";
const JSONDIFFPATCH: &str = "const { create } = require('jsondiffpatch'), fs = require('fs');
const start = performance.now();
const [old, now] = process.argv.slice(1).map((path) => JSON.parse(fs.readFileSync(path, 'utf8')));
if (!create({ objectHash: (it) => it.id }).diff(old, now)) process.exit(1);
console.log((performance.now() - start) / 1000);";

fn main() {
    println!("{}", peers());
    println!("{}", growth());
    println!("{}", syncs());
}

fn peers() -> Table {
    let mut table =
        Table::new("A report on 1,000 changes", &["Peer", "Size", "jp", "Peer", "Ratio"]);
    let plain = Comparison::new();
    for (name, [program, flag, script], records) in [
        // It would take many minutes for all of them.
        ("deepdiff", ["python3", "-c", DEEPDIFF], RECORDS / 10),
        ("jsondiffpatch", ["node", "-e", JSONDIFFPATCH], RECORDS),
    ] {
        let texts = versions(records, false).map(|value| value.to_string());
        let paths = ["old", "new"].map(|it| env::temp_dir().join(format!("jp-bench-{it}.json")));
        paths.iter().zip(&texts).for_each(|(path, text)| fs::write(path, text).unwrap());
        let [ours] = race([Contender::new(|| {
            report(&paths.each_ref().map(|path| fs::read_to_string(path).unwrap()), &plain)
        })]);
        let run = || {
            let output = Command::new(program).args([flag, script]).args(&paths).output().ok()?;
            String::from_utf8(output.stdout).ok()?.trim().parse::<f64>().ok()
        };
        let mut figures = vec![format!("{:.0} MB", texts[0].len() as f64 / 1e6), duration(ours)];
        match (0..3).map_while(|_| run()).reduce(f64::min) {
            Some(theirs) => {
                figures.extend([duration(theirs), format!("{:.1}x", theirs / ours)]);
                if records == RECORDS {
                    headline("Report on 50 MB of JSON", name, theirs / ours);
                }
            }
            None => figures.push("not installed".into()),
        }
        table.row(name, figures);
        paths.iter().for_each(|path| fs::remove_file(path).unwrap());
    }
    table
}

fn growth() -> Table {
    let mut table = Table::new("Ten times the size", &["Report", "5 MB", "50 MB", "Growth"]);
    let unordered = || Comparison::new().unordered(Query::parse("$.records").unwrap());
    for (name, comparison, is_reordered) in [
        ("Plain", Comparison::new(), false),
        ("`--unordered`", unordered(), true),
        ("`--tolerance`", Comparison::new().tolerance(0.01).unwrap(), false),
        ("Both", unordered().tolerance(0.01).unwrap(), true),
    ] {
        let sizes = [RECORDS / 10, RECORDS];
        let texts = sizes.map(|size| versions(size, is_reordered).map(|value| value.to_string()));
        let [small, large] =
            race(texts.each_ref().map(|texts| Contender::new(|| report(texts, &comparison))));
        table.row(name, [duration(small), duration(large), format!("{:.1}x", large / small)]);
    }
    table
}

fn syncs() -> Table {
    let [old, new] = versions(YAML_RECORDS, false);
    let edited = |source: &str, edit: Edit| {
        Text::parse(source, Format::Yaml).unwrap().edited(&edit).unwrap().into_text()
    };
    let json = new.to_string();
    let [old, yaml] = [old, new].map(|value| edited("", Edit::new().sync(Wanted::new(value))));
    let sync = |source: &str, format| {
        edited(&old, Edit::new().sync(Wanted::of_text(&Text::parse(source, format).unwrap())))
    };
    assert!(sync(&json, Format::Json) == yaml && sync(&yaml, Format::Yaml) == yaml);
    let query = Query::parse("$.records[7].name").unwrap();
    let seconds = race([
        Contender::new(|| edited(&old, Edit::new().set(query.clone(), "edited"))),
        Contender::new(|| sync(&json, Format::Json)),
        Contender::new(|| sync(&yaml, Format::Yaml)),
    ]);
    let title = format!("1,000 changes in {:.1} MB of YAML", old.len() as f64 / 1e6);
    let mut table = Table::new(&title, &["Edit", "Time", "Against `set`"]);
    for (name, own) in ["One `set`", "Sync from JSON", "Sync from YAML"].into_iter().zip(seconds) {
        table.row(name, [duration(own), format!("{:.2}x", own / seconds[0])]);
    }
    table
}

fn report(texts: &[String; 2], comparison: &Comparison) -> String {
    let [old, new] = texts.each_ref().map(|text| Text::parse(text, Format::Json).unwrap());
    let differences = Differences::of_texts(&old, &new, comparison).unwrap();
    assert_eq!(differences.len(), CHANGES);
    differences.to_string()
}

/// Two documents that differ in values here and there. The peers cannot finish if elements shift.
fn versions(count: usize, is_reordered: bool) -> [Value; 2] {
    let record = |id: usize| {
        json!({
            "id": id,
            "name": format!("service-{id}"),
            "image": format!("registry.example/team-{}/app:{}", id % 89, id % 997),
            "limits": {"cpu": (id % 40) as f64 / 8.0, "memory": format!("{}Mi", id % 4096)},
            "ports": [80, 443, 8000 + id % 1000],
            "labels": {"tier": "backend", "zone": format!("eu-{}", id % 3)},
        })
    };
    let old: Vec<_> = (0..count).map(record).collect();
    let mut new = old.clone();
    for record in new.iter_mut().step_by(count / CHANGES).take(CHANGES) {
        record["limits"]["cpu"] = 64.into();
    }
    if is_reordered {
        new.sort_by_key(|record| record["id"].as_u64().map(u64::reverse_bits));
    }
    [old, new].map(|records| json!({"records": records}))
}
