//! Strips one tag from every list of tags, then removes the lists that this leaves empty.

use jp_patch::{Edits, Query};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut blog = json!({
        "tags": ["draft"],
        "posts": [{"tags": ["rust", "draft", "json"]}, {"tags": ["draft", "draft"]}],
    });

    let mut edits = Edits::new(&blog);
    for tag in Query::parse("$..tags[?@ == 'draft']")?.nodes(&blog)? {
        edits.delete(&tag);
    }
    // An edit inside a deleted value is dropped, so these take over from those above.
    for tags in Query::parse("$..tags")?.nodes(&blog)? {
        if tags.value().as_array().is_some_and(|tags| tags.iter().all(|tag| tag == "draft")) {
            edits.delete(&tags);
        }
    }
    let patch = edits.finish()?;
    patch.apply(&mut blog)?;

    println!("{patch}\n{blog}");
    assert_eq!(blog, json!({"posts": [{"tags": ["rust", "json"]}, {}]}));
    Ok(())
}
