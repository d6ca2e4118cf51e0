//! The earlier copies of repeated names, which a [`Tree`] does not show.

use std::borrow::Cow;
use std::ops::Range;

use jp_value::JsonLike;

use super::Tree;

/// A member that a later one with the same name hides.
#[derive(Debug)]
pub struct ShadowedMember<'doc> {
    /// Its name.
    pub name: Cow<'doc, str>,
    /// Where that is written.
    pub name_span: Range<usize>,
    /// Its value.
    pub value: Tree<'doc>,
}

impl<'doc> Tree<'doc> {
    /// The hidden members of an object, in the order of the text.
    pub fn shadowed(self) -> Vec<ShadowedMember<'doc>> {
        match self {
            Self::Json(object) => (object.members().into_iter().flatten())
                .map(|(name, value)| ShadowedMember {
                    name: name.into(),
                    name_span: name.as_node().span(),
                    value: Self::Json(value),
                })
                .filter(|copy| self.name_span(&copy.name).as_ref() != Some(&copy.name_span))
                .collect(),
            #[cfg(feature = "yaml")]
            Self::Yaml(mapping) => (mapping.shadowed_members())
                .map(|(name, name_span, value)| ShadowedMember {
                    name: name.into(),
                    name_span,
                    value: Self::Yaml(value),
                })
                .collect(),
            #[cfg(feature = "toml")]
            Self::Toml(_) => Vec::new(),
        }
    }

    /// In a JSON Patch, the first operation that has one of its members twice, with the earlier copy.
    /// RFC 6902 forbids that (appendix A.13), and in YAML a forgotten dash makes two operations one.
    pub fn ambiguous_operation(self) -> Option<(usize, ShadowedMember<'doc>)> {
        let is_known =
            |copy: &ShadowedMember<'_>| ["op", "path", "from", "value"].contains(&&*copy.name);
        self.elements()?.enumerate().find_map(|(index, operation)| {
            Some((index, operation.shadowed().into_iter().find(is_known)?))
        })
    }
}
