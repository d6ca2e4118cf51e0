//! The files of the Overlay Specification.

use std::fs;
use std::path::{Path, PathBuf};

use cts::data;
use cts::report::Report;
use jp_patch::{Environment, Overlay};
use jp_value::equal;
use saphyr::{LoadableYamlNode, YamlOwned};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn yaml(file: &Path) -> YamlOwned {
    YamlOwned::load_from_str(&fs::read_to_string(file).unwrap()).unwrap().remove(0)
}

#[test]
fn compliant_sets() {
    let Some(sets) = data::public("overlay sets", "Overlay-Specification/compliant-sets") else {
        return;
    };
    let mut report = Report::default();
    for set in entries(&sets).filter(|set| set.is_dir()) {
        let [overlay, before, after] =
            ["overlay.yaml", "openapi.yaml", "output.yaml"].map(|name| yaml(&set.join(name)));
        let overlaid = Overlay::from_json(&overlay, &Environment::default())
            .and_then(|overlay| overlay.expand(&before)?.patch.apply_to_copy(&before));
        let verdict = match overlaid {
            Ok(actual) if equal(&actual, &after) => Ok(()),
            other => Err(format!("{other:?}")),
        };
        report.record(&set.display().to_string(), verdict);
    }
    assert_eq!(report.finish("Overlay compliant sets"), 8);
}

/// These test the form alone, and a valid one has `@.x-oai-traits`, which is extended syntax.
#[test]
fn valid_and_invalid_overlays() {
    let Some(tests) = data::public("overlay forms", "Overlay-Specification/tests") else { return };
    let (mut report, extended) = (Report::default(), Environment::builder().extended().build());
    for folder in ["v1.0/pass", "v1.0/fail", "v1.1/pass", "v1.1/fail"] {
        for file in entries(&tests.join(folder)) {
            let verdict = match (Overlay::from_json(&yaml(&file), &extended), &folder[5..]) {
                (Ok(_), "pass") | (Err(_), "fail") => Ok(()),
                (outcome, _) => Err(format!("{:?}", outcome.err())),
            };
            report.record(&file.display().to_string(), verdict);
        }
    }
    assert_eq!(report.finish("Overlay schema tests"), 67);
}
