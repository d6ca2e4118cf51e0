//! YAML and TOML behind one face, each with a reader that is not ours.

use std::ops::Range;
use std::path::Path;

use jp_patch::{JsonLike, Patch, Pointer};
use jp_value::to_value;
use serde::Deserialize;
use serde_json::{Map, Value};

/// A format that is edited as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Read by `jp-yaml`, and by a port of libyaml.
    Yaml,
    /// Read by `jp-toml`, and by the `toml` crate.
    Toml,
}

/// Where a node and the children before and after it are.
#[derive(Clone, Debug)]
pub struct Site {
    /// Of the node.
    pub span: Range<usize>,
    /// Of each of its children.
    pub children: Vec<Range<usize>>,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "yaml" | "yml" => Some(Self::Yaml),
            "toml" => Some(Self::Toml),
            _ => None,
        }
    }

    /// The documents of `text`.
    ///
    /// # Errors
    ///
    /// Why it is refused.
    pub fn read(self, text: &str) -> Result<Vec<Value>, String> {
        let values: Result<_, _> = match self {
            Self::Yaml => {
                let stream = jp_yaml::Stream::parse(text).map_err(|error| error.to_string())?;
                stream.documents().iter().map(|it| to_value(it.root(), usize::MAX)).collect()
            }
            Self::Toml => {
                let document = jp_toml::Document::parse(text).map_err(|error| error.to_string())?;
                to_value(document.root(), usize::MAX).map(|value| vec![value])
            }
        };
        values.map_err(|error| error.to_string())
    }

    /// The documents of `text` to the second reader, less those that are null.
    pub fn second_opinion(self, text: &str) -> Option<Vec<Value>> {
        if self == Self::Toml {
            // That reader keeps a `\r` before each line end within a string, as TOML lets it.
            let text = text.replace("\r\n", "\n");
            return Some(vec![to_value(&toml::Value::Table(text.parse().ok()?), usize::MAX).ok()?]);
        }
        let documents = serde_yaml_ng::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
        let values = documents.map(|it| serde_yaml_ng::Value::deserialize(it).ok().map(as_json));
        values.filter(|value| *value != Some(Value::Null)).collect()
    }

    /// `text` with `patch` applied to one of its documents.
    ///
    /// # Errors
    ///
    /// Why that fails.
    pub fn patched(
        self,
        text: &str,
        document: usize,
        patch: &Patch,
    ) -> Result<String, jp_patch::Error> {
        if self == Self::Toml {
            return jp_toml::Document::parse(text).unwrap().patched(patch);
        }
        let mut numbers = 0..;
        let derive = |_: &_| {
            Ok(if numbers.next() == Some(document) { patch.clone() } else { Patch::default() })
        };
        jp_yaml::Stream::parse(text).unwrap().patched(derive)
    }

    /// The nodes on the way to `path`, from the root on and as far as they exist.
    pub fn sites(self, text: &str, document: usize, path: &Pointer<'_>) -> Vec<Site> {
        match self {
            Self::Yaml => {
                let stream = jp_yaml::Stream::parse(text).unwrap();
                sites(stream.documents()[document].root(), path, jp_yaml::Node::span)
            }
            Self::Toml => {
                sites(jp_toml::Document::parse(text).unwrap().root(), path, jp_toml::Node::span)
            }
        }
    }
}

fn sites<'doc, J: JsonLike<'doc>>(
    root: J,
    path: &Pointer<'_>,
    span: fn(J) -> Range<usize>,
) -> Vec<Site> {
    let mut tokens = path.tokens();
    let site = |node: J| {
        let members = node.members().into_iter().flatten().map(|(_, child)| child);
        Site {
            span: span(node),
            children: node.elements().into_iter().flatten().chain(members).map(span).collect(),
        }
    };
    std::iter::successors(Some(root), |node| tokens.next()?.select(*node)).map(site).collect()
}

/// Without tags, with keys as names, and with merge keys carried out.
fn as_json(value: serde_yaml_ng::Value) -> Value {
    use serde_yaml_ng::Value as Yaml;
    match value {
        Yaml::Tagged(tagged) => as_json(tagged.value),
        Yaml::Sequence(elements) => elements.into_iter().map(as_json).collect(),
        Yaml::Mapping(members) => {
            let mut object = Map::new();
            for (key, value) in
                members.into_iter().map(|(key, value)| (as_json(key), as_json(value)))
            {
                if key != "<<" {
                    object
                        .insert(key.as_str().map_or_else(|| key.to_string(), str::to_owned), value);
                    continue;
                }
                let sources = value.as_array().cloned().unwrap_or_else(|| vec![value]);
                for (name, value) in sources.iter().filter_map(Value::as_object).flatten() {
                    object.entry(name).or_insert_with(|| value.clone());
                }
            }
            object.into()
        }
        scalar => serde_json::to_value(scalar).unwrap_or_default(),
    }
}
