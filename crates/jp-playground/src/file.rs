//! The file that Save writes: its name, and its format as the page and as the libraries call it.

use jp_edit::Format;
use serde::{Deserialize, Serialize};

/// What the page lets a person choose. It makes no difference between the dialects of JSON.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Syntax {
    Json,
    Yaml,
    Toml,
    FrontMatter,
}

impl Syntax {
    pub(crate) fn of(text: &str, suggested: Format) -> Self {
        suggested.unless_contradicted(text).into()
    }

    /// That of a new document, which takes the place of one in this syntax.
    pub(crate) fn of_next(self, text: &str, name: Option<&str>) -> Self {
        let named = name.and_then(|name| Format::of_path(name).ok());
        named.map_or_else(|| Self::of(text, self.into()), Self::from)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Yaml => "yaml",
            Self::Toml => "toml",
            Self::FrontMatter => "md",
        }
    }
}

impl From<Format> for Syntax {
    fn from(format: Format) -> Self {
        match format {
            Format::Yaml | Format::Yaml1_1 => Self::Yaml,
            Format::Toml => Self::Toml,
            Format::FrontMatter => Self::FrontMatter,
            _ => Self::Json,
        }
    }
}

impl From<Syntax> for Format {
    fn from(syntax: Syntax) -> Self {
        match syntax {
            Syntax::Json => Self::AnyJson,
            Syntax::Yaml => Self::Yaml,
            Syntax::Toml => Self::Toml,
            Syntax::FrontMatter => Self::FrontMatter,
        }
    }
}

pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) format: Format,
    /// Whether the name tells that format.
    pub(crate) is_plain: bool,
}

impl File {
    pub(crate) fn new(name: Option<String>, syntax: Syntax) -> Self {
        let name = name.unwrap_or_else(|| format!("document.{}", syntax.extension()));
        let named = Format::of_path(&name).ok().filter(|format| Syntax::from(*format) == syntax);
        Self { name, format: named.unwrap_or(syntax.into()), is_plain: named.is_some() }
    }
}
