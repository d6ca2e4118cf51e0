//! What YAML says beyond JSON, and so beyond a patch: tags such as `!Ref`, and leading zeros.

use jp_patch::{Operation, Patch, Payload, Pointer};
use jp_value::JsonLike;
use saphyr::{ScalarStyle, Tag, YamlOwned};

/// The tags of the values that a patch replaces with others of their type. They stay, as the
/// spacing around a JSON value does.
pub(super) struct Inherited<'a>(Vec<(&'a Pointer<'static>, &'a Payload, Tag)>);

impl<'a> Inherited<'a> {
    pub(super) fn by(patch: &'a Patch, before: &YamlOwned) -> Self {
        let inherited = |operation: &'a Operation| {
            let Operation::Replace { path, value } = operation else { return None };
            let old = path.resolve(before).ok().filter(|old| old.kind() == value.root().kind())?;
            Some((path, value, own_tag(old)?.clone()))
        };
        Self(patch.iter().filter_map(inherited).collect())
    }

    pub(super) fn put_back(self, after: &mut YamlOwned) {
        for (path, value, tag) in self.0 {
            // Later operations may have put something else there.
            if let Ok(new) = path.resolve_mut(after)
                && own_tag(new).is_none()
                && jp_value::equal(&*new, value.root())
            {
                let untagged = std::mem::replace(new, YamlOwned::BadValue);
                *new = YamlOwned::Tagged(tag, Box::new(untagged));
            }
        }
    }
}

/// Whether copying `value` by way of JSON could change it for a reader of YAML. To many, `0400`
/// is octal.
pub(super) fn says_more_than_json(value: &YamlOwned) -> bool {
    let mut pending = vec![value];
    while let Some(node) = pending.pop() {
        let has_leading_zero = matches!(node, YamlOwned::Representation(text, ScalarStyle::Plain, None)
            if matches!(text.trim_start_matches(['-', '+']).as_bytes(), [b'0', b'0'..=b'9', ..]));
        if own_tag(node).is_some() || has_leading_zero && node.as_number().is_some() {
            return true;
        }
        pending.extend(node.elements().into_iter().flatten());
        pending.extend(node.members().into_iter().flatten().map(|(_, child)| child));
    }
    false
}

/// A tag other than those that only name a type of JSON.
fn own_tag(node: &YamlOwned) -> Option<&Tag> {
    const JSON_TYPES: [&str; 7] = ["null", "bool", "int", "float", "str", "seq", "map"];
    let (YamlOwned::Tagged(tag, _) | YamlOwned::Representation(_, _, Some(tag))) = node else {
        return None;
    };
    let names_a_type = tag.is_yaml_core_schema() && JSON_TYPES.contains(&&*tag.suffix);
    (!names_a_type && tag.suffix != "!").then_some(tag)
}
