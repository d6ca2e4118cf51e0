//! Printing, errors, limits and normalized paths. What queries select is tested in `cts/`.

use jp_syntax::CompileErrorKind::{Limit, Type};
use jp_syntax::ast::{Comparator, Expr, ExprKind, NumberLiteral, Path, Query, SelectorKind};
use jp_syntax::{CompileError, NamesToken, NormalizedPath, Parser, Syntax, SyntaxLimits};

fn extended() -> Parser {
    Parser::new().syntax(Syntax::Extended)
}

#[track_caller]
fn prints(text: &str, canonical: &str, short: &str) {
    for text in [text, canonical, short] {
        let query = extended().parse(text).unwrap();
        assert_eq!(
            (query.to_string().as_str(), query.short().to_string().as_str()),
            (canonical, short)
        );
    }
}

#[track_caller]
fn error(text: &str) -> CompileError {
    text.parse::<Query>().unwrap_err()
}

#[track_caller]
fn hints(text: &str, hint: &str) {
    let error = error(text);
    assert!(error.hint().is_some_and(|given| given.contains(hint)), "{error}");
}

#[test]
fn segments_print_in_both_forms() {
    prints(
        "$ .a[\"b c\"]..* [ 1 , -2:, : :3 ]",
        "$['a']['b c']..[*][1, -2:, ::3]",
        "$.a['b c']..*[1, -2:, ::3]",
    );
    prints(r#"$["'\u0001\/\ud83d\ude00"]"#, r"$['\'\u0001/😀']", r"$['\'\u0001/😀']");
}

#[test]
fn only_needed_parentheses_are_printed() {
    prints(
        "$[?((@||$))&&(@&&!(!(@)))]",
        "$[?(@ || $) && @ && !(!@)]",
        "$[?(@ || $) && @ && !(!@)]",
    );
    prints("$[?f((@),(1==1.0E1))]", "$[?f((@), 1 == 1.0E1)]", "$[?f((@), 1 == 1.0E1)]");
}

#[test]
fn extended_forms_print_in_one_spelling() {
    prints(
        "max-age.~k|..~&^[a[0]]",
        "$['max-age'][~'k'] | $..[~] & ^[$['a'][0]]",
        "$['max-age'].~k | $..~ & ^[$.a[0]]",
    );
    prints(
        "[~?not(#<>nil)or _.a=~/\\//sai]",
        "$[~?!(# != null) || _['a'] =~ /\\//is]",
        "$[~?!(# != null) || _.a =~ /\\//is]",
    );
}

#[test]
fn a_replaced_token_is_read_and_the_tilde_printed() {
    let parser = extended().names_token("*~".parse().unwrap());
    assert_eq!(parser.parse("$.*~[*~'a', *, ~]").unwrap().to_string(), "$[~][~'a', *, ~]");
    for token in ["", "*", "keys", "?", "'"] {
        assert!(token.parse::<NamesToken>().is_err(), "{token}");
    }
}

#[test]
fn a_tree_built_in_code_prints_what_it_means() {
    let price: NumberLiteral = "1.50".parse().unwrap();
    let cheap = Expr::compare(Path::current().child(0), Comparator::Less, price);
    let test = (!cheap).or(Path::root()).and(ExprKind::Or(Vec::new()));
    let path = Path::root().descendant(SelectorKind::Wildcard).child(test);
    assert_eq!(path.to_string(), "$..[*][?(!(@[0] < 1.50) || $) && (!$)]");
    assert!("1.5]".parse::<NumberLiteral>().is_err());
}

#[test]
fn a_deep_tree_prints_and_drops() {
    let nest = |inner: Expr, _| Path::current().child(!inner).into();
    let deep = (0..100_000).fold(Path::current().into(), nest);
    assert_eq!(deep.to_string().len(), 500_001);
}

#[test]
fn an_error_shows_its_place() {
    let expected = "syntax error at line 2, column 8: expected an operator, found `=`
  [?@.日 = 1]
         ^
hint: write `==` to compare";
    assert_eq!(error("$.a\n\t[?@.日 = 1]").to_string(), expected);
    assert_eq!(error("$[?@.* == 1]").span(), (3..6).into());
    assert_eq!(error("$[?@.* == 1]").kind(), Type);
}

#[test]
fn an_error_is_short_and_safe_to_print() {
    let shown = error(&format!("${0}\u{1b}[2J{0}", ".a".repeat(1000))).to_string();
    assert!(shown.len() < 300 && !shown.contains('\u{1b}'), "{shown}");
}

#[test]
fn common_slips_get_hints() {
    hints("$.max-age", "['max-age']");
    hints("$.@type", "['@type']");
    hints("$.a.0", "`[0]`");
    hints("$.[0]", "leave out the dot");
    hints("$[?@.a.length() > 1]", "length(@.a)");
    hints("$[(@.length-1)]", "[-1]");
    hints("$[?@.a == red]", "'red'");
    hints("$[?match(@, '\\d')]", "backslash");
    hints("$[?!@.a == 1]", "!(a == b)");
    hints("$[?@ in [1]]", "extended syntax");
    assert!(error("$.~").needs_extended() && !error("$.").needs_extended());
}

#[test]
fn what_other_tools_take_is_translated() {
    hints("{.items[*]}", "write `$.items[*]`");
    hints(r"{.labels.app\.kubernetes\.io/name}", "write `$.labels['app.kubernetes.io/name']`");
    hints("{range .items[*]}{.a}{end}", "no templates");
    hints(r"$..a\.b.c", "write `$..['a.b'].c`");
    hints(".a[].b[]", "write `$.a[*].b[*]`");
    hints(".[]", "write `$[*]`");
    hints("$[?(@.a === 1 && @.b !== '[]')]", "write `$[?(@.a == 1 && @.b != '[]')]`");
    hints("$[?(@property === 'a')]", "`#`");
    hints("$.paths./pets/{id}.get", "write `$.paths['/pets/{id}'].get`");
    hints("$.annotations.helm.sh/hook", "the whole name in brackets");
    hints("$.x-a/b", "write `$['x-a/b']`");
    hints("$.first name", "write `$['first name']`");
    hints("$[?@.größe in cm > 1]", "write `$[?@['größe in cm'] > 1]`");
    hints("/a~1b/0/c", "write `$['a/b'][0].c`");
    hints("$store", "write `$.store`");
    hints("$[?@ == TRUE]", "write `true`");
    hints("#/a", "write `$.a`");
}

#[test]
fn no_hint_makes_a_name_of_an_operator() {
    hints("$[?@.a/2 > 1]", "no arithmetic");
    assert_eq!(error("$[?@.a like 'x']").hint(), None);
}

#[test]
fn variables_print_as_they_are_read() {
    prints(
        "$[_.a[0], _a][?@=~_.p]",
        "$[_['a'][0], $['_a']][?@ =~ _['p']]",
        "$[_.a[0], $._a][?@ =~ _.p]",
    );
    for text in ["$[_.*]", "$[_[_.a]]", "$[?@ =~ _.*]", "$[?@ =~ @.p]"] {
        assert!(extended().parse(text).is_err(), "{text}");
    }
}

#[test]
fn limits_hold_from_both_sides() {
    let nested = |depth| format!("$[?{}@{}]", "(".repeat(depth), ")".repeat(depth));
    assert!(nested(63).parse::<Query>().is_ok());
    assert_eq!(error(&nested(64)).kind(), Limit);
    assert!(error(&nested(50_000)).message().contains("nesting limit of 64"));
    assert_eq!(extended().parse(&"a[".repeat(50_000)).unwrap_err().kind(), Limit);

    let long = |length: usize| format!("$.{}", "a".repeat(length - 2));
    assert!(long(1 << 20).parse::<Query>().is_ok());
    assert!(error(&long((1 << 20) + 1)).message().contains("length limit"));

    let narrow = Parser::new().limits(SyntaxLimits::default().index_range(-5..=9));
    assert!(narrow.parse("$[-5:9]").is_ok());
    for text in ["$[-6]", "$[10]", "$[::10]", "$[99999999999999999999]"] {
        assert_eq!(narrow.parse(text).unwrap_err().kind(), Limit);
    }
}

#[test]
fn a_normalized_path_has_one_spelling() {
    let text = r"$['it\'s\u001f\n'][10]['é']";
    let path: NormalizedPath = text.parse().unwrap();
    assert_eq!(path.to_string(), text);
    assert_eq!(path.short().to_string(), r"$['it\'s\u001f\n'][10].é");
    let json = serde_json::to_value(&path).unwrap();
    assert_eq!(serde_json::from_value::<NormalizedPath>(json).unwrap(), path);
    for text in
        ["", "$.a", "$[\"a\"]", "$[-1]", "$[01]", "$[ 1]", r"$['\u0061']", r"$['\u001F']", "$[1"]
    {
        assert!(text.parse::<NormalizedPath>().is_err(), "{text}");
    }
}

#[test]
fn paths_order_parents_first_and_indices_by_value() {
    let paths = ["$", "$[2]", "$[2]['a']", "$[10]", "$['a']"];
    assert!(paths.map(|text| text.parse::<NormalizedPath>().unwrap()).is_sorted());
}
