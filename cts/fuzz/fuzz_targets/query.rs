//! Any text is refused with an error that can be drawn, or prints, parses back and runs the same in
//! every way. The extended syntax changes no standard query.
#![no_main]

use std::sync::LazyLock;

use cts::query_suite::answer;
use jp_eval::functions::pattern::PatternOptions;
use jp_eval::{Environment, EnvironmentBuilder, Limits};
use serde_json::{Value, json};

static DOCUMENT: LazyLock<Value> = LazyLock::new(
    || json!({"a": [1, 2.5, "a+", {"b": null}, []], "b": {"a": "b", "": true}, "c": 0}),
);
static STANDARD: LazyLock<Environment> = LazyLock::new(|| builder().build());
static EXTENDED: LazyLock<Environment> = LazyLock::new(|| builder().extended().build());

fn builder() -> EnvironmentBuilder {
    let limits = Limits::default().max_steps(2_000);
    Environment::builder().limits(limits).patterns(PatternOptions::default().max_size(2_000))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let standard = STANDARD.compile(text).map_err(|error| error.to_string());
    let query = match EXTENDED.compile(text) {
        Ok(query) => query,
        Err(error) => {
            assert!(standard.is_err(), "{error}");
            assert!(text.get(std::ops::Range::from(error.span())).is_some(), "{error}");
            return;
        }
    };
    let canonical = query.to_string();
    if let Ok(standard) = standard {
        assert_eq!(standard.to_string(), canonical);
        assert_eq!(STANDARD.compile(&canonical).unwrap().to_string(), canonical);
    }
    assert_eq!(EXTENDED.compile(&canonical).unwrap().to_string(), canonical);
    assert_eq!(EXTENDED.compile_ast(query.ast()).unwrap().to_string(), canonical);
    if let Err(fault) = answer(&query, &*DOCUMENT) {
        assert!(fault.contains("limit"), "{fault}");
    }
});
