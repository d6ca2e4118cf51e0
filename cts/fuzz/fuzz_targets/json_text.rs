//! Both scanners read any bytes alike, and as `serde_json` does.
#![no_main]

use jp_text::{Input, Parser, Scanner};
use jp_value::{check_contract, equal};
use serde::de::IgnoredAny;
use serde_json::Value;

/// What `serde_json` refuses although the grammar allows it.
const BEYOND_SERDE: [&str; 2] = ["recursion limit", "number out of range"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for comments in [false, true] {
        let [vector, portable] = [Scanner::detect(), Scanner::PORTABLE].map(|scanner| {
            let mut parser = Parser::new().scanner(scanner).allow_comments(comments);
            let whole = parser.parse(bytes).map(|document| document.root().to_string());
            let first = parser.parse_next(bytes, Input::Partial);
            (whole, first.map(|first| first.map(|document| document.root().span())))
        });
        assert_eq!(vector, portable);
    }
    match (Parser::new().parse(bytes), serde_json::from_slice::<Value>(bytes)) {
        (Ok(document), Ok(value)) => {
            assert!(equal(document.root(), &value));
            assert!(equal(&document.root().deserialize::<Value>().unwrap(), &value));
            assert!(equal(&document.root().to_string().parse::<Value>().unwrap(), &value));
            check_contract(document.root(), &value).unwrap();
        }
        (Ok(document), Err(error)) => {
            assert!(BEYOND_SERDE.iter().any(|known| error.to_string().contains(known)), "{error}");
            // Skipping a value, `serde_json` checks only the grammar.
            serde_json::from_slice::<IgnoredAny>(bytes).unwrap();
            let printed = document.root().to_string();
            assert!(equal(Parser::new().parse(&printed).unwrap().root(), document.root()));
        }
        (Err(error), value) => assert!(value.is_err(), "{error}"),
    }
});
