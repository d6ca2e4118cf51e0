//! What a query says of its parts that can never match.

use jp_eval::Query;
use serde_json::json;

use crate::extended;

fn warned_of(query: &Query) -> Vec<&str> {
    let spans = query.warnings().into_iter().map(|warning| warning.span());
    spans.map(|span| &query.source()[span.start..span.end]).collect()
}

#[track_caller]
fn advises(pattern: &str, advice: &str) {
    let warnings = Query::parse(&format!("$[?match(@, {})]", json!(pattern))).unwrap().warnings();
    assert!(matches!(&warnings[..], [only] if only.message().contains(advice)), "{warnings:?}");
}

#[test]
fn an_invalid_pattern_says_what_to_write() {
    advises(r"v\d", "write `[0-9]`");
    advises(r"[\w.]", "write `A-Za-z0-9_` in the class");
    advises(r"\S", r"write `[^ \t\n\r]`");
    advises(r"\$", "write `[$]`");
    advises(r"a\/b", "write `/`");
    advises("(?i)a", "`[Aa]`");
    advises("(?:a)", "write `(...)`");
    advises("a(?!b)", "no look-around");
    advises("a.*?b", "leave out the `?`");
    advises("*.js", "write `.*`");
    advises("[[:digit:]]", "`[0-9]`");
    advises("(a", "unclosed group");
}

#[test]
fn each_is_found_wherever_it_stands() {
    let text = "$[?match(@, '(') || !@[?search(@, 1)]] | $[?has(@, '[') && match(@, 'a+')]";
    assert_eq!(warned_of(&extended().compile(text).unwrap()), ["'('", "1", "'['"]);
}

#[test]
fn variables_are_checked_once_they_are_given() {
    let text = "$[_.ok, _.unset][?match(@, _.bad) && @ =~ _.bad && @ =~ _.typo && match(@, @.p)]";
    let query = extended().compile(text).unwrap();
    assert!(query.warnings().is_empty());
    let query = query.with_context(json!({"ok": "a", "bad": r"\d"}));
    assert_eq!(warned_of(&query), ["_.unset", "_.bad", "_.typo"]);
}
