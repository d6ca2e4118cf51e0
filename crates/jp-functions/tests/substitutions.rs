//! Replacing within a text, which must give the same with either engine.

use jp_functions::pattern::{PatternError, Substitution};

#[track_caller]
fn gives(pattern: &str, replacement: &str, text: &str, expected: &str) {
    let substitution = Substitution::new(pattern, replacement).unwrap();
    assert_eq!(substitution.apply(text).as_deref(), Some(expected));
}

#[test]
fn every_occurrence_is_replaced() {
    gives("a+", "-", "baab a", "b-b -");
    gives("<.*?>", "", "<b>x</b>", "x");
    gives("^a", "-", "aa\na", "-a\na");
    gives(r"(?i:é)|\p{Lu}", "_", "éÉQq", "___q");
}

#[test]
fn an_empty_match_splits_no_character() {
    gives("", "-", "é😀", "-é-😀-");
    gives("a*", "-", "baé", "-b-é-");
    gives(r"\B", "-", "aé", "aé-");
    gives("$", "!", "", "!");
}

#[test]
fn groups_go_by_number_or_name() {
    gives(r"(\d)(?<unit>[a-z]+)", "$1st ${1}0 $unit ${unit}s $0", "1m", "1st 10 m ms 1m");
    gives("(a)|(b)", "[$1|$2]", "ab", "[a|][|b]");
    gives("(a){0}(b)", "$2$2", "b", "bb");
}

#[test]
fn a_dollar_sign_that_starts_no_group_stays() {
    gives("a", "$$1 $ $. $", "a", "$1 $ $. $");
}

#[test]
fn a_bad_pattern_or_group_is_refused() {
    let error = |pattern, text| Substitution::new(pattern, text).unwrap_err();
    assert!(matches!(error("(", ""), PatternError::Invalid(_)));
    assert_eq!(error("(a)", "$2"), PatternError::NoSuchGroup("2".into()));
    assert_eq!(error("(a)", "$HOME/x"), PatternError::NoSuchGroup("HOME".into()));
    assert_eq!(error("(a)", "${1"), PatternError::NoSuchGroup("{1".into()));
    assert_eq!(error(&"(a)".repeat(5000), ""), PatternError::SizeLimit);
}
