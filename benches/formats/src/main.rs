//! Edits of YAML, from text to text.

use std::fmt::Write;
use std::hint::black_box;
use std::process::Command;
use std::{env, fs};

use harness::{Contender, Table, duration, headline, race};
use jp_edit::{Edit, Format, Text};
use jp_yaml::{Document, Patch, Query};
use yaml_edit::YamlFile;

/// About 9 MB of them.
const SERVICES: usize = 40_000;

type Editor = fn(&str) -> String;

fn main() {
    let text = services(SERVICES);
    let contenders: [(&str, Editor); 2] = [("jp", with_jp), ("yaml-edit", with_yaml_edit)];
    // In a process of its own, each shows its peak memory.
    if let Some((_, edit)) = contenders.iter().find(|(name, _)| env::args().any(|it| it == *name)) {
        black_box(edit(&text));
        return print!(
            "{}",
            peak_bytes().map_or("unknown".into(), |bytes| format!(
                "{:.1}x the text",
                bytes / text.len() as f64
            ))
        );
    }

    assert!(with_jp(&text) == with_yaml_edit(&text) && with_jp(&text) != text);
    let seconds = race(contenders.map(|(_, edit)| {
        Contender::new({
            let text = &text;
            move || edit(black_box(text))
        })
    }));
    let title = format!("One edit in {:.1} MB of YAML, text to text", text.len() as f64 / 1e6);
    let mut table = Table::new(&title, &["Library", "Time", "Peak memory"]);
    for ((name, _), seconds) in contenders.iter().zip(seconds) {
        let memory = Command::new(env::current_exe().unwrap()).arg(name).output().unwrap().stdout;
        table.row(name, [duration(seconds), String::from_utf8(memory).unwrap()]);
    }
    println!("{table}");
    headline("Edit 9 MB of YAML", "yaml-edit", seconds[1] / seconds[0]);

    let mut table = Table::new("One edit for each service", &["Edit", "1,000", "10,000", "Growth"]);
    let texts = [1_000, 10_000].map(services);
    for (name, query, value) in
        [("set", "$.services[*].image", Some("app:2")), ("remove", "$..env[0].name", None)]
    {
        let query = Query::parse(query).unwrap();
        let [few, many] =
            race(texts.each_ref().map(|text| Contender::new(|| edit(text, &query, value))));
        table.row(name, [duration(few), duration(many), format!("{:.1}x", many / few)]);
    }
    let (query, step) = (|text| Query::parse(text).unwrap(), Edit::new);
    let in_each = |edit| step().at(query("$.services[*]"), edit);
    for (name, edit) in [
        ("copy", in_each(step().copy(query("$.name"), query("$.labels.app")))),
        ("move", in_each(step().move_value(query("$.replicas"), query("$.scale.min")))),
        ("sort members", step().sort(query("$.services[*]"))),
        ("sort elements", step().sort_by(query("$.services"), query("$.replicas"))),
        ("comment", step().set_with_comment(query("$.services[*].image"), "app:2", "pinned")),
    ] {
        let edited = |text| Text::parse(text, Format::Yaml).unwrap().edited(&edit).unwrap();
        let [few, many] = race(texts.each_ref().map(|text| Contender::new(|| edited(text))));
        table.row(name, [duration(few), duration(many), format!("{:.1}x", many / few)]);
    }
    println!("{table}");
}

fn services(count: usize) -> String {
    let mut text = "version: v1\nservices:\n".to_owned();
    for n in 0..count {
        let _ = write!(
            text,
            "  # Service {n}
  - name: service-{n}
    image: \"registry.example/app:{n}\"
    replicas: {}
    ports: [80, 443]
    env:
      - name: HOST
        value: db-{n}.internal  # primary
    run: |
      make
      make test
",
            n % 7
        );
    }
    text
}

fn edit(text: &str, query: &Query, value: Option<&str>) -> String {
    let document = Document::parse(text).unwrap();
    let patch = match value {
        Some(value) => Patch::set_all(query, document.root(), value),
        None => Patch::remove_all(query, document.root()),
    };
    document.patched(&patch.unwrap()).unwrap()
}

fn with_jp(text: &str) -> String {
    edit(
        text,
        &Query::parse(&format!("$.services[{}].name", SERVICES / 2)).unwrap(),
        Some("edited"),
    )
}

fn with_yaml_edit(text: &str) -> String {
    let file: YamlFile = text.parse().unwrap();
    let services = file.document().unwrap().as_mapping().unwrap().get_sequence("services").unwrap();
    services.get(SERVICES / 2).unwrap().as_mapping().unwrap().set("name", "edited");
    file.to_string()
}

/// As Linux reports it.
fn peak_bytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}
