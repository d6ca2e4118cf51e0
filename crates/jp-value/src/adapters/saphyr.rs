//! YAML as `saphyr::YamlOwned`.

use std::borrow::Cow;
use std::iter::Map;

use saphyr::{MappingOwned, Scalar, ScalarOwned, ScalarStyle, Tag, YamlOwned};

use super::fold;
use crate::json_like_mut::own_root;
use crate::{
    BuildError, DEFAULT_MAX_DEPTH, JsonLike, JsonLikeMut, NodeMut, Number, View, to_value,
};

type Entry<'doc> = (&'doc YamlOwned, &'doc YamlOwned);
type Member<'doc> = (Cow<'doc, str>, &'doc YamlOwned);

impl<'doc> JsonLike<'doc> for &'doc YamlOwned {
    type Name = Cow<'doc, str>;
    type Elements = std::slice::Iter<'doc, YamlOwned>;
    type Members =
        Map<<&'doc MappingOwned as IntoIterator>::IntoIter, fn(Entry<'doc>) -> Member<'doc>>;

    const MATCHES_NAMES_EXACTLY: bool = true;

    fn view(self) -> View<'doc, Self::Elements, Self::Members> {
        match self {
            YamlOwned::Value(scalar) => view_scalar(scalar.as_scalar()),
            YamlOwned::Representation(text, style, tag) => resolve(text, *style, tag.as_ref()),
            YamlOwned::Sequence(elements) => View::Array(elements.iter()),
            YamlOwned::Mapping(members) => View::Object(members.iter().map(member)),
            YamlOwned::Tagged(_, value) => value.view(),
            YamlOwned::Alias(_) | YamlOwned::BadValue => View::Null,
        }
    }

    fn child_count(self) -> usize {
        match untagged(self) {
            YamlOwned::Sequence(elements) => elements.len(),
            YamlOwned::Mapping(members) => members.len(),
            _ => 0,
        }
    }

    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn member(self, name: &str) -> Option<Member<'doc>> {
        find(untagged(self).as_mapping()?, name).map(member)
    }
}

impl JsonLikeMut for YamlOwned {
    type Slot = (usize, Self);

    own_root!();

    fn build<'v>(value: impl JsonLike<'v>) -> Result<Self, BuildError> {
        fold(
            value,
            |_| Ok(()),
            |_, level| {
                Ok(match level {
                    View::Null => Self::Value(ScalarOwned::Null),
                    View::Bool(value) => Self::Value(ScalarOwned::Boolean(value)),
                    View::Number(value) => number(value),
                    View::String(text) => string(&text),
                    View::Array(elements) => Self::Sequence(elements),
                    View::Object(members) => Self::Mapping(
                        members
                            .into_iter()
                            .map(|(name, value)| (string(&name.into()), value))
                            .collect(),
                    ),
                })
            },
        )
    }

    fn duplicate<'a>(node: &'a Self) -> Result<Self, BuildError>
    where
        Self: 'a,
    {
        fold(
            node,
            |_| Ok(()),
            |node, level| {
                let copy = match (level, untagged(node)) {
                    (View::Array(elements), _) => Self::Sequence(elements),
                    (View::Object(copies), Self::Mapping(members)) => {
                        let copies = copies.into_iter().map(|(_, value)| value);
                        Self::Mapping(members.keys().cloned().zip(copies).collect())
                    }
                    _ => return Ok(node.clone()),
                };
                Ok(match node {
                    Self::Tagged(tag, _) => Self::Tagged(tag.clone(), Box::new(copy)),
                    _ => copy,
                })
            },
        )
    }

    fn rename((position, _): &Self::Slot, name: &str) -> Self::Slot {
        (*position, string(name))
    }
}

impl NodeMut<YamlOwned> for &mut YamlOwned {
    collection_methods!(YamlOwned, sequence, mapping, name_of);

    fn into_member(self, name: &str) -> Option<Self> {
        let members = mapping(self)?;
        let key = find(members, name)?.0.clone();
        members.get_mut(&key)
    }

