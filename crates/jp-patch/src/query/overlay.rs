//! Overlays of the OpenAPI Initiative: actions that update, copy to or remove what a query selects.

mod from_diff;
mod merge;
mod read;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use jp_eval::{Environment, Query, Selection};
use jp_pointer::Pointer;
use jp_value::{JsonLike, JsonLikeMut};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::Value;

use super::locator::Locator;
use super::nesting::innermost_first;
use super::{remove_each, set_each};
use crate::apply::Transaction;
use crate::draft::Draft;
use crate::limits::PathBudget;
use crate::{Error, ErrorKind, Limits, Operation, Patch, Payload};
use merge::Merge;

/// An [OpenAPI Overlay](https://spec.openapis.org/overlay/v1.2.0.html) of version 1.0, 1.1 or 1.2.
/// Displays as JSON.
///
/// Each action sees the results of those before it, and edits a node once however often it is
/// matched. All versions merge as 1.1 does. `$self` and `extends` are checked, and never followed. An action can
/// repeat a value without bound, so all values count towards the copy limits. Deserializing
/// compiles the queries as standard ones.
///
/// ```
/// use jp_patch::Overlay;
/// use serde_json::json;
///
/// let overlay: Overlay = serde_json::from_value(json!({
///     "overlay": "1.1.0",
///     "info": {"title": "Public edition", "version": "1"},
///     "actions": [
///         {"target": "$.paths[?@['x-internal']]", "remove": true},
///         {"target": "$.paths.*.get", "update": {"tags": ["public"]}},
///     ],
/// }))?;
/// let mut api = json!({"paths": {"/a": {"get": {"tags": ["a"]}}, "/b": {"x-internal": true}}});
/// overlay.apply(&mut api)?;
/// assert_eq!(api, json!({"paths": {"/a": {"get": {"tags": ["a", "public"]}}}}));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Overlay {
    value: Payload,
    actions: Vec<Action>,
    limits: Limits,
}

#[derive(Clone, Debug)]
struct Action {
    target: Query,
    /// The target as it was written.
    text: Box<str>,
    modifier: Modifier,
}

#[derive(Clone, Debug)]
enum Modifier {
    None,
    Remove,
    Update(Payload),
    Copy(Query),
}

/// What an [`Overlay`] comes to on one document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overlaid {
    /// The standard patch that does the same.
    pub patch: Patch,
    /// The indices of the actions whose target matched nothing, in order.
    pub unmatched: Vec<usize>,
}

impl Overlay {
    /// Reads an overlay that is a document of any type, and compiles its queries in `environment`.
    ///
    /// # Errors
    ///
    /// If it breaks the specification's schema, or a query is refused. The error has the
    /// [action](Error::action) and the [place in the overlay](Error::origin).
    pub fn from_json<'doc>(
        overlay: impl JsonLike<'doc>,
        environment: &Environment,
    ) -> Result<Self, Error> {
        let actions = read::actions(overlay, environment)?;
        Ok(Self { value: Payload::copy_of(overlay), actions, limits: Limits::default() })
    }

    /// The same overlay, to be applied under other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same overlay, with a value for the `_` in its queries.
    #[must_use]
    pub fn with_context(mut self, context: impl Into<Arc<Value>>) -> Self {
        let context = context.into();
        for action in &mut self.actions {
            action.target = action.target.with_context(context.clone());
            if let Modifier::Copy(source) = &mut action.modifier {
                *source = source.with_context(context.clone());
            }
        }
        self
    }

    /// The value that this consists of.
    pub fn value(&self) -> &Payload {
        &self.value
    }

    /// Each action's target, as it was written.
    pub fn targets(&self) -> impl ExactSizeIterator<Item = &str> {
        self.actions.iter().map(|action| &*action.text)
    }

    /// The queries that say what to change, in order: the targets of the actions that do anything.
    pub fn queries(&self) -> impl Iterator<Item = &Query> {
        let changing = self.actions.iter().filter(|it| !matches!(it.modifier, Modifier::None));
        changing.map(|action| &action.target)
    }

    /// Changes the document in place.
    ///
    /// # Errors
    ///
    /// If a query fails, a value does not fit its target, a `copy` does not select one node, or a
    /// limit is passed. The document is then as it was.
    pub fn apply<D: JsonLikeMut>(&self, document: &mut D) -> Result<Overlaid, Error> {
        let mut run = Run {
            transaction: Transaction::new(document, self.limits).counting_values(),
            operations: Vec::new(),
            paths: PathBudget::new(self.limits),
            limits: self.limits,
        };
        let mut unmatched = Vec::new();
        for (index, action) in self.actions.iter().enumerate() {
            match run.perform(action) {
                Ok(has_matched) => unmatched.extend((!has_matched).then_some(index)),
                Err(error) => {
                    run.transaction.roll_back(&run.operations);
                    let origin = Pointer::root().child("actions").child(index);
                    return Err(error.in_action(index, Some(&action.text)).originating(origin));
                }
            }
        }
        Ok(Overlaid { patch: Patch::from(run.operations).with_limits(self.limits), unmatched })
    }

    /// Works out what [`apply`](Self::apply) would do, and leaves the document as it is.
    ///
    /// # Errors
    ///
    /// As for [`apply`](Self::apply).
    pub fn expand<'doc>(&self, document: impl JsonLike<'doc>) -> Result<Overlaid, Error> {
        self.apply(&mut Draft::of(document))
    }
}

