//! Gives a section's metadata a priority if the section has the right title, and deletes it
//! elsewhere.

use jp_patch::{Change, Patch, Query};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut report = json!({"sections": [
        {"title": "Summary", "metadata": {"owner": "ada"}},
        {"title": "Appendix", "metadata": {"owner": "bo"}},
    ]});

    let patch =
        Patch::update(&Query::parse("$.sections[*].metadata")?, &report, |metadata, node| {
            if node.parent().is_some_and(|section| section.value()["title"] == "Summary") {
                let mut metadata = metadata.clone();
                metadata["priority"] = json!("high");
                Change::Replace(metadata)
            } else {
                Change::Delete
            }
        })?;
    patch.apply(&mut report)?;

    println!("{patch}\n{report}");
    assert_eq!(report["sections"][0]["metadata"], json!({"owner": "ada", "priority": "high"}));
    assert_eq!(report["sections"][1], json!({"title": "Appendix"}));
    Ok(())
}
