//! Input: a pattern, NUL, a text. A whole match is also found by a search, and an I-Regexp keeps its
//! meaning when the wide syntax is on.
#![no_main]

use jp_eval::functions::pattern::{
    Extent, InvalidPattern, PatternCompiler, PatternError, PatternOptions, PatternSyntax,
};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (pattern, text) = input.split_once('\0').unwrap_or((input, ""));
    let is_match = |syntax, pattern: &str, extent| {
        let options = PatternOptions::default().invalid(InvalidPattern::Error).max_size(3_000);
        PatternCompiler::new(options.syntax(syntax))
            .compile(pattern, extent)
            .map(|pattern| pattern.is_match(text))
    };
    let wide = is_match(PatternSyntax::Wide, pattern, Extent::Whole);
    if wide == Ok(true) {
        assert_eq!(is_match(PatternSyntax::Wide, pattern, Extent::Part), Ok(true));
    }
    if let Ok(whole) = is_match(PatternSyntax::IRegexp, pattern, Extent::Whole) {
        assert_eq!(wide, Ok(whole));
        match is_match(PatternSyntax::IRegexp, &format!("^({pattern})$"), Extent::Part) {
            Err(PatternError::SizeLimit) => {}
            anchored => assert_eq!(anchored, Ok(whole)),
        }
    }
});
