//! Letting a callback decide about each match.

use jp_eval::{Node, Query, Selection};
use jp_pointer::Key;
use jp_value::{JsonLike, discard};
use serde_json::Value;

use super::locations::{Location, Locations};
use super::nesting::innermost_first;
use super::plan::{Action, Edit};
use super::{Edits, limits_of};
use crate::patch::change_copy;
use crate::{Error, ErrorKind, Limits, Patch, Payload};

/// What [`Patch::update`] is to do with a match.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Leave it, with whatever was done to the matches inside it.
    Keep,
    /// Put this in its place. For a name selected with `~`, a string renames the member.
    Replace(Value),
    /// Remove it.
    Delete,
}

impl Patch {
    /// The patch that does to each match what `decide` says.
    ///
    /// Where matches nest, the inner ones are decided first, and the value that `decide` gets holds
    /// their results. The node always shows the original: its key, path, parent, ancestors and
    /// root. For a name selected with `~`, the value is the name and the node is the member.
    ///
    /// In a document of another type, the value is a copy. Numbers, dates and tags that come back from
    /// it get their digits and spelling again, but members come back in the order of a `Value`.
    ///
    /// ```
    /// use jp_patch::{Change, Patch, Query};
    /// use serde_json::json;
    ///
    /// let mut stock = json!({"nuts": 3, "bolts": 1, "note": "weekly"});
    /// let patch = Patch::update(&Query::parse("$.*")?, &stock, |value, _node| match value.as_u64() {
    ///     None => Change::Keep,
    ///     Some(0 | 1) => Change::Delete,
    ///     Some(count) => Change::Replace(json!(count - 1)),
    /// })?;
    /// patch.apply(&mut stock)?;
    /// assert_eq!(stock, json!({"nuts": 2, "note": "weekly"}));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the query fails, a value passes its depth limit, or the changes break a rule of
    /// [`Edits::finish`]. Also if a `Value` cannot hold a number of a match, or cannot tell apart
    /// two of its numbers and one comes back.
    pub fn update<'doc, J: JsonLike<'doc>>(
        query: &Query,
        document: J,
        mut decide: impl FnMut(&Value, &Node<'doc, J>) -> Change,
    ) -> Result<Self, Error> {
        Self::try_update(query, document, |value, node| Ok(decide(value, node)))
    }

    /// [`update`](Self::update) with a callback that can fail.
    ///
    /// # Errors
    ///
    /// As for [`update`](Self::update), or the callback's first error.
    pub fn try_update<'doc, J: JsonLike<'doc>, E: From<Error>>(
        query: &Query,
        document: J,
        mut decide: impl FnMut(&Value, &Node<'doc, J>) -> Result<Change, E>,
    ) -> Result<Self, E> {
        let limits = limits_of(query);
        let mut edits = Edits::new(document).with_limits(limits);
        // What became of the matches whose enclosing one is still to be decided, each as one edit.
        let mut results: Vec<Edit<'doc>> = Vec::new();
        // How many results there were before each match.
        let mut marks = Vec::new();
        for (index, found) in
            innermost_first(query, document, &mut edits.locator)?.into_iter().enumerate()
        {
            marks.push(results.len());
            let (node, inner) = (found.node(), results.split_off(marks[index - found.inner]));
            let change = match (&found.selection, node.value().as_json()) {
                (Selection::Name(_), _) => {
                    decide(&node.key().as_ref().and_then(Key::as_name).into(), node)
                }
                (Selection::Node(_), Some(value)) if inner.is_empty() => decide(value, node),
                (Selection::Node(_), _) => {
                    let is_changed = !inner.is_empty();
                    let value = edited(node, inner, &edits, limits)?;
                    let change = decide(&value, node);
                    if is_changed && !found.is_outermost && matches!(change, Ok(Change::Keep)) {
                        let (location, action) =
                            (found.location.clone(), Action::Put(Payload::copy_of(&value)));
                        results.push(Edit { location, action, object: None, serial: 0 });
                    }
                    discard(value);
                    change
                }
            };
            let earlier = edits.list.len();
            match change? {
                Change::Keep => {}
                Change::Replace(value) => {
                    edits.overwrite(&found.selection, &restored(value, node)?);
                }
                Change::Delete => edits.delete(node),
            }
            if !found.is_outermost {
                results.extend_from_slice(&edits.list[earlier..]);
            }
        }
        Ok(edits.finish()?)
    }
}

/// A replacement for `node`, with the digits and spellings that its copy lacked.
fn restored<'doc, J: JsonLike<'doc>>(value: Value, node: &Node<'doc, J>) -> Result<Payload, Error> {
    let value = Payload::from(value);
    if node.value().as_json().is_some() {
        return Ok(value);
    }
    value.spelled_like(node.value()).map_err(|error| ErrorKind::from(error).at(node.path()))
}

/// A copy of `node` with the results of the matches inside it.
fn edited<'doc, J: JsonLike<'doc>>(
    node: &Node<'doc, J>,
    results: Vec<Edit<'doc>>,
    edits: &Edits<'doc, J>,
    limits: Limits,
) -> Result<Value, Error> {
    let (depth, locations, mut inside) = (node.depth(), &edits.locator.locations, Locations::new());
    let relative = |edit: Edit<'doc>| Edit {
        location: inside.below(Location::ROOT, locations.keys_after(&edit.location, depth)),
        ..edit
    };
    // A member can be renamed and also change inside, so the new values go first.
    let (puts, others): (Vec<_>, _) =
        results.into_iter().map(relative).partition(|edit| matches!(edit.action, Action::Put(_)));
    change_copy(node.value(), limits, |copy| {
        [puts, others].into_iter().try_for_each(|list| edits.plan(list, &inside)?.apply(copy))
    })
    .map_err(|error| error.below(&node.path().into()))
}
