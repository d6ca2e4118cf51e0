//! Patches: random ones that mostly apply, and written ones in short.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::naive;
use crate::random::{document, name, pick, scalar};

/// A random document, sometimes with containers wide enough to be changed in batches.
pub fn wide_document(rng: &mut Rng) -> Value {
    if rng.u8(..4) > 0 {
        return document(rng, 3);
    }
    let object: Value = (0..30).map(|_| (rng.u8(..60).to_string(), scalar(rng))).collect();
    json!({"b": object, "a": (0..30).map(|_| document(rng, 1)).collect::<Value>()})
}

/// The pointer to each node, children first.
pub fn pointers(document: &Value) -> Vec<String> {
    let mut all = Vec::new();
    naive::rebuild(document, "", &mut |at, value| {
        all.push(at.to_owned());
        Some(value)
    });
    all
}

/// Operations on `start`, often several of a kind in one container. A few of them fail.
pub fn operations(rng: &mut Rng, start: &Value) -> Value {
    let (mut current, mut all) = (start.clone(), Vec::new());
    for _ in 0..rng.usize(1..5) {
        let op = pick(rng, &["add", "remove", "replace", "move", "move", "copy", "test"]);
        let anchor = pick(rng, &pointers(&current));
        let parent = anchor.rsplit_once('/').map_or("", |(parent, _)| parent).to_owned();
        let (in_run, tidy) = (rng.bool(), rng.bool());
        for step in 0..if in_run { rng.usize(2..20) } else { 1 } {
            let mut places = pointers(&current);
            if in_run {
                places.retain(|at| at.rsplit_once('/').is_some_and(|(above, _)| above == parent));
                places.push(anchor.clone());
            }
            let (from, mut path) = (pick(rng, &places), pick(rng, &places));
            if in_run && tidy && op != "remove" {
                path = format!("{parent}/{}", if op == "add" { step * 2 } else { 100 + step });
            } else if matches!(op, "add" | "move" | "copy") && rng.bool() {
                let token = name(rng).replace('~', "~0").replace('/', "~1");
                path = format!("{}/{token}", if in_run { &parent } else { &path });
            }
            let value = current.pointer(&path).filter(|_| op == "test").cloned();
            let value = value.unwrap_or_else(|| document(rng, 1));
            let operation = json!([{"op": op, "from": from, "path": path, "value": value}]);
            match naive::patch(&current, &operation) {
                Some(next) => current = next,
                None if rng.u8(..10) > 0 => continue,
                None => {}
            }
            all.push(operation[0].clone());
        }
    }
    all.into()
}

/// A document that is mostly like `start`.
pub fn relative(rng: &mut Rng, start: &Value) -> Value {
    naive::patch(start, &operations(rng, start)).unwrap_or_else(|| document(rng, 3))
}

/// The JSON text of a patch, from lines such as `add /a [1]`, `remove /a` and `move /a /b`.
pub fn from_shorthand(lines: &str) -> String {
    let operation = |line: &str| {
        let mut words = line.splitn(3, ' ');
        let [op, path, rest] = [(); 3].map(|()| words.next().unwrap_or_default());
        match op {
            "move" | "copy" => json!({"op": op, "from": path, "path": rest}).to_string(),
            "remove" => json!({"op": op, "path": path}).to_string(),
            _ => format!(r#"{{"op":"{op}","path":{},"value":{rest}}}"#, json!(path)),
        }
    };
    format!("[{}]", lines.lines().map(operation).collect::<Vec<_>>().join(","))
}
