//! Compares overlays with `roas-overlay`, and shows how the everyday edits scale.

mod api;
mod scaling;

use harness::{Contender, Table, duration, headline, race};
use jp_patch::{Environment, Overlay};
use jp_yaml::Document;
use roas_overlay::apply::Apply;
use serde_json::Value;

const RESOURCES: usize = 1500;

fn main() {
    let (overlay, description) = (api::overlay(RESOURCES), api::description(RESOURCES));
    let read = |text: String| serde_yaml_ng::from_str::<Value>(&text).unwrap();
    assert!(read(with_jp(&overlay, &description)) == read(with_peer(&overlay, &description)));

    let [jp, peer, parse] = race([
        Contender::new(|| with_jp(&overlay, &description)),
        Contender::new(|| with_peer(&overlay, &description)),
        Contender::new(|| Document::parse(&description).unwrap()),
    ]);
    let title = format!("100 actions on {:.1} MB of YAML", description.len() as f64 / 1e6);
    let mut table = Table::new(&title, &["Way", "Time", "Against jp"]);
    for (way, time) in
        [("jp", jp), ("`roas-overlay` + `serde_yaml_ng`", peer), ("One parse by `jp-yaml`", parse)]
    {
        table.row(way, [duration(time), format!("{:.2}x", time / jp)]);
    }
    headline("Apply an overlay to YAML", "roas-overlay", peer / jp);
    println!("{table}");
    println!("{}", scaling::table());
}

fn with_jp(overlay: &str, description: &str) -> String {
    let overlay = Document::parse(overlay).unwrap();
    let overlay = Overlay::from_json(overlay.root(), &Environment::default()).unwrap();
    let description = Document::parse(description).unwrap();
    let overlaid = overlay.expand(description.root()).unwrap();
    assert!(overlaid.unmatched.is_empty());
    description.patched(&overlaid.patch).unwrap()
}

/// With the YAML crate that its documentation suggests.
fn with_peer(overlay: &str, description: &str) -> String {
    let overlay: roas_overlay::v1_1::Overlay = serde_yaml_ng::from_str(overlay).unwrap();
    let mut description: Value = serde_yaml_ng::from_str(description).unwrap();
    overlay.apply(&mut description, Default::default()).unwrap();
    serde_yaml_ng::to_string(&description).unwrap()
}
