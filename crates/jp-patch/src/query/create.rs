//! Setting members that may not exist yet.

use std::fmt;

use jp_eval::{Node, Query, Selection};
use jp_layout::LeanSort;
use jp_pointer::NormalizedPath;
use jp_value::{JsonLike, Kind};

use super::locations::Location;
use super::plan::{Action, Edit};
use super::{Edits, limits_of, set_each};
use crate::payload::Writer;
use crate::{Error, Limits, Patch, Payload};

impl Patch {
    /// Like [`set_all`](Self::set_all), but the names that end the query are created where they are
    /// missing. Where something other than an object is in the way, nothing changes: [`Creation`]
    /// reports those places, and can fill a null.
    ///
    /// ```
    /// use jp_patch::{Patch, Query};
    /// use serde_json::json;
    ///
    /// let mut items = json!([{}, {"meta": {"v": 1}}, {"meta": 0}]);
    /// Patch::set_all_creating(&Query::parse("$[*].meta.by")?, &items, "me")?.apply(&mut items)?;
    /// assert_eq!(items, json!([{"meta": {"by": "me"}}, {"meta": {"v": 1, "by": "me"}}, {"meta": 0}]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`set_all`](Self::set_all).
    pub fn set_all_creating<'doc>(
        query: &Query,
        document: impl JsonLike<'doc>,
        value: impl Into<Payload>,
    ) -> Result<Self, Error> {
        Creation::new(query).set(document, value, |_| {})
    }
}

/// A query whose last names are created where they are missing, ready for any number of documents.
///
/// ```
/// use jp_patch::{Creation, Query};
/// use serde_json::json;
///
/// let team = Creation::new(&Query::parse("$[*].labels.team")?).fill_nulls(true);
/// let mut pods = json!([{}, {"labels": null}, {"labels": 5}]);
/// let mut blocked = Vec::new();
/// team.set(&pods, "ops", |obstacle| blocked.push(obstacle.path().to_string()))?.apply(&mut pods)?;
/// assert_eq!(pods, json!([{"labels": {"team": "ops"}}, {"labels": {"team": "ops"}}, {"labels": 5}]));
/// assert_eq!(blocked, ["$[2]['labels']"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Creation {
    query: Query,
    /// The query less its `names`.
    parents: Query,
    names: Vec<String>,
    pub(super) fills_nulls: bool,
    limits: Limits,
}

impl Creation {
    /// Creates the names that [end the query](Query::split_trailing_names), in objects only.
    pub fn new(query: &Query) -> Self {
        let (parents, names) = query.split_trailing_names();
        Self { query: query.clone(), parents, names, fills_nulls: false, limits: limits_of(query) }
    }

    /// Whether a null that is in the way becomes an object. YAML's `labels:` with no value is one.
    #[must_use]
    pub fn fill_nulls(self, fills_nulls: bool) -> Self {
        Self { fills_nulls, ..self }
    }

    /// The whole query.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// The patch that sets every match to `value`, and creates those that are missing. `blocked` is
    /// shown each value that is in the way, which stays as it is.
    ///
    /// # Errors
    ///
    /// As for [`Patch::set_all`].
    pub fn set<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
        value: impl Into<Payload>,
        blocked: impl FnMut(Obstacle<'_, 'doc, J>),
    ) -> Result<Patch, Error> {
        let value = value.into();
        if self.creates_nothing() {
            return set_each(&self.query, document, &value, self.limits);
        }
        self.edit(document, &value, blocked, |edits, location, _| {
            edits.add(location, Action::Put(value.clone()), None);
            Ok(())
        })
    }

    pub(super) fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether the query ends in something other than a name.
    pub(super) fn creates_nothing(&self) -> bool {
        self.names.is_empty()
    }

    /// Puts `value` where a match is missing, and leaves each one that is there to `present`. Of
    /// several edits at one location, one counts. There must be a name to create.
    pub(super) fn edit<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
        value: &Payload,
        mut blocked: impl FnMut(Obstacle<'_, 'doc, J>),
        mut present: impl FnMut(&mut Edits<'doc, J>, Location<'doc>, J) -> Result<(), Error>,
    ) -> Result<Patch, Error> {
        let names = &*self.names;
        self.limits.check_depth(names.len())?;
        let mut edits = Edits::new(document).with_limits(self.limits);
        // `nested[n]` is the value inside the objects for all names after the first `n`.
        let mut nested: Vec<Option<Payload>> = vec![None; names.len() + 1];
        for selection in self.parents.selections(document)? {
            let Selection::Node(parent) = selection else { continue };
            let Some(start) = edits.locate(&parent) else { continue };
            let (found, last) = follow(parent.value(), names);
            let (depth, object) = match last.kind() {
                _ if found == names.len() => (found, None),
                Kind::Object => (found + 1, Some(last)),
                Kind::Null if self.fills_nulls => (found, None),
                _ => {
                    blocked(Obstacle { parent: &parent, names: &names[..found], value: last });
                    continue;
                }
            };
            let keys = names[..depth].iter().map(|name| name.clone().into());
            let location = edits.locator.locations.below(start, keys);
            if found == names.len() {
                present(&mut edits, location, last)?;
            } else {
                let value = nested[depth].get_or_insert_with(|| nest(&names[depth..], value));
                edits.add(location, Action::Put(value.clone()), object);
            }
        }
        keep_outer(&mut edits.list);
        edits.finish()
    }
}

/// In `$..*.a.a`, one member can be a match and also the missing parent of another. As ever the outer
/// match wins, and its value is the shallower one.
fn keep_outer(edits: &mut Vec<Edit<'_>>) {
    let depth = |action: &Action| if let Action::Put(value) = action { value.depth() } else { 0 };
    edits.lean_sort_by(|left, right| {
        (&left.location, depth(&left.action)).cmp(&(&right.location, depth(&right.action)))
    });
    edits.dedup_by(|later, kept| later.location == kept.location);
}

/// A value that would have to be an object for a [`Creation`] to go on.
pub struct Obstacle<'a, 'doc, J: JsonLike<'doc>> {
    parent: &'a Node<'doc, J>,
    /// What leads from `parent` to the value.
    names: &'a [String],
    value: J,
}

impl<'doc, J: JsonLike<'doc>> Obstacle<'_, 'doc, J> {
    /// Where it is.
    pub fn path(&self) -> NormalizedPath<'doc> {
        let mut path = self.parent.path();
        self.names.iter().for_each(|name| path.push(name.clone()));
        path
    }

    /// What it is.
    pub fn value(&self) -> J {
        self.value
    }
}

impl<'doc, J: JsonLike<'doc>> fmt::Debug for Obstacle<'_, 'doc, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Obstacle").field(&format_args!("{}", self.path())).finish()
    }
}

/// How many of `names` lead on from `node`, and to what.
fn follow<'doc, J: JsonLike<'doc>>(mut node: J, names: &[String]) -> (usize, J) {
    let mut found = 0;
    while let Some((_, member)) = names.get(found).and_then(|name| node.member(name)) {
        (found, node) = (found + 1, member);
    }
    (found, node)
}

fn nest(names: &[String], value: &Payload) -> Payload {
    if names.is_empty() {
        return value.clone();
    }
    let mut writer = Writer::default();
    for name in names {
        writer.open_object();
        writer.string(name.as_str());
    }
    writer.value(value.root());
    for _ in names {
        writer.close();
    }
    writer.finish()
}
