//! Redacts a log record, then undoes that.

use jp_patch::{Patch, Query};
use serde_json::json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let original = json!({"event": "login", "user": {"email": "ada@example.com", "token": "t-93"}});
    let mut record = original.clone();

    let redact = Patch::set_all(&Query::parse("$..['email', 'token']")?, &record, "***")?;
    let undo = redact.apply_and_invert(&mut record)?;
    println!("redacted: {record}");
    assert_eq!(record["user"], json!({"email": "***", "token": "***"}));

    undo.apply(&mut record)?;
    println!("restored: {record}");
    assert_eq!(record, original);
    Ok(())
}
