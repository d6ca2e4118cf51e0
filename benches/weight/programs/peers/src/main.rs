//! A small program that queries and patches a `Value`, with the peers.

use json_patch::Patch;
use serde_json::Value;
use serde_json_path::JsonPath;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document: Value = serde_json::from_reader(std::io::stdin())?;
    let query = JsonPath::parse("$.users[?@.age > 30].name")?;
    println!("{:?}", query.query(&document).all());
    let patch: Patch = serde_json::from_str(r#"[{"op": "add", "path": "/seen", "value": true}]"#)?;
    json_patch::patch(&mut document, &patch)?;
    println!("{document}");
    Ok(())
}
