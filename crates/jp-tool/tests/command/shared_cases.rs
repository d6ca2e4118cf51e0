//! Runs the cases of `jp-edit`, on which all front ends have to agree.

use std::fs;

use serde_json::Value;

use crate::Folder;

/// The words of a step. There are none if it asks for an option that the command lacks.
fn words(step: &Value, folder: &Folder, number: usize) -> Option<Vec<String>> {
    let verb = step["verb"].as_str().unwrap();
    if let "at" | "inside" = verb {
        let [inner] = &step["edit"].as_array().unwrap()[..] else { return None };
        let mut words = words(inner, folder, number)?;
        words.splice(1..1, [format!("--{verb}"), step["query"].as_str().unwrap().to_owned()]);
        return Some(words);
    }
    let own = if let "append" | "rename" = verb { "keep" } else { "remove" };
    if step["shadowed"].as_str().is_some_and(|shadowed| shadowed != own) {
        return None;
    }
    let mut words = vec![verb.replace("patches", "patch")];
    let operands = ["query", "from", "to", "name", "pattern", "text"];
    words.extend(operands.iter().filter_map(|name| Some(step[name].as_str()?.to_owned())));
    match (verb, step.get("value")) {
        (_, None) => {}
        ("set" | "append", Some(value)) => words.push(value.to_string()),
        (_, Some(value)) => {
            let several = value.as_array().filter(|_| verb == "patches");
            let documents = several.map_or(std::slice::from_ref(value), Vec::as_slice);
            let name = format!("{number}.json");
            folder.write(
                &name,
                documents.iter().map(Value::to_string).collect::<Vec<_>>().join("\n"),
            );
            words.push(name);
        }
    }
    let is_operand =
        |name: &str| operands.contains(&name) || ["verb", "value", "shadowed"].contains(&name);
    for (name, value) in step.as_object().unwrap().iter().filter(|(name, _)| !is_operand(name)) {
        words.push(value.as_str().map_or(format!("--{name}"), |value| format!("--{name}={value}")));
    }
    Some(words)
}

/// What the command does otherwise than `case` wants, with the fast path and without.
fn faults(case: &Value) -> Option<Vec<String>> {
    let (folder, format) = (Folder::new(), case["format"].as_str().unwrap());
    let steps = case["edit"].as_array().unwrap().iter().enumerate();
    let steps: Option<Vec<_>> = steps.map(|(number, step)| words(step, &folder, number)).collect();
    let mut words = steps?.join(&"--then".to_owned());
    words.extend((format != "any-json").then(|| format!("--from={format}")));
    let fault = |way: &[&str]| {
        folder.write("text.json", case["text"].as_str().unwrap());
        let name = if format.contains("json") { "text.json" } else { "text" };
        fs::rename(folder.path("text.json"), folder.path(name)).unwrap();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let (outcome, text) =
            (folder.run(&[&words, way, &["-i", name]].concat()), folder.text(name));
        let is_right = match case["error"].as_str() {
            Some(part) => {
                outcome.status == 2 && outcome.stderr.contains(part) && case["text"] == text
            }
            None => outcome.status == 0 && case["result"] == text,
        };
        (!is_right).then(|| format!("{}: {text:?} {outcome:?}", case["name"]))
    };
    Some([&[][..], &["--debug", "--without=splicing"]].into_iter().filter_map(fault).collect())
}

#[test]
fn every_case_that_the_command_can_express_holds() {
    let files =
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../jp-edit/tests/cases")).unwrap();
    let files = files.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "json");
    let read = |path| serde_json::from_slice::<Vec<Value>>(&fs::read(path).unwrap()).unwrap();
    let cases: Vec<_> = files.flat_map(read).collect();
    let run: Vec<_> = cases.iter().filter_map(faults).collect();
    assert!(run.len() > cases.len() * 2 / 3);
    assert!(run.concat().is_empty(), "{}", run.concat().join("\n"));
}
