//! What patterns match. CI runs this under both engines.

use jp_functions::ast::RegexFlags;
use jp_functions::pattern::{
    Extent, InvalidPattern, Pattern, PatternCompiler, PatternError, PatternOptions, PatternSyntax,
};

fn strict() -> PatternOptions {
    PatternOptions::default().invalid(InvalidPattern::Error)
}

fn compile(options: PatternOptions, pattern: &str) -> Result<Pattern, PatternError> {
    PatternCompiler::new(options).compile(pattern, Extent::Whole)
}

#[track_caller]
fn separates(options: PatternOptions, pattern: &str, matching: &[&str], others: &[&str]) {
    let compiled = compile(options, pattern).unwrap();
    for text in matching.iter().chain(others) {
        assert_eq!(compiled.is_match(text), matching.contains(text), "{pattern} on {text:?}");
    }
}

#[track_caller]
fn i_regexp(pattern: &str, matching: &[&str], others: &[&str]) {
    separates(strict(), pattern, matching, others);
}

#[track_caller]
fn wide(pattern: &str, matching: &[&str], others: &[&str]) {
    separates(strict().syntax(PatternSyntax::Wide), pattern, matching, others);
}

#[test]
fn branches_and_quantifiers() {
    i_regexp("", &[""], &["a"]);
    i_regexp("a|ab|", &["a", "ab", ""], &["b", "abb"]);
    i_regexp("(a+)?b{2}c{1,}d{0,01}", &["bbc", "aabbccd"], &["abc", "bbcdd"]);
    i_regexp("()*(|a)+", &["", "aa"], &["b"]);
    i_regexp("^a$", &["a"], &["a\n", "^a$"]);
}

#[test]
fn a_dot_is_one_character_but_no_line_end() {
    i_regexp(".", &["😀", "\u{2028}", "\0"], &["\n", "\r", "ab"]);
}

#[test]
fn engine_syntax_stands_for_itself() {
    i_regexp("[a&&b]", &["a", "&", "b"], &[""]);
    i_regexp("[a~~b] #[ ]", &["~ # "], &["a"]);
    i_regexp("[:alpha:]", &[":", "l"], &["b"]);
    i_regexp(r"[-a][a-][^-][--][+-\-][$^]", &["--a-,$", "aa^-+^"], &["aa--,$"]);
    i_regexp(r"\(\)\*\+\-\.\?\[\\\]\^\{\|\}\n\r\t", &["()*+-.?[\\]^{|}\n\r\t"], &[]);
}

#[test]
fn categories() {
    i_regexp(r"\p{Lu}\p{Ll}+", &["Élan", "Жук"], &["élan", "A1"]);
    i_regexp(r"[^\P{Nd}0]\p{Sc}\p{Cf}\p{Cn}", &["٣€\u{200b}\u{378}"], &["0€\u{200b}\u{378}"]);
    i_regexp(r"[^\p{L}\P{L}]|x", &["x"], &["a", "1", ""]);
    i_regexp(r"[^\p{L}\P{L}]", &[], &["a", "1", "", "\u{d7ff}", "\u{e000}"]);
    let names = "L Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps Z Zl Zp Zs S Sc Sk Sm So C Cc Cf Cn Co";
    for name in names.split(' ') {
        i_regexp(&format!(r"\p{{{name}}}|\P{{{name}}}"), &["a", "\u{2028}"], &[""]);
    }
}

#[test]
fn what_the_grammar_lacks_is_invalid() {
    let patterns = r"\d \w \s \b \$ \/ \u0041 \1 (?i)a (?:a) a*? a** a{2}{3} *a a|+ ( ) a)(b ] } { a{ a{,2} a{2,1}
        a{1,2,3} a{+1} [ [] [^] [a [[a]] [a-b-c] [z-a] [a--] [\d] [a-\p{L}] [\p{L}-z] \p{Cs} \p{Lm \pL \p{} \p{Greek} \p{Llm} a\";
    for pattern in patterns.split_whitespace() {
        assert!(matches!(compile(strict(), pattern), Err(PatternError::Invalid(_))), "{pattern}");
        separates(PatternOptions::default(), pattern, &[], &["", "a", "1", pattern]);
    }
}

#[test]
fn the_wide_syntax_is_ascii_except_for_case_and_categories() {
    wide(r"\d\w\s[\D][^\W]", &["1_ ٣a"], &["٣_ aa", "1é aa", "1_\u{a0}aa", "1_ aé"]);
    wide(r"(?i)straße\w", &["STRAẞEk"], &["strassek", "straße\u{212a}"]);
    wide(r"é\bx\B.*?\pL", &["éxyé"], &["éx-é"]);
    wide(r"(?x) (?<n> a ) \x{62} # c", &["ab"], &["a b"]);
    wide(".", &["a"], &["\r"]);
    for pattern in [r"\d[a&&b]", r"[\d[a]]", r"(?-u)a", r"\p{Greek}", r"\p{sc=Han}", "(?=a)"] {
        let refusal = compile(strict().syntax(PatternSyntax::Wide), pattern);
        assert!(matches!(refusal, Err(PatternError::Invalid(_))), "{pattern}");
    }
}

#[test]
fn a_search_finds_what_a_whole_match_with_wildcards_finds() {
    let pieces = ["a", "B", "é", "É", "、", "😀", " ", "7"];
    let text =
        |number: usize| (0..4).map(|place| pieces[number >> (3 * place) & 7]).collect::<String>();
    for pattern in [r"\p{Lu}\p{Ll}+", "[0-9] ?é|😀{2}", "a*", "[^a-z]B", "[ -、]{3}7"] {
        let search = PatternCompiler::new(strict()).compile(pattern, Extent::Part).unwrap();
        let whole = compile(strict(), &format!(".*({pattern}).*")).unwrap();
        for text in (0..4096).map(text).chain([format!("{}Éa7é", "a 7-".repeat(20))]) {
            assert_eq!(search.is_match(&text), whole.is_match(&text), "{pattern} in {text}");
        }
    }
}

#[test]
fn flags_apply_inside_the_anchors() {
    let mut flags = RegexFlags::default();
    (flags.ignore_case, flags.multi_line) = (true, true);
    let pattern = PatternCompiler::new(strict()).compile_regex("^é$", flags).unwrap();
    assert!(pattern.is_match("É") && !pattern.is_match("é\né"));
}

#[test]
fn size_is_limited_from_both_sides() {
    let nested = |depth| format!("{}a{}", "(b|".repeat(depth), ")*".repeat(depth));
    for pattern in ["(a{100}){100}", r"\p{L}{1,100}", &nested(30)] {
        assert!(compile(strict(), pattern).is_ok(), "{pattern}");
    }
    let categories = r"\p{L}".repeat(40_000);
    for pattern in ["((a{100}){100}){100}", "a{99999999999}", &categories, &nested(10_000)] {
        assert_eq!(
            compile(PatternOptions::default(), pattern).err(),
            Some(PatternError::SizeLimit)
        );
    }
}

#[test]
fn the_patterns_of_one_query_share_a_limit() {
    let mut compiler = PatternCompiler::new(strict().max_size(100));
    let outcomes = [(); 5].map(|()| compiler.compile("a{100}", Extent::Part).is_ok());
    assert_eq!(outcomes, [true, true, true, true, false]);
}