    fn set_member(&mut self, name: &str, value: YamlOwned) -> Option<YamlOwned> {
        let members = mapping(self).expect("an object");
        let key = find(members, name).map_or_else(|| string(name), |(key, _)| key.clone());
        members.replace(key, value)
    }
}

fn untagged(node: &YamlOwned) -> &YamlOwned {
    if let YamlOwned::Tagged(_, value) = node { untagged(value) } else { node }
}

fn untagged_mut(node: &mut YamlOwned) -> &mut YamlOwned {
    if let YamlOwned::Tagged(_, value) = node { untagged_mut(value) } else { node }
}

fn sequence(node: &mut YamlOwned) -> Option<&mut Vec<YamlOwned>> {
    untagged_mut(node).as_sequence_mut()
}

fn mapping(node: &mut YamlOwned) -> Option<&mut MappingOwned> {
    untagged_mut(node).as_mapping_mut()
}

fn member((key, value): Entry<'_>) -> Member<'_> {
    (name_of(key), value)
}

/// A key as a member name: a string as it is, anything else as its text.
fn name_of(key: &YamlOwned) -> Cow<'_, str> {
    match untagged(key) {
        YamlOwned::Representation(text, ..) => text.into(),
        key => key.as_string().unwrap_or_else(|| {
            to_value(key, DEFAULT_MAX_DEPTH).unwrap_or_default().to_string().into()
        }),
    }
}

fn find<'doc>(members: &'doc MappingOwned, name: &str) -> Option<Entry<'doc>> {
    // A key's hash depends on its type, so only the usual ones are found without a scan.
    members
        .get_key_value(&string(name))
        .or_else(|| members.get_key_value(&plain(name.to_owned())))
        .or_else(|| members.iter().find(|(key, _)| name_of(key) == name))
}

fn string(text: &str) -> YamlOwned {
    YamlOwned::Value(ScalarOwned::String(text.to_owned()))
}

fn plain(text: String) -> YamlOwned {
    YamlOwned::Representation(text, ScalarStyle::Plain, None)
}

/// An integer or a float where that keeps the spelling, and otherwise the digits themselves.
fn number(value: Number<'_>) -> YamlOwned {
    let digits = value.to_string();
    let resolved = YamlOwned::Value(ScalarOwned::parse_from_cow((&digits).into()));
    let spelling = (&resolved).as_number().map(|number| number.to_string());
    if spelling.as_ref() == Some(&digits) { resolved } else { plain(digits) }
}

fn view_scalar<E, M>(scalar: Scalar<'_>) -> View<'_, E, M> {
    match scalar {
        Scalar::Null => View::Null,
        Scalar::Boolean(value) => View::Bool(value),
        Scalar::Integer(value) => View::Number(value.into()),
        Scalar::FloatingPoint(value) => match Number::from_f64(value.0) {
            Some(number) => View::Number(number),
            None if value.is_nan() => View::String(".nan".into()),
            None => View::String(if value.0 < 0.0 { "-.inf" } else { ".inf" }.into()),
        },
        Scalar::String(text) => View::String(text),
    }
}

/// Reads a scalar that was loaded as text by the core schema (YAML 1.2 section 10.3), keeping a
/// number's digits.
fn resolve<'doc, E, M>(text: &'doc str, style: ScalarStyle, tag: Option<&Tag>) -> View<'doc, E, M> {
    let is_string = match tag {
        Some(tag) if tag.is_yaml_core_schema() => {
            !matches!(tag.suffix.as_str(), "null" | "bool" | "int" | "float")
        }
        Some(tag) if tag.handle.is_empty() && tag.suffix == "!" => true,
        _ => style != ScalarStyle::Plain,
    };
    if is_string {
        return View::String(text.into());
    }
    match Scalar::parse_from_cow(text.into()) {
        _ if text.is_empty() => View::Null,
        scalar @ (Scalar::Integer(_) | Scalar::FloatingPoint(_)) => Number::parse(text)
            .or_else(|| Number::parse(text.trim_start_matches(['+', '0'])))
            .map_or_else(|| view_scalar(scalar), View::Number),
        scalar => view_scalar(scalar),
    }
}
