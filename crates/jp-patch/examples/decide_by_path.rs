//! Changes only the connections whose path passes through `primary`.

use jp_patch::{Change, Patch, Query};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut config = json!({
        "primary": {"eu": {"connection": "db-1:5432"}},
        "replica": {"eu": {"connection": "db-2:5432"}},
    });

    let patch = Patch::update(&Query::parse("$..connection")?, &config, |_, node| {
        if node.path().keys().contains(&"primary".into()) {
            Change::Replace(json!("pool:6432"))
        } else {
            Change::Keep
        }
    })?;
    patch.apply(&mut config)?;

    println!("{patch}\n{config}");
    assert_eq!(config["primary"]["eu"]["connection"], "pool:6432");
    assert_eq!(config["replica"]["eu"]["connection"], "db-2:5432");
    Ok(())
}
