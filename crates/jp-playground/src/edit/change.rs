//! How each action gets its patch, with the choices that the command makes.

use jp_patch::{
    Append, Creation, ErrorKind, ExtendedPatch, MergePatch, Obstacle, Operation, Overlay, Patch,
    Payload, Pointer, Query,
};
use jp_value::JsonLike;

use super::{Tally, operand};
use crate::problem::Problem;
use crate::source::Format;
use crate::task::{Action, Flag, Task};
use crate::text_node::TextNode;

pub(crate) enum Change {
    Set(Query, Payload),
    Create(Query, Payload),
    Delete(Query),
    Rename(Query, String),
    Append(Query, Append),
    AppendCreating(Query, Append),
    Merge(Option<Query>, MergePatch),
    Patch(Patch),
    Extended(ExtendedPatch),
    Overlay(Overlay),
}

impl Change {
    /// The change to a document of `format`, and the format of its operand if that is a document too.
    pub(crate) fn of(
        task: &Task,
        query: Option<Query>,
        format: Format,
    ) -> Result<(Self, Option<Format>), Problem> {
        let append =
            || operand::value(task).map(|it| Append::new(it).unique(task.has(Flag::Unique)));
        let creates = task.has(Flag::Create);
        let change = match (task.action, query) {
            (Action::Set, Some(query)) if creates => Self::Create(query, operand::value(task)?),
            (Action::Set, Some(query)) => Self::Set(query, operand::value(task)?),
            (Action::Delete, Some(query)) => Self::Delete(query),
            (Action::Rename, Some(query)) => Self::Rename(query, task.operand.clone()),
            (Action::Append, Some(query)) if creates => Self::AppendCreating(query, append()?),
            (Action::Append, Some(query)) => Self::Append(query, append()?),
            (_, query) => {
                let (change, format) = operand::document(task, query, format)?;
                return Ok((change, Some(format)));
            }
        };
        Ok((change, None))
    }

    pub(super) fn patch_for<'doc>(
        &self,
        root: TextNode<'doc>,
        tally: &mut Tally,
    ) -> Result<Patch, Problem> {
        let creation = |query| Creation::new(query).fill_nulls(true);
        let blocked = |obstacle: Obstacle<'_, 'doc, TextNode<'doc>>| {
            tally.obstacle.get_or_insert_with(|| {
                format!(
                    "cannot create a member of the {} at {}",
                    obstacle.value().kind(),
                    obstacle.path()
                )
            });
        };
        Ok(match self {
            Self::Set(query, value) => Patch::set_all(query, root, value.clone())?,
            Self::Create(query, value) => creation(query).set(root, value.clone(), blocked)?,
            Self::Delete(query) => match Patch::remove_all(query, root) {
                // A filter may drop documents from a stream, but a bare `$` would empty it.
                Err(error)
                    if matches!(error.kind(), ErrorKind::RemoveRoot)
                        && query.to_string() != "$" =>
                {
                    vec![Operation::Remove { path: Pointer::root() }].into()
                }
                patch => patch?,
            },
            Self::Rename(query, name) => Patch::rename_all(query, root, name)?,
            Self::Append(query, append) => append.to_all(query, root)?,
            Self::AppendCreating(query, append) => {
                append.to_all_creating(&creation(query), root, blocked)?
            }
            Self::Merge(Some(query), merge) => Patch::merge_all(query, root, merge)?,
            Self::Merge(None, merge) => merge.to_patch(root)?,
            Self::Patch(patch) => patch.clone(),
            Self::Extended(patch) => patch.expand(root)?,
            Self::Overlay(overlay) => {
                let overlaid = overlay.expand(root)?;
                let has_matched =
                    |action: &usize| overlaid.unmatched.binary_search(action).is_err();
                tally.matched_actions.extend((0..overlay.targets().len()).filter(has_matched));
                overlaid.patch
            }
        })
    }

    /// The query whose matches must not survive in the shadowed copies of a repeated name.
    pub(super) fn redacting_query(&self) -> Option<&Query> {
        match self {
            Self::Set(query, _) | Self::Create(query, _) | Self::Delete(query) => Some(query),
            Self::Merge(query, _) => query.as_ref(),
            _ => None,
        }
    }

    /// The same for a change that has several.
    pub(super) fn redacting_queries(&self) -> Vec<&Query> {
        match self {
            Self::Extended(patch) => patch.queries().collect(),
            Self::Overlay(overlay) => overlay.queries().collect(),
            _ => Vec::new(),
        }
    }

    /// The RFCs say exactly what a patch and a plain merge give, so there no alias follows its anchor.
    pub(super) fn follows_aliases(&self) -> bool {
        !matches!(self, Self::Patch(_) | Self::Extended(_) | Self::Merge(None, _))
    }

    /// Whether it gives a document to YAML that has none.
    pub(super) fn starts_document(&self) -> bool {
        matches!(self, Self::Create(..) | Self::AppendCreating(..) | Self::Merge(None, _))
    }
}
