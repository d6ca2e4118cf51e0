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

#[test]
fn a_literal_has_no_special_characters() {
    let literal = |old, new, text| Substitution::literal(old, new).apply(text);
    assert_eq!(literal("a.", "$0$$", "a.aba.").as_deref(), Some("$0$$ab$0$$"));
    assert_eq!(literal("", "-", "é").as_deref(), Some("-é-"));
    assert_eq!(literal("(", "", "a"), None);
}

#[test]
fn a_long_text_with_many_matches_gets_the_same_result() {
    gives("(a).*b|(a)", "$2$2", &"a".repeat(50_000), &"a".repeat(100_000));
    gives(r"(\w+)@(\w+)", "$2@$1", &"a@bc é ".repeat(2_000), &"bc@a é ".repeat(2_000));
}

#[test]
fn a_result_is_held_to_its_limit() {
    let triple = Substitution::new("a+", "$0$0$0").unwrap();
    assert_eq!(triple.apply_within("baab", 8), Ok(Some("baaaaaab".into())));
    assert_eq!(triple.apply_within("baab", 7), Err(PatternError::MemoryLimit));
}
