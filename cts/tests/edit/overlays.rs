//! The files of the Overlay Specification, and overlays from diffs.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use cts::data;
use cts::random::{document, for_seeds, pick};
use cts::report::Report;
use jp_patch::{Environment, ErrorKind, Overlay, Pointer};
use jp_value::equal;
use saphyr::{LoadableYamlNode, YamlOwned};
use serde_json::{Value, json};

use crate::generate::{relative, wide_document};
use crate::query;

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

#[test]
fn the_overlay_from_a_diff_gives_the_new_document() {
    for_seeds(1000, |rng| {
        let mut document = wide_document(rng);
        let new = relative(rng, &document);
        match Overlay::diff(&document, &new) {
            Ok(overlay) => {
                let saved: Overlay = serde_json::from_str(&overlay.to_string()).unwrap();
                assert!(saved.apply(&mut document).unwrap().unmatched.is_empty(), "{overlay}");
                assert!(equal(&document, &new), "{overlay} gave {document}, not {new}");
            }
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::RootChanged { .. }), "{error}");
                assert!(
                    document.is_array() != new.is_array()
                        || document.is_object() != new.is_object()
                );
            }
        }
    });
}

/// The specification's merge, as plainly as it can be written. `None` where it is an error.
fn merge(target: &mut Value, value: &Value) -> Option<()> {
    match (target, value) {
        (Value::Object(target), Value::Object(members)) => {
            for (name, value) in members {
                match target.get_mut(name) {
                    Some(old) => merge(old, value)?,
                    None => drop(target.insert(name.clone(), value.clone())),
                }
            }
        }
        (Value::Array(target), Value::Array(elements)) => target.extend(elements.iter().cloned()),
        (Value::Array(_) | Value::Object(_), _) | (_, Value::Array(_) | Value::Object(_)) => {
            return None;
        }
        (target, value) => *target = value.clone(),
    }
    Some(())
}

fn update(document: &mut Value, target: &str, value: &Value) -> Option<()> {
    let nodes = query(target).nodes(&*document).unwrap();
    let mut paths: Vec<_> =
        nodes.iter().map(|node| Pointer::from(node.path()).to_string()).collect();
    let structure = |value: &Value| (value.is_array(), value.is_object());
    let structures: HashSet<_> = nodes.iter().map(|node| structure(node.value())).collect();
    drop(nodes);
    // Inner ones first.
    paths.sort_by(|left, right| right.cmp(left));
    paths.dedup();
    (structures.len() < 2).then_some(())?;
    paths.iter().try_for_each(|path| match document.pointer_mut(path).unwrap() {
        Value::Array(elements) if !value.is_array() => {
            elements.push(value.clone());
            Some(())
        }
        node => merge(node, value),
    })
}

#[test]
fn updates_do_what_a_naive_merge_does() {
    let (mut applied, mut refused) = (0, 0);
    for_seeds(600, |rng| {
        let before = wide_document(rng);
        let (mut expected, mut actions, mut is_valid) = (before.clone(), Vec::new(), true);
        for step in 0..rng.usize(1..4) {
            let kind = pick(rng, &["object", "array", "number"]);
            let target =
                format!("{}[?typeof(@) == '{kind}']", pick(rng, &["$", "$..", "$.*", "$..[0,0]"]));
            let value = document(rng, 2);
            is_valid &= update(&mut expected, &target, &value).is_some();
            actions.push(json!({"target": target, "update": value, "x-step": step}));
        }
        let info = json!({"title": "", "version": ""});
        let source = json!({"overlay": "1.1.0", "info": info, "actions": actions});
        let overlay =
            Overlay::from_json(&source, &Environment::builder().extended().build()).unwrap();
        let patched = overlay.expand(&before).map(|it| it.patch.apply_to_copy(&before).unwrap());
        assert_eq!(patched.ok().as_ref(), is_valid.then_some(&expected), "{overlay}");
        *if is_valid { &mut applied } else { &mut refused } += usize::from(expected != before);
    });
    assert!(applied > 50 && refused > 5, "{applied} applied, {refused} refused");
}
