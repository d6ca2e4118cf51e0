//! Literals and the automaton answer as an engine does that is given the whole pattern.

use fastrand::Rng;
use jp_functions::ast::RegexFlags;
use jp_functions::pattern::{Extent, PatternCompiler, PatternOptions};

const LETTERS: [&str; 8] = ["a", "b", "a", "b", "c", "é", "😀", "\n"];

fn some(rng: &mut Rng, most: usize, make: impl Fn(&mut Rng) -> String) -> Vec<String> {
    (0..rng.usize(1..=most)).map(|_| make(rng)).collect()
}

fn word(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(..=most)).filter_map(|_| rng.choice(LETTERS)).collect()
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let piece = |rng: &mut Rng| {
        let atom = match rng.u8(..8) {
            0 | 1 if depth > 0 => format!("({})", pattern(rng, depth - 1)),
            2 | 3 => rng.choice([".", "[ab]", "[^a]", "[b-é]", "[^😀]"]).unwrap().to_owned(),
            _ => format!("({})", word(rng, 3)),
        };
        let repeats = ["*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,9}", "{0}"];
        atom + repeats.get(rng.usize(..2 * repeats.len())).unwrap_or(&"")
    };
    let branch = |rng: &mut Rng| {
        let [start, end] = ["^", "$"].map(|anchor| if rng.u8(..12) == 0 { anchor } else { "" });
        format!("{start}{}{end}", some(rng, 3, piece).concat())
    };
    let most = rng.usize(1..=3);
    some(rng, most, branch).join("|")
}

#[test]
fn random_patterns_agree_with_regex_lite() {
    let mut outcomes = [0, 0];
    for seed in 0..std::env::var("JP_SEEDS").map_or(600, |count| count.parse().unwrap()) {
        let rng = &mut Rng::with_seed(seed);
        let depth = rng.usize(..3);
        let source = pattern(rng, depth);
        let compiler = || PatternCompiler::new(PatternOptions::default());
        let [part, whole] = [source.clone(), format!("^(?:{source})$")]
            .map(|source| regex_lite::Regex::new(&source).unwrap());
        let pairs = [
            (compiler().compile(&source, Extent::Part).unwrap(), &part),
            (compiler().compile(&source, Extent::Whole).unwrap(), &whole),
            (compiler().compile_regex(&source, RegexFlags::default()).unwrap(), &whole),
        ];
        for longest in [0, 1, 2, 2, 3, 3, 4, 4, 6, 8, 12] {
            let short = word(rng, longest);
            let padded = format!("{short}{}{}", "-".repeat(rng.usize(..80)), word(rng, 2));
            for (text, (ours, reference)) in [&short, &padded]
                .into_iter()
                .flat_map(|text| pairs.iter().map(move |pair| (text, pair)))
            {
                let expected = reference.is_match(text);
                assert_eq!(ours.is_match(text), expected, "seed {seed}: {reference:?} on {text:?}");
                outcomes[usize::from(expected)] += 1;
            }
        }
    }
    assert!(outcomes[0] < 5 * outcomes[1] && outcomes[1] < 5 * outcomes[0], "{outcomes:?}");
}

#[test]
fn a_pattern_matches_on_both_sides_of_one_word_of_positions() {
    for count in 62..=66 {
        let mut compiler = PatternCompiler::new(PatternOptions::default());
        let pattern = compiler.compile(&format!("x[0-9]{{{count}}}"), Extent::Whole).unwrap();
        let matching =
            (60..70).filter(|&digits| pattern.is_match(&format!("x{}", "7".repeat(digits))));
        assert!(matching.eq([count]));
    }
}
