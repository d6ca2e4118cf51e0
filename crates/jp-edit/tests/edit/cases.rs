//! The cases that every front end runs.

use jp_edit::{
    Aliases, Edit, Environment, ExtendedPatch, MergePatch, Overlay, Patch, Shadowed, Substitution,
    Target, Text,
};
use serde_json::Value;

use crate::query;

fn edit_of(steps: &Value) -> Edit {
    steps.as_array().unwrap().iter().map(step_of).fold(Edit::new(), Edit::then)
}

fn step_of(step: &Value) -> Edit {
    let (edit, value) = (Edit::new(), || step["value"].clone());
    let text = |name: &str| step[name].as_str().unwrap();
    let (query, patch) = (|| query(text("query")), |value| Patch::from_json(value).unwrap());
    let target = || if step["create"] == true { Target::creating(query()) } else { query().into() };
    let environment = Environment::builder().extended().build();
    let edit = match text("verb") {
        "set" if step["comment"].is_string() => {
            edit.set_with_comment(target(), value(), text("comment"))
        }
        "copy" => edit.copy(crate::query(text("from")), crate::query(text("to"))),
        "move" => edit.move_value(crate::query(text("from")), crate::query(text("to"))),
        "sort" if step["by"].is_string() => edit.sort_by(query(), crate::query(text("by"))),
        "sort" => edit.sort(query()),
        "set" => edit.set(target(), value()),
        "delete" => edit.delete(query()),
        "append" if step["unique"] == true => edit.append_unique(target(), value()),
        "append" => edit.append(target(), value()),
        "rename" => edit.rename(query(), text("name")),
        "replace" if step["literal"] == true => {
            edit.replace(query(), Substitution::literal(text("pattern"), text("text")))
        }
        "replace" => {
            edit.replace(query(), Substitution::new(text("pattern"), text("text")).unwrap())
        }
        "merge" if step["defaults"] == true => edit.merge(MergePatch::new(value()).only_missing()),
        "merge" => edit.merge(MergePatch::new(value())),
        "patch" if step["extended"] == true => {
            edit.extended_patch(ExtendedPatch::from_json(&step["value"], &environment).unwrap())
        }
        "patch" => edit.patch(patch(&step["value"])),
        "patches" => edit.patches(step["value"].as_array().unwrap().iter().map(patch)),
        "overlay" => edit.overlay(Overlay::from_json(&step["value"], &environment).unwrap()),
        "at" => edit.at(query(), edit_of(&step["edit"])),
        "inside" => edit.inside(query(), edit_of(&step["edit"])),
        other => panic!("{other} is no verb"),
    };
    let edit = match step["aliases"].as_str() {
        Some("keep") => edit.aliases(Aliases::Keep),
        Some(_) => edit.aliases(Aliases::Follow),
        None => edit,
    };
    match step["shadowed"].as_str() {
        Some("keep") => edit.shadowed(Shadowed::Keep),
        Some(_) => edit.shadowed(Shadowed::Remove),
        None => edit,
    }
}

#[test]
fn every_case_gives_its_result_with_and_without_patches() {
    let mut failures = Vec::new();
    let files = std::fs::read_dir("tests/cases").unwrap().map(|entry| entry.unwrap().path());
    let read = |path| serde_json::from_slice::<Vec<Value>>(&std::fs::read(path).unwrap()).unwrap();
    let cases: Vec<_> =
        files.filter(|it| it.extension().unwrap() == "json").flat_map(read).collect();
    for case in &cases {
        let (edit, format) = (edit_of(&case["edit"]), case["format"].as_str().unwrap());
        for way in [Text::edited, Text::edited_without_patches] {
            let text = Text::parse(case["text"].as_str().unwrap(), format.parse().unwrap());
            let got = text.and_then(|text| way(&text, &edit)).map_err(|error| error.to_string());
            let got = got.map(jp_edit::Outcome::into_text);
            let is_right = match (&got, case["error"].as_str()) {
                (Err(message), Some(part)) => message.contains(part),
                (got, _) => got.as_ref().is_ok_and(|text| case["result"] == *text),
            };
            failures.extend((!is_right).then(|| format!("{}: {got:?}", case["name"])));
        }
    }
    assert!(!cases.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
}
