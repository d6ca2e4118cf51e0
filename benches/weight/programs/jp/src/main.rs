//! A small program that queries and patches a `Value`, with jp.

use jp_patch::{Patch, Query};
use serde_json::Value;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document: Value = serde_json::from_reader(std::io::stdin())?;
    let query = Query::parse("$.users[?@.age > 30].name")?;
    println!("{:?}", query.values(&document)?);
    let patch: Patch = serde_json::from_str(r#"[{"op": "add", "path": "/seen", "value": true}]"#)?;
    patch.apply(&mut document)?;
    println!("{document}");
    Ok(())
}
