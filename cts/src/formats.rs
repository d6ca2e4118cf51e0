//! YAML and TOML as `jp-edit` reads and patches them, and as a reader that is not ours reads them.

use std::ops::Range;

use jp_edit::{Edit, ErrorKind, Format, Node, Text};
use jp_patch::{JsonLike, Patch, Pointer};
use jp_value::to_value;
use serde::Deserialize;
use serde_json::{Map, Value};

/// Where a node and the children before and after it are.
#[derive(Clone, Debug)]
pub struct Site {
    /// Of the node.
    pub span: Range<usize>,
    /// Of each of its children.
    pub children: Vec<Range<usize>>,
}

/// The documents of `text`.
///
/// # Errors
///
/// Why it is refused.
pub fn read(format: Format, text: &str) -> Result<Vec<Value>, String> {
    let text = Text::parse(text, format).map_err(|error| error.to_string())?;
    text.documents().map(|it| to_value(it, usize::MAX).map_err(|error| error.to_string())).collect()
}

/// The documents of `text` to a port of libyaml or to the `toml` crate, less those that are null.
pub fn second_opinion(format: Format, text: &str) -> Option<Vec<Value>> {
    if format == Format::Toml {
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
    format: Format,
    text: &str,
    document: usize,
    patch: &Patch,
) -> Result<String, jp_patch::Error> {
    let text = Text::parse(text, format).unwrap();
    let mut patches = vec![Patch::default(); text.documents().len()];
    patches[document] = patch.clone();
    match text.edited(&Edit::new().patches(patches)).map_err(jp_edit::Error::into_kind) {
        Err(ErrorKind::Patch(error)) => Err(error),
        outcome => Ok(outcome.unwrap().into_text()),
    }
}

/// The nodes on the way to `path`, from the root on and as far as they exist.
pub fn sites(format: Format, text: &str, document: usize, path: &Pointer<'_>) -> Vec<Site> {
    // That of an alias is the alias.
    let span = |node: Node<'_>| {
        let (tree, base) = node.tree();
        base + tree.span().start..base + tree.span().end
    };
    let site = |node: Node<'_>| {
        let members = node.members().into_iter().flatten().map(|(_, child)| child);
        let children = node.elements().into_iter().flatten().chain(members).map(span).collect();
        Site { span: span(node), children }
    };
    let (text, mut tokens) = (Text::parse(text, format).unwrap(), path.tokens());
    let root = text.documents().nth(document);
    std::iter::successors(root, |node| tokens.next()?.select(*node)).map(site).collect()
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
