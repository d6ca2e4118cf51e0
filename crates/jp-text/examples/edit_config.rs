//! Changes a configuration file and keeps its comments.

use jp_text::{Parser, Patch};

const CONFIG: &str = r#"{
    "compilerOptions": {
        // The oldest runtime that we support.
        "target": "es2020",
        "lib": ["dom", "es2020"],
        "skipLibCheck": true, // until the types are fixed
    },
}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let patch = Patch::builder()
        .replace("/compilerOptions/target", "es2022")
        .add("/compilerOptions/lib/-", "es2022")
        .remove("/compilerOptions/skipLibCheck")
        .add("/compilerOptions/strict", true)
        .build()?;
    let document = Parser::new().allow_comments(true).into_document(CONFIG)?;
    println!("{}", document.patched(&patch)?);
    Ok(())
}
