//! Every category and its negations, on both sides of each boundary. CI runs this under both engines.

use jp_functions::ast::RegexFlags;
use jp_functions::pattern::{Extent, Pattern, PatternCompiler, PatternOptions};
use regex_syntax::hir::{Class, HirKind};

const MINOR: &str =
    "Ll Lm Lo Lt Lu Mc Me Mn Nd Nl No Pc Pd Pe Pf Pi Po Ps Zl Zp Zs Sc Sk Sm So Cc Cf Cn Co";

/// Where the code space ends, and where the surrogates interrupt it.
const EDGES: [char; 6] = ['\0', '\u{d7fe}', '\u{d7ff}', '\u{e000}', '\u{e001}', char::MAX];

/// The ranges of a subcategory, straight from Unicode's table.
fn ranges(name: &str) -> Vec<[char; 2]> {
    match regex_syntax::parse(&format!(r"\p{{gc={name}}}")).unwrap().into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|it| [it.start(), it.end()]).collect()
        }
        HirKind::Literal(one) => vec![[str::from_utf8(&one.0).unwrap().parse().unwrap(); 2]],
        other => panic!("{name} is {other:?}"),
    }
}

/// All ranges in order, each with its subcategory.
struct Table(Vec<([char; 2], &'static str)>);

impl Table {
    fn new() -> Self {
        let named = |name| ranges(name).into_iter().map(move |range| (range, name));
        let mut all: Vec<_> = MINOR.split(' ').flat_map(named).collect();
        all.sort_unstable();
        let size = all.iter().map(|([start, end], _)| (*start..=*end).count()).sum::<usize>();
        assert_eq!(size, ('\0'..=char::MAX).count());
        Self(all)
    }

    fn is_in(&self, name: &str, character: char) -> bool {
        self.0[self.0.partition_point(|([_, end], _)| *end < character)].1.starts_with(name)
    }

    /// The characters on both sides of each boundary of a category.
    fn boundaries(&self, name: &str) -> Vec<char> {
        let steps = self.0.windows(2).map(|pair| [pair[0].0[1], pair[1].0[0]]);
        let crossing =
            steps.filter(|&[end, start]| self.is_in(name, end) != self.is_in(name, start));
        crossing.flatten().chain(EDGES).collect()
    }
}

fn compile(pattern: &str) -> Pattern {
    PatternCompiler::new(PatternOptions::default()).compile(pattern, Extent::Whole).unwrap()
}

#[track_caller]
fn agrees(pattern: &str, compiled: &Pattern, characters: &[char], wanted: impl Fn(char) -> bool) {
    for &character in characters {
        let matches = compiled.is_match(&character.to_string());
        assert_eq!(matches, wanted(character), "{pattern} on {character:?}");
    }
}

#[test]
fn each_category_and_its_negations_hold_at_every_boundary() {
    let table = Table::new();
    for name in MINOR.split(' ').chain(["L", "M", "N", "P", "Z", "S", "C"]) {
        let boundaries = table.boundaries(name);
        for (form, is_positive) in
            [(r"\p{_}", true), (r"\P{_}", false), (r"[^\p{_}]", false), (r"[^\P{_}]", true)]
        {
            let pattern = form.replace('_', name);
            agrees(&pattern, &compile(&pattern), &boundaries, |it| {
                table.is_in(name, it) == is_positive
            });
        }
    }
}

#[test]
fn a_negated_union_holds_at_the_surrogates() {
    let table = Table::new();
    let items = [r"\p{Cn}", r"\p{Co}", r"\P{Cn}", r"\P{Co}", r"\p{Zs}", "\u{d7ff}", "\u{e000}"];
    for [first, second] in items.into_iter().flat_map(|first| items.map(|second| [first, second])) {
        let holds = |item: &str, character| match item.as_bytes() {
            [b'\\', sign, ..] => table.is_in(&item[3..5], character) == (*sign == b'p'),
            _ => item.starts_with(character),
        };
        let pattern = format!("(ab|[^{first}{second}]+)c?");
        let mut compiler = PatternCompiler::new(PatternOptions::default());
        for compiled in
            [compile(&pattern), compiler.compile_regex(&pattern, RegexFlags::default()).unwrap()]
        {
            agrees(&pattern, &compiled, &EDGES, |it| !holds(first, it) && !holds(second, it));
        }
    }
}
