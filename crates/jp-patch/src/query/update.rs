//! Letting a callback decide about each match.

use jp_eval::{Node, Query, Selection};
use jp_pointer::Key;
use jp_value::{JsonLike, discard};
use serde_json::Value;

use super::nesting::innermost_first;
use super::plan::{self, Edit};
use super::{Edits, limits_of};
use crate::{Error, Limits, Patch};

/// What [`Patch::update`] is to do with a match.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// [`Edits::finish`].
    pub fn update<'doc, J: JsonLike<'doc>>(
        query: &Query,
        document: J,
        mut decide: impl FnMut(&Value, &Node<'doc, J>) -> Change,
    ) -> Result<Self, Error> {
        let limits = limits_of(query);
        let mut edits = Edits::new(document);
        // How many edits there were before each match.
        let mut marks = Vec::new();
        for (index, found) in innermost_first(query, document)?.into_iter().enumerate() {
            marks.push(edits.list.len());
            let first_inner = marks[index - found.inner];
            let (Selection::Node(node) | Selection::Name(node)) = &found.selection;
            let inner = &edits.list[first_inner..];
            let change = match (&found.selection, node.value().as_json()) {
                (Selection::Name(_), _) => {
                    decide(&node.key().as_ref().and_then(Key::as_name).into(), node)
                }
                (Selection::Node(_), Some(value)) if inner.is_empty() => decide(value, node),
                (Selection::Node(_), _) => {
                    let value = edited(node, inner, limits)?;
                    let change = decide(&value, node);
                    discard(value);
                    change
                }
            };
            if change != Change::Keep {
                edits.list.truncate(first_inner);
            }
            match change {
                Change::Keep => {}
                Change::Replace(value) => edits.overwrite(&found.selection, &value.into()),
                Change::Delete => edits.delete(node),
            }
        }
        Ok(edits.finish()?.with_limits(limits))
    }
}

/// A copy of `node` after the edits inside it.
fn edited<'doc, J: JsonLike<'doc>>(
    node: &Node<'doc, J>,
    inner: &[Edit<'doc, J>],
    limits: Limits,
) -> Result<Value, Error> {
    let depth = node.depth();
    let relative = |edit: &Edit<'doc, J>| Edit {
        path: edit.path.keys()[depth..].to_vec().into(),
        action: edit.action.clone(),
        ..*edit
    };
    plan::operations(inner.iter().map(relative).collect())
        .and_then(|operations| {
            Patch::from(operations).with_limits(limits).apply_to_copy(node.value())
        })
        .map_err(|error| error.below(&node.path().into()))
}
