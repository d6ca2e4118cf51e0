//! `--to` any format, and back, gives the same value.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::Folder;

/// Texts that some reader of YAML or TOML could take for something else.
const TEXTS: [&str; 24] = [
    "",
    " ",
    "a",
    "no",
    "~",
    "null",
    "0555",
    "1_000",
    "1:30",
    "1e3",
    ".inf",
    "2020-01-02",
    "<<",
    "=",
    "a: b",
    "- a",
    "#",
    "---",
    "a.b",
    "'\"\\",
    " a\n\tb \n\n",
    "a\r\n",
    "\0\u{85}\u{2028}",
    "é😀",
];

fn object(rng: &mut Rng, depth: usize) -> Value {
    (0..rng.usize(..5)).map(|_| (rng.choice(TEXTS).unwrap(), value(rng, depth))).collect()
}

fn value(rng: &mut Rng, depth: usize) -> Value {
    match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => json!(rng.bool()),
        1 => json!(rng.i64(..) >> rng.u8(..64)),
        2 => json!(f64::from(rng.i8(..)) * 10_f64.powi(rng.i32(-25..25))),
        3 | 4 => json!(rng.choice(TEXTS)),
        5 => (0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect(),
        _ => object(rng, depth - 1),
    }
}

#[test]
fn a_value_survives_every_format() {
    for seed in 0..std::env::var("JP_SEEDS").map_or(8, |count| count.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let original = json!({"all": (0..40).map(|_| value(&mut rng, 3)).collect::<Value>()});
        let folder = Folder::with("a.json", original.to_string());
        let convert = |arguments: &[&str], to: &str| folder.write(to, folder.ok(arguments));
        convert(&["--to", "toml", "$", "a.json"], "b.toml");
        convert(&["--to", "yaml", "$", "b.toml"], "c.yaml");
        convert(&["--to", "toml", "$", "c.yaml"], "d.toml");
        convert(&["--to", "yaml", "$.all[*]", "a.json"], "stream.yaml");
        convert(&["--to", "yaml", "$.all[*]", "c.yaml"], "parts.yaml");
        convert(&["--to", "yaml", "--array", "$.all[*]", "c.yaml"], "array.yaml");
        for (from, query, file) in [
            ("toml", "$.all[*]", "d.toml"),
            ("yaml", "$", "stream.yaml"),
            ("yaml-1.1", "$", "stream.yaml"),
            ("yaml-1.1", "$", "parts.yaml"),
            ("yaml", "$[*]", "array.yaml"),
        ] {
            let back = folder.ok(&["--array", "--from", from, query, file]);
            let back: Value = serde_json::from_str(&back).unwrap();
            assert!(jp_value::equal(&back, &original["all"]), "seed {seed}: {file} as {from}");
        }
    }
}
