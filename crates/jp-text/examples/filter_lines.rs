//! Runs a query on each document of a stream, without a tree for any of them.

use jp_text::{Input, Parser, Query};

const LOG: &str = r#"
{"level": "info", "request": {"path": "/", "ms": 3}}
{"level": "warn", "request": {"path": "/search", "ms": 1250.50}}
{"level": "info", "request": {"path": "/export", "ms": 980}}
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let slow = Query::parse("$[?@.ms > 500]")?;
    let mut parser = Parser::new();
    let mut rest = LOG;
    while let Some(document) = parser.parse_next(rest, Input::Complete)? {
        for request in slow.values(document.root())? {
            println!("{request}");
        }
        rest = &rest[document.text().len()..];
    }
    Ok(())
}
