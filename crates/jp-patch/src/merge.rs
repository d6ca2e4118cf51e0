//! JSON Merge Patch (RFC 7396).

use std::fmt;

use jp_pointer::{Key, NormalizedPath, Pointer};
use jp_value::{JsonLike, JsonLikeMut, Kind};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::limits::PathBudget;
use crate::members::Lookup;
use crate::patch::change_copy;
use crate::payload::Writer;
use crate::{Error, ErrorKind, Limits, Operation, Patch, Payload, PayloadNode};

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
    pub(crate) limits: Limits,
}

impl MergePatch {
    /// Any value is a merge patch.
    pub fn new(value: impl Into<Payload>) -> Self {
        Self { value: value.into(), limits: Limits::default() }
    }

    /// The same merge patch, to be applied under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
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
        if !merges(patch, target) {
            operations.push(Operation::Replace {
                path: paths.spend(location.into())?,
                value: replacement(patch),
            });
            return Ok(());
        }
        let mut open =
            vec![merge_members(patch, target, &location, paths, operations)?.into_iter()];
        while let Some(nested) = open.last_mut() {
            if let Some((name, patch, target)) = nested.next() {
                location.push(name);
                open.push(merge_members(patch, target, &location, paths, operations)?.into_iter());
            } else {
                location.pop();
                open.pop();
            }
        }
        Ok(())
    }
}

/// Appends the operations on one object's members, and returns the members to merge in turn.
fn merge_members<'a, 'doc, J: JsonLike<'doc>>(
    patch: PayloadNode<'a>,
    target: J,
    location: &NormalizedPath<'_>,
    paths: &mut PathBudget,
    operations: &mut Vec<Operation>,
) -> Result<Vec<(&'a str, PayloadNode<'a>, J)>, ErrorKind> {
    let members = Lookup::new(target, patch.child_count());
    let mut parent = None;
    let mut pointer =
        |name| paths.child(parent.get_or_insert_with(|| Pointer::from(location)), Key::from(name));
    let (mut nested, mut written) = (Vec::new(), Vec::new());
    // Removals go first, together, so that they apply in one pass.
    for (name, value) in patch.members().into_iter().flatten() {
        match (value.kind(), members.get(name)) {
            (Kind::Null, None) => {}
            (Kind::Null, Some(_)) => operations.push(Operation::Remove { path: pointer(name)? }),
            (_, Some(old)) if merges(value, old) => nested.push((name, value, old)),
            (_, Some(_)) => {
                written
                    .push(Operation::Replace { path: pointer(name)?, value: replacement(value) });
            }
            (_, None) => {
                written.push(Operation::Add { path: pointer(name)?, value: replacement(value) });
            }
        }
    }
    operations.append(&mut written);
    Ok(nested)
}

fn merges<'doc>(patch: PayloadNode<'_>, target: impl JsonLike<'doc>) -> bool {
    patch.kind() == Kind::Object && target.kind() == Kind::Object
}

fn replacement(patch: PayloadNode<'_>) -> Payload {
    let mut writer = Writer::default();
    writer.merged_into_nothing(patch);
    writer.finish()
}

impl PartialEq for MergePatch {
    /// Compares the values, not the limits.
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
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