/// The actions performed so far.
struct Run<'doc, D: JsonLikeMut> {
    transaction: Transaction<'doc, D>,
    operations: Vec<Operation>,
    paths: PathBudget,
    limits: Limits,
}

impl<D: JsonLikeMut> Run<'_, D> {
    /// Returns whether the target matched.
    fn perform(&mut self, Action { target, modifier, .. }: &Action) -> Result<bool, Error> {
        let patch = {
            let root = self.transaction.root();
            match modifier {
                Modifier::None => return Ok(target.exists(root)?),
                Modifier::Remove => Some(remove_each(target, root, self.limits)?),
                Modifier::Update(name) if selects_only_names(target, root)? => {
                    Some(set_each(target, root, name, self.limits)?)
                }
                Modifier::Update(_) | Modifier::Copy(_) => None,
            }
        };
        if let Some(patch) = patch {
            let has_matched = !patch.is_empty() || target.exists(self.transaction.root())?;
            self.operations.extend(patch);
            return self.transaction.advance(&self.operations).map(|()| has_matched);
        }
        match modifier {
            Modifier::Update(value) => self.merge(target, value, false),
            Modifier::Copy(source) if target.exists(self.transaction.root())? => {
                let value = copy_of_one(source, self.transaction.root())?;
                self.merge(target, &value, true)
            }
            _ => Ok(false),
        }
    }

    /// A merge moves and removes nothing. So a match that holds others can wait for them by its
    /// path, and then sees their results.
    fn merge(&mut self, target: &Query, value: &Payload, is_copy: bool) -> Result<bool, Error> {
        let (mut outer, mut first_kind) = (Vec::new(), None);
        let mut merge = Merge {
            value: value.root(),
            is_copy,
            paths: &mut self.paths,
            operations: &mut self.operations,
        };
        for found in innermost_first(target, self.transaction.root(), &mut Locator::new())? {
            let (node, path) = (found.value()?, Pointer::from(found.node().path()));
            let first = *first_kind.get_or_insert(node.kind());
            if !merge::are_alike(first, node.kind()) {
                return Err(ErrorKind::MixedTargets { first, other: node.kind() }.at(path));
            }
            if found.inner == 0 {
                merge.at(node, path)?;
            } else {
                outer.push(merge.paths.spend(path)?);
            }
        }
        for path in outer {
            self.transaction.advance(merge.operations)?;
            merge.at(path.resolve(self.transaction.root()).map_err(ErrorKind::from)?, path)?;
        }
        self.transaction.advance(merge.operations).map(|()| first_kind.is_some())
    }
}

fn selects_only_names<'doc>(query: &Query, root: impl JsonLike<'doc>) -> Result<bool, Error> {
    let is_name = |selection: &Selection<'doc, _>| matches!(selection, Selection::Name(_));
    Ok(query.selects_names() && query.selections(root)?.iter().all(is_name))
}

fn copy_of_one<'doc>(source: &Query, root: impl JsonLike<'doc>) -> Result<Payload, Error> {
    match &innermost_first(source, root, &mut Locator::new())?[..] {
        [found] => Ok(Payload::copy_of(found.value()?)),
        found => Err(ErrorKind::CopySource(found.len()).into()),
    }
}

impl FromStr for Overlay {
    type Err = Error;

    /// Reads JSON text with standard queries. For YAML or another environment, use
    /// [`from_json`](Overlay::from_json).
    fn from_str(text: &str) -> Result<Self, Error> {
        let value: Payload =
            serde_json::from_str(text).map_err(|error| ErrorKind::Malformed(error.to_string()))?;
        Self::from_json(value.root(), &Environment::default())
    }
}

impl fmt::Display for Overlay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl Serialize for Overlay {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Overlay {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_json(Payload::deserialize(deserializer)?.root(), &Environment::default())
            .map_err(de::Error::custom)
    }
}
