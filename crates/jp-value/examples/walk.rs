//! One function for every type of document: it lists the scalars with the way to each.

use jp_value::{JsonLike, View};
use serde_json::json;

fn list<'doc>(node: impl JsonLike<'doc>, path: &str) {
    match node.view() {
        View::Null => println!("{path} = null"),
        View::Bool(value) => println!("{path} = {value}"),
        View::Number(number) => println!("{path} = {number}"),
        View::String(text) => println!("{path} = {text:?}"),
        View::Array(elements) => {
            for (index, element) in elements.enumerate() {
                list(element, &format!("{path}[{index}]"));
            }
        }
        View::Object(members) => {
            for (name, value) in members {
                list(value, &format!("{path}.{}", name.into()));
            }
        }
    }
}

fn main() {
    list(&json!({"host": "db", "ports": [5432, 5433], "tls": {"on": true}}), "config");
}
