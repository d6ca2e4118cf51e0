//! JSON Merge Patch (RFC 7396).

mod direct;
mod keyed;

use std::fmt;

use jp_pointer::{Key, NormalizedPath, Pointer};
use jp_value::{JsonLike, JsonLikeMut, Kind};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::limits::PathBudget;
use crate::members::MemberIndex;
use crate::patch::change_copy;
use crate::payload::Writer;
use crate::{Error, ErrorKind, Limits, Operation, Patch, Payload, PayloadNode};
use keyed::Pairing;

/// A JSON Merge Patch (RFC 7396): a value that looks like the changes to make. Objects merge, a
/// null member removes, and anything else replaces. Displays as JSON.
///
/// ```
/// use jp_patch::MergePatch;
/// use serde_json::json;
///
/// let mut user = json!({"name": "Ada", "prefs": {"theme": "dark", "beta": true}});
/// MergePatch::new(json!({"prefs": {"beta": null, "lang": "en"}})).apply(&mut user)?;
/// assert_eq!(user, json!({"name": "Ada", "prefs": {"theme": "dark", "lang": "en"}}));
/// # Ok::<(), jp_patch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MergePatch {
    value: Payload,
    keys: Vec<String>,
    /// Whether it overwrites and removes nothing.
    pub(crate) is_defaults: bool,
    /// Whether [`direct`] takes the value.
    is_direct: bool,
    pub(crate) limits: Limits,
}

impl MergePatch {
    /// Any value is a merge patch.
    pub fn new(value: impl Into<Payload>) -> Self {
        let value = value.into();
        Self {
            is_direct: direct::takes(&value),
            value,
            keys: Vec::new(),
            is_defaults: false,
            limits: Limits::default(),
        }
    }

    /// The same merge patch, to be applied under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same merge patch, but an array of objects that have one of these members is merged, not
    /// replaced: each merges into the element with the same value there, or else is appended.
    ///
    /// An array goes by the first key that all of the patch's elements have, and by further ones
    /// while some elements cannot be told apart. The keys are no part of the JSON form, and the time
    /// is linear in both arrays.
    ///
    /// - If several elements have the same key, the first in the patch merges into the first in the
    ///   target, the second into the second, and so on. If the target has more, the patch's last
    ///   merges into each of them. If the patch has more, they are appended.
    /// - If no key is in all of the patch's elements, two elements pair if they agree in every key,
    ///   present or not. One that has no key is appended, unless the array has an equal one.
    /// - If no element of the patch has a key, as in `[]`, the array is replaced.
    ///
    /// ```
    /// use jp_patch::MergePatch;
    /// use serde_json::json;
    ///
    /// let mut env = json!([{"name": "A", "value": 1}, {"name": "B", "value": 2}]);
    /// let merge = MergePatch::new(json!([{"name": "C"}, {"name": "A", "value": 3}]));
    /// merge.with_keys(["name"]).apply(&mut env)?;
    /// assert_eq!(env, json!([{"name": "A", "value": 3}, {"name": "B", "value": 2}, {"name": "C"}]));
    /// # Ok::<(), jp_patch::Error>(())
    /// ```
    #[must_use]
    pub fn with_keys(self, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { keys: keys.into_iter().map(Into::into).collect(), ..self }
    }

    /// The same merge patch as a set of defaults: it fills in only what is missing or null, and its
    /// own nulls do nothing. That is no part of the JSON form.
    ///
    /// ```
    /// use jp_patch::MergePatch;
    /// use serde_json::json;
    ///
    /// let mut limits = json!({"cpu": 4, "disk": null});
    /// MergePatch::new(json!({"cpu": 1, "disk": 2, "ram": 3})).only_missing().apply(&mut limits)?;
    /// assert_eq!(limits, json!({"cpu": 4, "disk": 2, "ram": 3}));
    /// # Ok::<(), jp_patch::Error>(())
    /// ```
    #[must_use]
    pub fn only_missing(self) -> Self {
        Self { is_defaults: true, is_direct: false, ..self }
    }

    /// The value that this consists of.
    pub fn value(&self) -> &Payload {
        &self.value
    }

    /// Changes the document in place.
    ///
    /// # Errors
    ///
    /// If the merge patch passes the depth limit, or the document's format cannot hold one of its
    /// values. The document is then as it was.
    pub fn apply<D: JsonLikeMut>(&self, document: &mut D) -> Result<(), Error> {
        if let Some(target) = document.as_json_mut()
            && self.is_direct
            && self.keys.is_empty()
            && self.limits.surely_admit(&self.value)
        {
            direct::merge(target, self.value.root());
            return Ok(());
        }
        let patch = self.to_patch(document.root())?;
        patch.apply(document).map_err(|error| error.in_operation(None))
    }

    /// Returns a merged copy of a document of any type.
    ///
    /// # Errors
    ///
    /// If the merge patch or the document passes the depth limit.
    pub fn apply_to_copy<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Value, Error> {
        change_copy(document, self.limits, |copy| self.apply(copy))
    }

    /// The RFC 6902 patch that does the same to this document.
    ///
    /// # Errors
    ///
    /// If the merge patch passes the depth limit.
    pub fn to_patch<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Patch, Error> {
        let mut operations = Vec::new();
        self.expand(
            document,
            NormalizedPath::root(),
            &mut PathBudget::new(self.limits),
            &mut operations,
        )?;
        Ok(Patch::from(operations).with_limits(self.limits))
    }

