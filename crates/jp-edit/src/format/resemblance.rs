//! The format that a text looks like, so that a mistake in it is reported by the right reader.

use crate::{Format, Text};

impl Format {
    /// The format that `text` [has](Self::of_text), or else the one that it was most likely meant to
    /// have. `self` is what its surroundings suggest, and stands unless the text says otherwise.
    #[must_use]
    pub fn unless_contradicted(self, text: &str) -> Self {
        let is_json_value = || Text::parse(text, Self::Json).is_ok().then_some(Self::AnyJson);
        Self::of_text(text).or_else(is_json_value).or_else(|| self.by_lines(text)).unwrap_or(self)
    }

    /// The first line that tells anything decides, since later ones may be within a string.
    fn by_lines(self, text: &str) -> Option<Self> {
        let lines = text.trim_start_matches('\u{feff}').split(['\r', '\n']).map(str::trim);
        let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let first = lines.clone().next()?;
        if is_header(first) && lines.clone().any(|line| separator(line) == Some('=')) {
            Some(Self::Toml)
        } else if first.starts_with(['{', '[', '/']) {
            // Most mistakes in JSON are valid YAML, so it takes a bare name to be that.
            let mut inner = lines.map(|line| line.trim_start_matches(['{', '[', ' ']));
            let entry = inner.find(|line| !line.is_empty()).unwrap_or_default();
            let is_flow = !entry.starts_with('"') && separator(entry) == Some(':');
            let is_yaml = matches!(self, Self::Yaml | Self::Yaml1_1);
            Some(if is_yaml && is_flow { self } else { Self::AnyJson })
        } else {
            lines.find_map(|line| match separator(line) {
                Some('=') => Some(Self::Toml),
                // JSON that has lost its first brace.
                Some(_) if line.starts_with('"') && text.trim_end().ends_with('}') => {
                    Some(Self::AnyJson)
                }
                Some(_) => Some(Self::Yaml),
                None => (line.starts_with("- ") || line.starts_with("---")).then_some(Self::Yaml),
            })
        }
    }
}

/// Whether `line` starts as `[a.b]` and `[[a]]` do. The closing bracket may be the mistake.
fn is_header(line: &str) -> bool {
    let name = line.trim_start_matches('[').split([']', '#']).next().unwrap_or_default();
    line.starts_with('[') && !name.trim().is_empty() && !name.contains([',', '{'])
}

/// The `=` or `:` after the name that `line` starts with.
fn separator(line: &str) -> Option<char> {
    let is_bare = |it: char| it.is_alphanumeric() || "_-./$ ".contains(it);
    let mut rest = line.trim_start_matches(is_bare);
    while let Some(quote) = rest.chars().next().filter(|it| "\"'".contains(*it)) {
        rest = rest[1..].split_once(quote)?.1.trim_start_matches(is_bare);
    }
    rest.chars().next().filter(|it| "=:".contains(*it) && rest.len() < line.len())
}
