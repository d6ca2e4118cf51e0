//! Random spellings of a value, random damage to a text, and random patches.

use std::fmt::Write;

use fastrand::Rng;
use jp_text::Patch;
use serde_json::{Value, json};
use test_support::patches::operations;
use test_support::random::{document, pick};

const BLANKS: [&str; 9] = ["", "", "", " ", " ", "\n", "\n    ", "\r\n\t", "  \n\n  "];
const COMMENTS: [&str; 6] =
    ["/**/", "/* \" ,\n] // */", "//\n", " // , } /* \r\n ", "//é\r", "/***/"];

/// Writes JSON in one of its many ways.
pub(crate) struct Speller<'a> {
    pub(crate) rng: &'a mut Rng,
    /// Whether to write comments and trailing commas.
    pub(crate) comments: bool,
    /// Whether to write shadowed copies of members.
    pub(crate) repeats: bool,
}

impl Speller<'_> {
    pub(crate) fn spell(&mut self, value: &Value) -> String {
        let core = match value {
            Value::String(text) => self.string(text),
            Value::Array(elements) => {
                let children = elements.iter().map(|element| self.spell(element)).collect();
                format!("[{}]", self.join(children))
            }
            Value::Object(members) => {
                let mut children = Vec::new();
                for (name, value) in members {
                    if self.repeats && self.rng.u8(..6) == 0 {
                        let (place, shadowed) = (self.rng.usize(..=children.len()), json!(["old"]));
                        children.insert(place, self.member(name, &shadowed));
                    }
                    children.push(self.member(name, value));
                }
                format!("{{{}}}", self.join(children))
            }
            scalar => scalar.to_string(),
        };
        format!("{}{core}{}", self.trivia(), self.trivia())
    }

    fn member(&mut self, name: &str, value: &Value) -> String {
        format!("{}:{}", self.spell(&name.into()), self.spell(value))
    }

    fn join(&mut self, mut children: Vec<String>) -> String {
        if children.is_empty() || (self.comments && self.rng.u8(..4) == 0) {
            children.push(self.trivia());
        }
        children.join(",")
    }

    fn string(&mut self, value: &str) -> String {
        if self.rng.u8(..8) > 0 {
            return json!(value).to_string();
        }
        let mut escaped = String::new();
        value.encode_utf16().for_each(|unit| write!(escaped, "\\u{unit:04X}").unwrap());
        format!("\"{escaped}\"")
    }

    fn trivia(&mut self) -> String {
        let mut trivia = pick(self.rng, &BLANKS).to_owned();
        while self.comments && self.rng.u8(..6) == 0 {
            trivia.extend([pick(self.rng, &COMMENTS), pick(self.rng, &BLANKS)]);
        }
        trivia
    }
}

/// A document that sometimes has containers wide enough for look-up tables.
pub(crate) fn value(rng: &mut Rng) -> Value {
    if rng.u8(..16) > 0 {
        return document(rng, 3);
    }
    let object: Value = (0..90).map(|_| (rng.u8(..).to_string(), document(rng, 0))).collect();
    json!({"a": object, "b": (0..50).map(|_| document(rng, 1)).collect::<Value>()})
}

/// Changes, inserts or removes a byte, or cuts the text short.
pub(crate) fn damage(rng: &mut Rng, text: &mut Vec<u8>) {
    let at = rng.usize(..text.len());
    let byte = if rng.bool() { pick(rng, b"{}[],:\"\\/ \n0-.eu") } else { rng.u8(..) };
    match rng.u8(..7) {
        0 | 1 => text[at] = byte,
        2 | 3 => text.insert(at, byte),
        4 | 5 => drop(text.remove(at)),
        _ => text.truncate(at),
    }
}

/// A patch that applies to `value`, and has been.
pub(crate) fn patch(rng: &mut Rng, value: &mut Value) -> Patch {
    let mut all = Patch::default();
    for operation in operations(rng, value).as_array().unwrap() {
        let one = Patch::from_json(&json!([operation])).unwrap();
        if one.apply(value).is_ok() {
            all.extend(one);
        }
    }
    all
}
