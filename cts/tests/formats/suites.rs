//! yaml-test-suite and toml-test; and the query and patch suites on both document types.

use std::fs;
use std::path::{Path, PathBuf};

use cts::patch_suite;
use cts::report::Report;
use cts::verdict::{self, Verdict};
use cts::{Format, formats};
use cts::{data, query_suite};
use jp_eval::Environment;
use jp_patch::{JsonLike, Operation, Patch};
use jp_value::{check_contract, equal};
use serde_json::{Value, json};

/// Invalid by the specification, but read by PyYAML and libyaml: brackets and quotes whose later
/// lines are not indented, or are with a tab.
const LENIENCIES: [&str; 3] = ["9C9N", "DK95/01", "QB6E"];

fn folders_with(file: &str, folder: &Path) -> Vec<PathBuf> {
    let inner = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let inner = inner
        .filter(|path| path.is_dir() && !path.is_symlink())
        .flat_map(|it| folders_with(file, &it));
    inner.chain(folder.join(file).exists().then(|| folder.to_owned())).collect()
}

/// Replaces and removes every node, and gives it a sibling.
fn edit_every_node(format: Format, text: &str) -> Result<(), String> {
    for (number, document) in formats::read(format, text)?.iter().enumerate() {
        for path in verdict::pointers(document) {
            let values = [json!("new"), json!({"k": ["one\ntwo\n"]})];
            let values = values
                .into_iter()
                .filter(|it| it.is_object() || !path.is_root() || format == Format::Yaml);
            let mut operations = Vec::new();
            for value in values.map(jp_patch::Payload::from) {
                operations.push(Operation::Replace { path: path.clone(), value: value.clone() });
                let Some(parent) = path.parent() else { continue };
                let is_array = parent.resolve(document).unwrap().is_array();
                let siblings = if is_array {
                    vec![path.clone(), parent.child("-")]
                } else {
                    vec![parent.child("new")]
                };
                operations.extend(
                    siblings.into_iter().map(|path| Operation::Add { path, value: value.clone() }),
                );
            }
            operations.extend((!path.is_root()).then_some(Operation::Remove { path }));
            for operation in operations {
                match verdict::judge(format, text, number, &operation) {
                    Verdict::Clean(_) => {}
                    verdict => return Err(format!("{operation} on {text:?}: {verdict:?}")),
                }
            }
        }
    }
    Ok(())
}

#[test]
fn yaml_test_suite() {
    let Some(suite) = data::public("yaml-test-suite", "yaml-test-suite") else { return };
    let (mut read, mut refused, mut edited) =
        (Report::default(), Report::default(), Report::default());
    for case in folders_with("in.yaml", &suite) {
        let name = case.strip_prefix(&suite).unwrap().to_str().unwrap().replace('\\', "/");
        let text = fs::read_to_string(case.join("in.yaml")).unwrap();
        let documents = formats::read(Format::Yaml, &text);
        if case.join("error").exists() {
            let is_right = documents.is_ok() == LENIENCIES.contains(&&*name);
            refused.record(&name, is_right.then_some(()).ok_or(format!("{documents:?}")));
            continue;
        }
        edited.record(&name, edit_every_node(Format::Yaml, &text));
        let Ok(json) = fs::read_to_string(case.join("in.json")) else { continue };
        let wanted =
            serde_json::Deserializer::from_str(&json).into_iter::<Value>().map(Result::unwrap);
        // The suite has null for an empty document, which is passed over.
        let mut documents = documents.unwrap_or_default().into_iter().peekable();
        let is_right = wanted
            .into_iter()
            .all(|it| documents.next_if(|read| equal(read, &it)).is_some() || it.is_null());
        read.record(
            &name,
            (is_right && documents.peek().is_none()).then_some(()).ok_or(format!("{documents:?}")),
        );
    }
    let counts = [
        (read, "read"),
        (refused, "refused or listed as a leniency"),
        (edited, "edited at every node"),
    ];
    assert_eq!(
        counts.map(|(report, what)| report.finish(&format!("yaml-test-suite, {what}"))),
        [279, 94, 308]
    );
}

