//! Patterns that a given string matches.

use super::Generator;

impl Generator<'_> {
    /// `match` or `search`, and its pattern.
    pub(super) fn pattern(&mut self, text: &str) -> Option<(&'static str, String)> {
        let characters: Vec<char> = text.chars().collect();
        if characters.len() < 2 || text.contains(['\n', '\r', '^', '$']) {
            return None;
        }
        let length = self.rng.usize(2..=characters.len().min(8));
        let start = self.rng.usize(..=characters.len() - length);
        let (head, tail) = (&characters[..length], &characters[characters.len() - length..]);
        let part = &characters[start..start + length];
        Some(match self.rng.u8(..12) {
            0 | 1 => ("search", literal(part)),
            2 | 3 => ("match", format!("{}.*", literal(head))),
            4 => ("match", format!(".*{}", literal(tail))),
            5 => ("match", format!(".*{}.*", literal(part))),
            6 => ("search", format!("error|{}|timeout", literal(part))),
            7 => ("match", format!("(test|{})(.+)?", literal(head))),
            8 => ("search", format!("{}{}", literal(&part[..1]), self.shape(&part[1..]))),
            9 => ("search", self.shape(part)),
            _ if characters.len() > 24 => ("match", format!("{}.*", self.shape(head))),
            _ => ("match", self.shape(&characters)),
        })
    }

    /// A class for each run of like characters: `[A-Z]+-[0-9]{4}` for `SKU-1234`.
    fn shape(&mut self, characters: &[char]) -> String {
        let has_categories = self.percent(15);
        let class = |character: char| match character {
            '0'..='9' => "[0-9]".to_owned(),
            'a'..='z' if !has_categories => "[a-z]".to_owned(),
            'A'..='Z' if !has_categories => "[A-Z]".to_owned(),
            _ if character.is_ascii_uppercase() => r"\p{Lu}".to_owned(),
            _ if character.is_ascii_lowercase() => r"\p{Ll}".to_owned(),
            _ if character.is_ascii() => literal(&[character]),
            _ => "[^ -~]".to_owned(),
        };
        let repeat = |run: &[char]| match run.len() {
            1 => class(run[0]),
            count if self.percent(25) => format!("{}{{{count}}}", class(run[0])),
            _ => format!("{}+", class(run[0])),
        };
        characters.chunk_by(|left, right| class(*left) == class(*right)).map(repeat).collect()
    }
}

fn literal(characters: &[char]) -> String {
    let escape = |character: &char| "()*+.?[\\]{|}".contains(*character).then_some('\\');
    characters
        .iter()
        .flat_map(|character| escape(character).into_iter().chain([*character]))
        .collect()
}
