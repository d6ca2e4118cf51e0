//! Trees to YAML text in block style, with each scalar that was read spelled as it was.
//!
//! `saphyr`'s own emitter cannot write such scalars back.

use std::fmt::Write;

use jp_value::{JsonLike, View};
use saphyr::{ScalarOwned, ScalarStyle, Tag, YamlOwned};

/// How a document indents what is under a key, if it shows that anywhere.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    pub(crate) indent: Option<usize>,
    /// Zero where dashes line up with their key, as in Kubernetes manifests.
    pub(crate) sequence_indent: Option<usize>,
}

/// What precedes a node on its line.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Nothing,
    Dash,
    Key,
}

pub(crate) fn write(document: &YamlOwned, habits: Habits) -> String {
    let indent = habits.indent.unwrap_or(2);
    let sequence_indent = habits.sequence_indent.unwrap_or(indent);
    let mut writer = Writer { text: String::new(), indent, sequence_indent };
    writer.node(document, After::Nothing, 0);
    writer.text + "\n"
}

struct Writer {
    text: String,
    indent: usize,
    sequence_indent: usize,
}

impl Writer {
    /// Writes a node whose dash or key is in `column`.
    fn node(&mut self, node: &YamlOwned, after: After, column: usize) {
        let (tag, content) = match node {
            YamlOwned::Tagged(tag, content) => (Some(tag), &**content),
            YamlOwned::Representation(_, _, tag) => (tag.as_ref(), node),
            _ => (None, node),
        };
        if let Some(tag) = tag {
            self.word(&spell_tag(tag));
        }
        let inner = |under_key: usize| match after {
            After::Nothing => 0,
            After::Dash => column + 2,
            After::Key => column + under_key,
        };
        let shares_line = after != After::Key && tag.is_none();
        match content {
            YamlOwned::Sequence(elements) if !elements.is_empty() => {
                let column = inner(self.sequence_indent);
                for (index, element) in elements.iter().enumerate() {
                    self.entry("-", column, index == 0 && shares_line);
                    self.node(element, After::Dash, column);
                }
            }
            YamlOwned::Mapping(members) if !members.is_empty() => {
                let column = inner(self.indent);
                for (index, (key, value)) in members.iter().enumerate() {
                    self.entry(&spell_key(key), column, index == 0 && shares_line);
                    self.node(value, After::Key, column);
                }
            }
            _ => match block_text(content) {
                Some(text) => self.block(text, inner(self.indent).max(2)),
                None => self.word(&spell(content)),
            },
        }
    }

    fn entry(&mut self, opening: &str, column: usize, shares_line: bool) {
        if shares_line { self.word(opening) } else { self.line(opening, column) }
    }

    fn block(&mut self, text: &str, column: usize) {
        self.word(if text.ends_with('\n') { "|" } else { "|-" });
        for line in text.lines() {
            self.line(line, if line.is_empty() { 0 } else { column });
        }
    }

    fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !word.is_empty() {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn line(&mut self, text: &str, column: usize) {
        let _ = write!(self.text, "\n{:column$}{text}", "");
    }
}

/// The text of a string that is best written as a literal block, and can be.
fn block_text(scalar: &YamlOwned) -> Option<&str> {
    let text = match scalar {
        YamlOwned::Representation(text, ScalarStyle::Literal | ScalarStyle::Folded, _) => text,
        YamlOwned::Value(ScalarOwned::String(text)) if text.contains('\n') => text,
        _ => return None,
    };
    let is_safe = text.starts_with(|first: char| !first.is_whitespace())
        && !text.ends_with("\n\n")
        && !text.contains(|it| needs_escape(it) && it != '\n' && it != '\t');
    is_safe.then_some(text)
}

fn spell_key(key: &YamlOwned) -> String {
    let spelled = Some(spell(key)).filter(|it| !it.is_empty()).unwrap_or_else(|| quote(""));
    match key {
        YamlOwned::Representation(_, _, Some(tag)) => format!("{} {spelled}:", spell_tag(tag)),
        _ => format!("{spelled}:"),
    }
}

/// A scalar or an empty collection, on one line.
fn spell(node: &YamlOwned) -> String {
    if let YamlOwned::Representation(text, style, _) = node {
        return match style {
            _ if text.contains(needs_escape) => quote(text),
            ScalarStyle::Plain => text.clone(),
            ScalarStyle::SingleQuoted => format!("'{}'", text.replace('\'', "''")),
            _ => quote(text),
        };
    }
    match node.view() {
        View::Null => "null".to_owned(),
        View::Bool(value) => value.to_string(),
        View::Number(number) => number.to_string(),
        View::String(text) if can_be_plain(&text) => text.into_owned(),
        View::String(text) => quote(&text),
        View::Array(_) => "[]".to_owned(),
        View::Object(_) => "{}".to_owned(),
    }
}

/// Whether a new string is a string without quotes, also to the many readers of YAML 1.1.
fn can_be_plain(text: &str) -> bool {
    const WORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];
    text.starts_with(|first: char| first.is_alphabetic() || matches!(first, '/' | '_'))
        && !text.ends_with([' ', ':'])
        && !text.contains(needs_escape)
        && !text.contains(": ")
        && !text.contains(" #")
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn needs_escape(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if needs_escape(character) => {
                let _ = write!(quoted, "\\u{:04x}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

fn spell_tag(tag: &Tag) -> String {
    match (tag.handle.as_str(), tag.suffix.as_str()) {
        (_, suffix) if tag.is_yaml_core_schema() => format!("!!{suffix}"),
        ("!", suffix) => format!("!{suffix}"),
        ("", "!") => "!".to_owned(),
        (prefix, suffix) => format!("!<{prefix}{suffix}>"),
    }
}