/// Whether `read` is what toml-test writes as `{"type": ..., "value": ...}`.
fn is_as_tagged(read: &Value, tagged: &Value) -> bool {
    let date = |text: &str| {
        text.parse::<toml::value::Datetime>().ok().map(|it| {
            (
                it.date,
                it.offset,
                it.time.map(|it| {
                    (it.hour, it.minute, it.second.unwrap_or(0), it.nanosecond.unwrap_or(0))
                }),
            )
        })
    };
    match (read, tagged["type"].as_str(), tagged["value"].as_str()) {
        (Value::Array(all), ..) => tagged.as_array().is_some_and(|it| {
            it.len() == all.len() && all.iter().zip(it).all(|(read, it)| is_as_tagged(read, it))
        }),
        (Value::Object(all), ..) => {
            tagged.child_count() == all.len()
                && all.iter().all(|(name, read)| is_as_tagged(read, &tagged[name]))
        }
        (Value::Bool(read), Some("bool"), Some(value)) => read.to_string() == value,
        (Value::Number(read), Some("integer"), Some(value)) => read.as_i64() == value.parse().ok(),
        (Value::Number(read), Some("float"), Some(value)) => read.as_f64() == value.parse().ok(),
        (Value::String(read), Some("string"), Some(value)) => read == value,
        (Value::String(read), Some("float"), Some(value)) => read == value.trim_start_matches('+'),
        (Value::String(read), _, Some(value)) => date(read).is_some() && date(read) == date(value),
        _ => false,
    }
}

#[test]
fn toml_test() {
    let Some(suite) = data::public("toml-test", "toml-test/tests") else { return };
    let (list, mut report) =
        (fs::read_to_string(suite.join("files-toml-1.1.0")).unwrap(), Report::default());
    for name in list.lines().filter(|name| {
        name.starts_with("valid/") && Format::of_path(name).is_ok_and(|it| it == Format::Toml)
    }) {
        let text = fs::read_to_string(suite.join(name)).unwrap();
        let tagged: Value = data::read(&suite.join(name).with_extension("json"));
        let read = formats::read(Format::Toml, &text).and_then(|read| {
            is_as_tagged(&read[0], &tagged).then_some(()).ok_or(read[0].to_string())
        });
        report.record(name, read.and_then(|()| edit_every_node(Format::Toml, &text)));
    }
    assert_eq!(report.finish("toml-test, read and edited at every node"), 220);
}

#[test]
fn the_compliance_suite_runs_on_both() {
    let Some(cases) = query_suite::official() else { return };
    let (environment, mut yaml, mut toml) =
        (Environment::default(), Report::default(), Report::default());
    for case in cases.iter().filter(|case| !case.invalid_selector) {
        let text = jp_yaml::to_string(&case.document).unwrap();
        let document = jp_yaml::Document::parse(&text).unwrap();
        check_contract(document.root(), &case.document).unwrap();
        yaml.record(&case.name, case.check(&environment, document.root()));

        let Ok(text) = jp_toml::to_string(&json!({"v": case.document})) else { continue };
        let document = jp_toml::Document::parse(&text).unwrap();
        let (_, root) = document.root().member("v").unwrap();
        check_contract(root, &case.document).unwrap();
        toml.record(&case.name, case.check(&environment, root));
    }
    assert_eq!(
        (
            yaml.finish("compliance suite on YAML text"),
            toml.finish("compliance suite on TOML text")
        ),
        (456, 439)
    );
}

#[test]
fn json_patch_tests_run_on_both() {
    let yaml = patch_suite::run("YAML text", |old, patch| {
        let text = jp_yaml::to_string(old).unwrap();
        let new =
            Patch::from_json(patch).and_then(|it| formats::patched(Format::Yaml, &text, 0, &it));
        Some(new.map(|new| formats::read(Format::Yaml, &new).unwrap()[0].take()))
    });
    let toml = patch_suite::run("TOML text", |old, patch| {
        let text = jp_toml::to_string(&json!({"v": old})).ok()?;
        match patch_suite::below_v(patch)
            .and_then(|it| formats::patched(Format::Toml, &text, 0, &it))
        {
            Err(error) if error.to_string().contains("TOML has no null") => None,
            new => Some(new.map(|new| formats::read(Format::Toml, &new).unwrap()[0]["v"].take())),
        }
    });
    assert_eq!(yaml.zip(toml).unwrap_or((108, 98)), (108, 98));
}
