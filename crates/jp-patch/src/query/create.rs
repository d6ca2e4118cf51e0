//! Setting members that may not exist yet.

use jp_eval::{Query, Selection};
use jp_value::{JsonLike, Kind};

use super::plan::Action;
use super::{Edits, limits_of};
use crate::payload::Writer;
use crate::{Error, Limits, Patch, Payload};

impl Patch {
    /// Like [`set_all`](Self::set_all), but the names that end the query are created where they are
    /// missing. Where something other than an object is in the way, nothing changes.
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
        match query.split_trailing_names() {
            (_, names) if names.is_empty() => Self::set_all(query, document, value),
            (parents, names) => create(&parents, &names, document, &value.into(), limits_of(query)),
        }
    }
}

/// Sets `value` at the end of `names`, below each of `parents`.
pub(super) fn create<'doc, J: JsonLike<'doc>>(
    parents: &Query,
    names: &[String],
    document: J,
    value: &Payload,
    limits: Limits,
) -> Result<Patch, Error> {
    limits.check_depth(names.len())?;
    let mut edits = Edits::new(document).with_limits(limits);
    // `nested[n]` is the value inside the objects for all names after the first `n + 1`.
    let mut nested: Vec<Option<Payload>> = vec![None; names.len()];
    for selection in parents.selections(document)? {
        let Selection::Node(parent) = selection else { continue };
        let Some((found, object)) = last_object(parent.value(), names) else { continue };
        let Some(start) = edits.locate(&parent) else { continue };
        let place = edits
            .locator
            .places
            .below(start, names[..=found].iter().map(|name| name.clone().into()));
        let value = nested[found].get_or_insert_with(|| nest(&names[found + 1..], value));
        edits.add(place, Action::Put(value.clone()), Some(object));
    }
    // In `$..*.a.a`, one member can be a match and also the missing parent of another. As ever the
    // outer match wins, and its value is the shallower one.
    let depth = |action: &Action| if let Action::Put(value) = action { value.depth() } else { 0 };
    edits.list.sort_by(|left, right| {
        (&left.place, depth(&left.action)).cmp(&(&right.place, depth(&right.action)))
    });
    edits.list.dedup_by(|later, kept| later.place == kept.place);
    edits.finish()
}

/// The object that has the last name or lacks an earlier one, and how many names lead to it.
fn last_object<'doc, J: JsonLike<'doc>>(mut node: J, names: &[String]) -> Option<(usize, J)> {
    let mut found = 0;
    while found + 1 < names.len()
        && let Some((_, member)) = node.member(&names[found])
    {
        (found, node) = (found + 1, member);
    }
    (node.kind() == Kind::Object).then_some((found, node))
}

fn nest(names: &[String], value: &Payload) -> Payload {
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
