//! Runs the model-written cases in `tests/cases`, one file for each topic.
//!
//! A case runs `jp` with `args` and `stdin` in a folder that holds `files`, and says what it wants:
//!
//! | Member | Wants |
//! |---|---|
//! | `exit` | This status: 0 if absent, any if null |
//! | `stdout`, `stdout_has`, `stdout_lacks`, `stderr_has` | All of the output, or parts of it |
//! | `changes` | The `change`, `old` and `new` of each line of a report, in any order |
//! | `after` | Exactly these texts in files. Those that the case does not name are unchanged |
//! | `reads_as` | These documents in files, to a reader of YAML 1.1 |
//!
//! `files_base64` and `after_base64` hold bytes.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;

use base64::Engine;
use serde_json::{Deserializer, Value};

use crate::{Folder, Outcome};

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn files<'a>(case: &'a Value, member: &str) -> BTreeMap<&'a str, Vec<u8>> {
    let named = |member: &str| {
        let files = case[member].as_object().into_iter().flatten();
        files.map(|(name, text)| (name.as_str(), text.as_str().unwrap()))
    };
    let decode = |text| base64::prelude::BASE64_STANDARD.decode(text).unwrap();
    let bytes = named(&format!("{member}_base64")).map(|(name, text)| (name, decode(text)));
    named(member).map(|(name, text)| (name, text.into())).chain(bytes).collect()
}

fn are_changes(wanted: &[Value], report: &str) -> bool {
    let lines = Deserializer::from_str(report).into_iter::<Value>().map(Result::unwrap);
    let found: Vec<_> = lines
        .map(|it| Value::from(["change", "old", "new"].map(|name| it[name].clone())))
        .collect();
    found.len() == wanted.len() && wanted.iter().all(|it| found.contains(it))
}

/// What the command does otherwise than `case` wants.
fn faults(case: &Value) -> Vec<String> {
    let (folder, mut expected) = (Folder::new(), files(case, "files"));
    for (name, content) in &expected {
        folder.write(name, content);
    }
    let mut child = folder.start(&strings(&case["args"]).collect::<Vec<_>>());
    // The command may end without reading it.
    let _ = child.stdin.take().unwrap().write_all(case["stdin"].as_str().unwrap_or("").as_bytes());
    let outcome = Outcome::from(child.wait_with_output().unwrap());

    let mut faults = Vec::new();
    let Outcome { status, stdout, stderr } = &outcome;
    if case.get("exit").map_or(*status != 0, |exit| !exit.is_null() && exit != status)
        || case["stdout"].as_str().is_some_and(|wanted| wanted != stdout)
        || strings(&case["stdout_has"]).any(|part| !stdout.contains(part))
        || strings(&case["stdout_lacks"]).any(|part| stdout.contains(part))
        || strings(&case["stderr_has"]).any(|part| !stderr.contains(part))
        || case["changes"].as_array().is_some_and(|wanted| !are_changes(wanted, stdout))
    {
        faults.push(format!("{outcome:?}"));
    }
    expected.extend(files(case, "after"));
    for (name, content) in expected {
        let is_right = case["reads_as"].get(name).map_or(folder.read(name) == content, |wanted| {
            let json = folder.ok(&["--from", "yaml-1.1", "$", name]);
            let read = Deserializer::from_str(&json).into_iter::<Value>().map(Result::unwrap);
            jp_value::equal(&read.collect::<Value>(), wanted)
        });
        if !is_right {
            faults.push(format!("{name} is {:?}", String::from_utf8_lossy(&folder.read(name))));
        }
    }
    faults
}

#[test]
fn every_case_holds() {
    let (mut count, mut failures) = (0, Vec::new());
    for topic in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        let text = fs::read(topic.unwrap().path()).unwrap();
        for case in serde_json::from_slice::<Vec<Value>>(&text).unwrap() {
            failures.extend(faults(&case).iter().map(|it| format!("{}: {it}", case["name"])));
            count += 1;
        }
    }
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}