    /// Appends the operations that merge this into `target`, which lies at `location`.
    pub(crate) fn expand<'a, 'doc, J: JsonLike<'doc>>(
        &'a self,
        target: J,
        mut location: NormalizedPath<'a>,
        paths: &mut PathBudget,
        operations: &mut Vec<Operation>,
    ) -> Result<(), ErrorKind> {
        self.limits.check_depth(location.keys().len() + self.value.depth())?;
        let patch = self.value.root();
        if !self.merges(patch, target) {
            if !self.spares(patch, target) {
                operations.push(Operation::Replace {
                    path: paths.spend(location.into())?,
                    value: replacement(patch),
                });
            }
            return Ok(());
        }
        let mut merge = |patch, target, agreed: &[&str], location: &NormalizedPath<'_>| {
            let mut parent = None;
            let pointer =
                |key| paths.child(parent.get_or_insert_with(|| Pointer::from(location)), key);
            match JsonLike::kind(patch) {
                Kind::Array => self.merge_elements(patch, target, pointer, operations),
                _ => self.merge_members(patch, target, agreed, pointer, operations),
            }
        };
        let mut open = vec![merge(patch, target, &[], &location)?];
        while let Some(Nested { children, keys }) = open.last_mut() {
            if let Some((key, patch, target)) = children.next() {
                location.push(key);
                let nested = merge(patch, target, keys, &location)?;
                open.push(nested);
            } else {
                location.pop();
                open.pop();
            }
        }
        Ok(())
    }

    /// Appends the operations on one object's members, but for those in which both have `agreed`.
    fn merge_members<'a, 'doc, J: JsonLike<'doc>>(
        &self,
        patch: PayloadNode<'a>,
        target: J,
        agreed: &[&str],
        mut pointer: impl FnMut(Key<'a>) -> Result<Pointer<'static>, ErrorKind>,
        operations: &mut Vec<Operation>,
    ) -> Result<Nested<'a, J>, ErrorKind> {
        let members = MemberIndex::new(target, patch.child_count());
        let (mut nested, mut written) = (Vec::new(), Vec::new());
        // Removals go first, together, so that they apply in one pass.
        for (name, value) in patch.members().into_iter().flatten() {
            let mut at = || pointer(name.into());
            match (value.kind(), members.get(name)) {
                _ if agreed.contains(&name) => {}
                (Kind::Null, None) => {}
                (_, Some(old)) if self.merges(value, old) => nested.push((name.into(), value, old)),
                (_, Some(old)) if self.spares(value, old) => {}
                (Kind::Null, Some(_)) => operations.push(Operation::Remove { path: at()? }),
                (_, Some(_)) => {
                    written.push(Operation::Replace { path: at()?, value: replacement(value) });
                }
                (_, None) => {
                    written.push(Operation::Add { path: at()?, value: replacement(value) });
                }
            }
        }
        operations.append(&mut written);
        Ok(Nested { children: nested.into_iter(), keys: Vec::new() })
    }

    /// Appends the elements that the target lacks.
    fn merge_elements<'a, 'doc, J: JsonLike<'doc>>(
        &'a self,
        patch: PayloadNode<'a>,
        target: J,
        mut pointer: impl FnMut(Key<'a>) -> Result<Pointer<'static>, ErrorKind>,
        operations: &mut Vec<Operation>,
    ) -> Result<Nested<'a, J>, ErrorKind> {
        let Pairing { keys, pairs, new } = keyed::pair(&self.keys, patch, target);
        for (index, value) in (target.child_count()..).zip(new) {
            operations
                .push(Operation::Add { path: pointer(index.into())?, value: replacement(value) });
        }
        Ok(Nested { children: pairs.into_iter(), keys })
    }

    fn merges<'doc>(&self, patch: PayloadNode<'_>, target: impl JsonLike<'doc>) -> bool {
        patch.kind() == target.kind() && self.can_merge(patch)
    }

    /// Whether a target that this part of the patch does not merge into stays as it is.
    fn spares<'doc>(&self, patch: PayloadNode<'_>, target: impl JsonLike<'doc>) -> bool {
        self.is_defaults && (target.kind() != Kind::Null || patch.kind() == Kind::Null)
    }

    /// Whether this part of the patch merges into a value of its own type, and does not replace it.
    pub(crate) fn can_merge(&self, patch: PayloadNode<'_>) -> bool {
        patch.kind() == Kind::Object || keyed::applies(&self.keys, patch)
    }
}

/// The children of a container that are to be merged in turn.
struct Nested<'a, J> {
    children: std::vec::IntoIter<(Key<'a>, PayloadNode<'a>, J)>,
    /// The members by which they were paired, if they are elements.
    keys: Vec<&'a str>,
}

fn replacement(patch: PayloadNode<'_>) -> Payload {
    let mut writer = Writer::default();
    writer.merged_into_nothing(patch);
    writer.finish()
}

impl PartialEq for MergePatch {
    /// Compares all but the limits.
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
            && self.keys == other.keys
            && self.is_defaults == other.is_defaults
    }
}

impl fmt::Display for MergePatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl Serialize for MergePatch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for MergePatch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Payload::deserialize(deserializer).map(Self::new)
    }
}
