//! Drops a member from every user.

use jp_patch::{Patch, Query};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut site = json!({"users": [
        {"name": "ada", "password": "hunter2"},
        {"name": "guest"},
        {"name": "bo", "password": "letmein"},
    ]});

    let patch = Patch::remove_all(&Query::parse("$.users[*].password")?, &site)?;
    patch.apply(&mut site)?;

    println!("{patch}\n{site}");
    assert_eq!(site, json!({"users": [{"name": "ada"}, {"name": "guest"}, {"name": "bo"}]}));
    Ok(())
}
