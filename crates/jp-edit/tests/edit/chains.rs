//! A chain of steps gives the values that its steps give one by one.

use jp_edit::{Aliases, Edit, Format, MergePatch, Target, Text};
use serde_json::{Value, json};

use crate::query;

const TEXTS: [(&str, Format); 5] = [
    (
        "a: &x\n  a: 1\n  b: [1, 2]\nb: *x\nc:\n  <<: *x\n  c: &y [3]\nd: [*y, *x]\n---\na: [0]\n",
        Format::Yaml,
    ),
    ("a: {a: 1, b: []}\nb: [{c: 1}, {c: 2}]\na: {a: 2, c: [1]}\n", Format::Yaml),
    ("# top\na:\n  b: [1]  # one\nb:\n- c: 1\n- d: {}\n---\nc: 1\n", Format::Yaml),
    ("c = [1]\n\n[a]\nb = [2]  # two\n\n[[b]]\nc = 1\n\n[[b]]\nd.a = 2\n", Format::Toml),
    (
        "{\"a\": {\"b\": [1]}, \"a\": {\"b\": [2]}, \"b\": [{\"c\": 1}]}\n{\"c\": []}\n",
        Format::JsonLines,
    ),
];

fn random_step(random: &mut fastrand::Rng) -> Edit {
    let segments = [".a", ".b", ".c", ".d", ".*", "..a", "..c", "[0]"];
    let path: String = (0..random.usize(1..3)).map(|_| random.choice(segments).unwrap()).collect();
    let (place, edit) = (query(&format!("${path}")), Edit::new());
    let value = random.choice([json!(7), json!([8]), json!({"a": 9})]).unwrap();
    let edit = match random.u8(..8) {
        0 => edit.set(place, value),
        1 => edit.set(Target::creating(place), value),
        2 => edit.delete(place),
        3 => edit.append(Target::creating(place), value),
        4 => edit.rename(place, random.choice(["d", "e"]).unwrap()),
        5 => edit.at(place, Edit::new().merge(MergePatch::new(json!({"b": value})))),
        6 => edit.at(place, random_step(random)),
        _ => edit.delete(query("^[?@.c == 1]")),
    };
    if random.u8(..5) == 0 { edit.aliases(Aliases::Keep) } else { edit }
}

fn values(source: &str, format: Format) -> Vec<Value> {
    Text::parse(source, format).unwrap().documents().map(|it| it.deserialize().unwrap()).collect()
}

#[test]
fn a_chain_is_its_steps_and_its_patches_say_what_it_did() {
    let mut compared = 0;
    for seed in 0..std::env::var("JP_SEEDS").map_or(800, |it| it.parse().unwrap()) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (source, format) = random.choice(TEXTS).unwrap();
        let steps: Vec<_> = (0..random.usize(2..5)).map(|_| random_step(random)).collect();
        let one_by_one = steps.iter().try_fold(source.to_owned(), |text, step| {
            Text::parse(&text, format)?.edited(step).map(jp_edit::Outcome::into_text)
        });
        let Ok(expected) = one_by_one else { continue };
        let chain = steps.into_iter().fold(Edit::new(), Edit::then);
        let outcome = Text::parse(source, format).unwrap().edited(&chain).unwrap();
        assert_eq!(values(outcome.text(), format), values(&expected, format), "seed {seed}");

        let pairs = values(source, format).into_iter().zip(outcome.patches());
        let patched: Vec<_> =
            pairs.filter_map(|(old, patch)| patch.apply_to_copy(&old).ok()).collect();
        assert_eq!(patched, values(&expected, format), "seed {seed}");
        compared += 1;
    }
    assert!(compared > 300);
}
