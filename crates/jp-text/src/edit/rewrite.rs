//! One simple edit from a query, for many small documents.

use std::borrow::Cow;
use std::ops::ControlFlow;

use jp_patch::{Payload, Query, Substitution};
use jp_value::{equal, serde_json};
use smallvec::SmallVec;

use super::splice::{self, Alteration, NewValue};
use crate::{Document, JsonLike, Kind, Node};

/// What [`Patch::remove_all`](crate::Patch::remove_all) or one of its kind and then
/// [`Document::redacted`] give, without making the patch. On a record with few matches it allocates nothing.
///
/// ```
/// use jp_text::{Document, Query, Rewrite, Rewritten};
///
/// let rewrite = Rewrite::removing(&Query::parse("$..email")?);
/// let mut text = Vec::new();
/// let record = Document::parse(r#"{"id": 7, "user": {"email": "a@b.c", "age": 30}}"#)?;
/// assert_eq!(rewrite.write(&record, &mut text), Some(Rewritten::Patched));
/// assert_eq!(text, br#"{"id": 7, "user": {"age": 30}}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rewrite {
    query: Query,
    action: Action,
}

/// What a [`Rewrite`] has found in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewritten {
    /// No match.
    Unmatched,
    /// Matches, for which the patch would be empty.
    Unpatched,
    /// Matches to change.
    Patched,
}

#[derive(Clone, Debug)]
enum Action {
    Remove,
    Set(NewValue),
    Rename(NewValue),
    Append(NewValue),
    AppendUnique(NewValue),
    Substitute(Box<Substitution>),
    /// Follows names from each match, and sets the value at their end.
    Create(Vec<Missing>, NewValue),
}

/// A member that is made where it is missing, with the objects for all later names inside it.
#[derive(Clone, Debug)]
struct Missing {
    name: String,
    quoted: String,
    value: NewValue,
}

impl Rewrite {
    /// Removes every match.
    pub fn removing(query: &Query) -> Self {
        Self { query: query.clone(), action: Action::Remove }
    }

    /// Replaces every match.
    pub fn setting(query: &Query, value: &Payload) -> Self {
        Self { query: query.clone(), action: Action::Set(NewValue::of(value.clone())) }
    }

    /// Gives every matched member a new name.
    pub fn renaming(query: &Query, name: &str) -> Self {
        Self { query: query.clone(), action: Action::Rename(NewValue::of(name.into())) }
    }

    /// Adds an element to every matched array.
    pub fn appending(query: &Query, value: &Payload) -> Self {
        Self { query: query.clone(), action: Action::Append(NewValue::of(value.clone())) }
    }

    /// The same, for arrays that have no equal element.
    pub fn appending_unique(query: &Query, value: &Payload) -> Self {
        Self { query: query.clone(), action: Action::AppendUnique(NewValue::of(value.clone())) }
    }

    /// Makes a substitution in every matched string. It allocates those that change.
    pub fn substituting(query: &Query, substitution: &Substitution) -> Self {
        Self { query: query.clone(), action: Action::Substitute(Box::new(substitution.clone())) }
    }

    /// Replaces every match, and creates the names that end the query.
    pub fn creating(query: &Query, value: &Payload) -> Option<Self> {
        let (parents, names) = query.split_trailing_names();
        let (mut members, mut inner) = (Vec::new(), value.clone());
        if names.len() >= query.max_depth() {
            return None;
        }
        for name in names.into_iter().rev() {
            let quoted = serde_json::to_string(&name).ok()?;
            let outer =
                Payload::copy_of(Document::parse(&format!("{{{quoted}:{inner}}}")).ok()?.root());
            let value = NewValue::of(std::mem::replace(&mut inner, outer));
            members.insert(0, Missing { name, quoted, value });
        }
        Some(Self { query: parents, action: Action::Create(members, NewValue::of(value.clone())) })
    }

    /// Appends the new text of `document` to `output`.
    ///
    /// Gives `None` and appends nothing where a patch has to decide: above all if the text has comments,
    /// the edit fails, a name on its way is repeated, or something is added to several lines.
    pub fn write(&self, document: &Document<'_>, output: &mut Vec<u8>) -> Option<Rewritten> {
        let (mut changes, mut is_declined) = (SmallVec::<[_; 4]>::new(), document.has_comments);
        let outcome = self.query.for_each_value(document.root(), |node| {
            let change = self.change_at(node);
            // Only `..` after `..` finds more matches than there are values.
            is_declined |= change.is_none() || changes.len() >= document.entries.len();
            changes.extend(change);
            if is_declined { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let count = changes.len();
        if count > 1 {
            changes.sort_unstable_by_key(|(position, _)| *position);
            changes.dedup_by_key(|(position, _)| *position);
            // Two ways to one object may ask different things of it.
            is_declined |= changes.len() < count && matches!(self.action, Action::Create(..));
        }
        if outcome.is_err() || is_declined {
            return None;
        }
        let start = output.len();
        let written = splice::write(document, &changes, self.query.max_depth(), output);
        if written.is_none() {
            output.truncate(start);
        }
        written.map(|()| match &changes[..] {
            [] => Rewritten::Unmatched,
            all if all.iter().all(|(_, change)| matches!(change, Alteration::Keep)) => {
                Rewritten::Unpatched
            }
            _ => Rewritten::Patched,
        })
    }

    fn change_at(&self, mut node: Node<'_>) -> Option<(usize, Alteration<'_>)> {
        let add = |node: Node<'_>, kind, name, value| {
            let change = Alteration::Add(name, Cow::Borrowed(value));
            (node.kind() == kind).then(|| (node.last().position, change))
        };
        let change = match &self.action {
            Action::Remove => Alteration::Remove,
            Action::Set(value) => Alteration::Put(Cow::Borrowed(value)),
            Action::Rename(name) => Alteration::Rename(name),
            Action::Substitute(substitution) => match node.as_string() {
                // Whether a string may grow further is for a patch to decide, which sees them all.
                Some(old) => substitution
                    .apply_within(&old, old.len().saturating_mul(10).max(256))
                    .ok()?
                    .filter(|new| *new != old)
                    .map_or(Alteration::Keep, |new| {
                        Alteration::Put(Cow::Owned(NewValue::of(new.into())))
                    }),
                None => Alteration::Keep,
            },
            Action::AppendUnique(new) if node.elements()?.any(|it| equal(it, new.value())) => {
                Alteration::Keep
            }
            Action::Append(value) | Action::AppendUnique(value) => {
                return add(node, Kind::Array, None, value);
            }
            Action::Create(members, value) => {
                for Missing { name, quoted, value } in members {
                    let Some((_, member)) = node.member(name) else {
                        return add(node, Kind::Object, Some(quoted.into()), value);
                    };
                    node = member;
                }
                Alteration::Put(Cow::Borrowed(value))
            }
        };
        Some((node.position, change))
    }
}
