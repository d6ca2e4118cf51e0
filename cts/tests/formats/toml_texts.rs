//! Seeded TOML texts in every style.

use fastrand::Rng;
use test_support::random::pick;

const KEYS: [&str; 5] = ["a", "b", "c", "'d e'", "\"f\""];
const SCALARS: [&str; 12] = [
    "1",
    "0x1F",
    "1_000",
    "2.50",
    "-inf",
    "true",
    "\"x\"",
    "'y'",
    "\"\"\"\none\n# two\nthree\"\"\"",
    "'''z'''",
    "1979-05-27",
    "1979-05-27 07:32:00.50Z",
];

/// Tries random statements, and keeps those that leave the text valid.
pub(crate) fn text(rng: &mut Rng) -> String {
    let mut text = String::new();
    for number in 0..rng.usize(4..24) {
        let above = pick(rng, &["", "", "", "\n", "# above @\n", "\n# apart @\n\n"]);
        let statement = match rng.u8(..7) {
            0 => format!("[{}]", key(rng)),
            1 => format!("[[{}]]", pick(rng, &["a", "t", "t", "t.u"])),
            _ => format!("{}{} = {}", pick(rng, &["", "", "  "]), key(rng), value(rng, 2)),
        };
        let more = format!("{above}{statement}{}\n", pick(rng, &["", "", "  # beside @"]));
        let longer = text.clone() + &more.replace('@', &number.to_string());
        if longer.parse::<toml::Table>().is_ok() {
            text = longer;
        }
    }
    match rng.u8(..8) {
        0 => text.replace('\n', "\r\n"),
        1 => text.trim_end().to_owned(),
        _ => text,
    }
}

fn key(rng: &mut Rng) -> String {
    let parts: Vec<_> = (0..pick(rng, &[1, 1, 2, 3])).map(|_| pick(rng, &KEYS)).collect();
    parts.join(pick(rng, &[".", ".", " . "]))
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let (choice, count) = (rng.u8(..8), rng.usize(..4));
    let mut children = |is_table: bool| -> Vec<String> {
        let child = |_| if is_table { format!("{} = ", key(rng)) } else { String::new() } + &value(rng, depth - 1);
        (0..count).map(child).collect()
    };
    match choice {
        0 if depth > 0 => format!("[{}]", children(false).join(", ")),
        1 if depth > 0 => format!("[\n  {}\n]", children(false).join(", # inside @\n  ")),
        2 if depth > 0 => format!("{{ {} }}", children(true).join(", ")),
        _ => pick(rng, &SCALARS).to_owned(),
    }
}
