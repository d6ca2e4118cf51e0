//! Values as YAML or TOML text, which those formats' crates write.

use std::fmt::Write as _;

use jp_edit::Tree;
use jp_pointer::Pointer;
use jp_value::{JsonLike, Kind};

use crate::args::DocumentFormat;
use crate::failure::{Failure, Result};

/// What stands between YAML documents.
pub(crate) const SEPARATOR: &str = "---\n";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Yaml,
    Toml,
}

/// A node of an input.
pub(crate) trait Convertible<'doc>: JsonLike<'doc> {
    /// Its own text with its comments, as a document, if it is YAML.
    fn own_yaml(self) -> Option<String> {
        None
    }
}

impl<'doc> Convertible<'doc> for jp_text::Node<'doc> {}

impl<'doc> Convertible<'doc> for Tree<'doc> {
    fn own_yaml(self) -> Option<String> {
        let (Self::Yaml(node), mut text) = (self, String::new()) else { return None };
        write!(text, "{node}").ok().map(|()| text)
    }
}

impl Notation {
    pub(crate) fn of(format: DocumentFormat) -> Option<Self> {
        match format {
            DocumentFormat::Json => None,
            DocumentFormat::Yaml => Some(Self::Yaml),
            DocumentFormat::Toml => Some(Self::Toml),
        }
    }

    /// A node as a document. `location` says where it is, should some part of it not fit.
    pub(crate) fn node<'doc>(
        self,
        node: impl Convertible<'doc>,
        location: impl FnOnce() -> Pointer<'static>,
    ) -> Result<String> {
        let own = (self == Self::Yaml).then(|| node.own_yaml()).flatten();
        own.map_or_else(|| self.value(node, location), Ok)
    }

    /// The same, for a value that has no text yet.
    pub(crate) fn value<'doc>(
        self,
        value: impl JsonLike<'doc>,
        location: impl FnOnce() -> Pointer<'static>,
    ) -> Result<String> {
        let written = match self {
            Self::Yaml => jp_yaml::to_string(value),
            Self::Toml => jp_toml::to_string(value),
        };
        written.map_err(|error| {
            let path = location().join(&error.path().cloned().unwrap_or_default());
            match value.kind() {
                kind if self == Self::Toml && kind != Kind::Object => Failure::new(format_args!(
                    "at {path:?}: a TOML document is an object, but this is of type {kind}"
                )),
                _ => Failure::new(format_args!("at {path:?}: {}", error.kind())),
            }
        })
    }

    /// What goes before a result that follows another.
    pub(crate) fn separator(self) -> Result<&'static str> {
        match self {
            Self::Yaml => Ok(SEPARATOR),
            Self::Toml => {
                Err(Failure::new("TOML holds one document, but there are several results"))
            }
        }
    }
}
