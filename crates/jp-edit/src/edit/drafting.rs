//! Running one step after another on a document, without writing it in between.

use std::cmp::Reverse;
use std::collections::HashSet;

use jp_eval::{Key, NormalizedPath, Query, Selection};
use jp_layout::LeanSort;
use jp_patch::draft::{Draft, DraftNode};
use jp_patch::{Operation, Patch, Payload, Pointer};
use jp_value::JsonLike;

use super::Edit;
use super::step::{Action, Derived, Scope, Step, below, is_removal, removal};
use super::sync::{self, Syncing};
use super::whole::Goal;
use crate::error::Result;
use crate::tree::Tree;
use crate::{ErrorKind, Text};

/// A document, and the patches that steps have made for it so far.
pub(super) struct Drafting<'doc, J> {
    draft: Draft<'doc, J>,
    pub(super) patches: Vec<Patch>,
    /// How many of those the draft has. The last is applied only if another step needs it.
    applied: usize,
    sync: SyncFn<'doc, J>,
}

type SyncFn<'doc, J> = fn(&Syncing, DraftNode<'_, 'doc, J>) -> Result<Patch>;

/// Whether a value is still there after a step on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stays,
    Gone,
}

impl<'doc> Drafting<'doc, Tree<'doc>> {
    pub(super) fn of_tree(root: Tree<'doc>) -> Self {
        Self::new(root, |sync, value| (sync.in_draft)(&sync.wanted, value))
    }
}

impl<'doc, J: JsonLike<'doc>> Drafting<'doc, J> {
    pub(super) fn of(root: J) -> Self {
        Self::new(root, |sync, value| sync::patch_for(&sync.wanted, value))
    }

    fn new(root: J, sync: SyncFn<'doc, J>) -> Self {
        Self { draft: Draft::of(root), patches: Vec::new(), applied: 0, sync }
    }

    pub(super) fn is_dropped(&self) -> bool {
        self.patches.last().is_some_and(is_removal)
    }

    /// For a document that is in no stream.
    pub(super) fn refuse_drop(&self) -> Result {
        if self.is_dropped() { Err(jp_patch::ErrorKind::RemoveRoot.into()) } else { Ok(()) }
    }

    /// The document as it is now. It must not be dropped.
    pub(super) fn root(&mut self) -> Result<DraftNode<'_, 'doc, J>> {
        while let Some(patch) = self.patches.get(self.applied) {
            self.draft.apply(patch)?;
            self.applied += 1;
        }
        Ok(self.draft.root())
    }

    /// All patches as one.
    pub(super) fn finish(self) -> Patch {
        self.patches.into_iter().fold(Patch::default(), joined)
    }

    pub(super) fn run(&mut self, step: &Step, scope: &mut Scope<'_>) -> Result {
        if self.is_dropped() { Ok(()) } else { self.run_at_base(step, scope).map(drop) }
    }

    fn run_at_base(&mut self, step: &Step, scope: &mut Scope<'_>) -> Result<Fate> {
        let (Scope { index, base, .. }, pointer) = (&*scope, Pointer::from(scope.base));
        let (index, base, sync) = (*index, *base, self.sync);
        let value = pointer.resolve(self.root()?).map_err(jp_patch::Error::from)?;
        if let Action::At(query, inner) | Action::Inside(query, inner) = &step.action {
            for path in places(query, value, base, inner)? {
                let scope = &mut Scope { index, base: &path, report: scope.report };
                let fate = match step.action {
                    Action::At(..) => self.run_all(inner, scope),
                    _ => self.run_inside(inner, scope),
                };
                if fate.map_err(|error| error.within(&path))? == Fate::Gone && path == *base {
                    return Ok(Fate::Gone);
                }
            }
            return Ok(Fate::Stays);
        }
        let drafted = match &step.action {
            Action::Sync(it) => Some(sync(it, value)?),
            Action::Extended(patch) => Some(patch.apply(&mut Draft::copy_of(value))?),
            Action::Overlay(overlay) => {
                let overlaid = overlay.apply(&mut Draft::copy_of(value))?;
                let actions = scope.reach().actions.iter_mut().take(overlay.targets().len());
                for (action, has_matched) in actions.enumerate() {
                    *has_matched |= overlaid.unmatched.binary_search(&action).is_err();
                }
                Some(overlaid.patch)
            }
            _ => None,
        };
        let derived = match drafted {
            Some(patch) => step.settle(Derived::Patch(patch), value, scope)?,
            None => step.derive(value, scope)?,
        };
        let Derived::Patch(patch) = derived else {
            self.patches.push(removal().below(&pointer));
            return Ok(Fate::Gone);
        };
        // Where such a path leads into an array, it would insert and not replace.
        let fills_root = |it: &Operation| it.source().is_some() && it.path().is_root();
        let patch = if !pointer.is_root() && patch.iter().any(fills_root) {
            let mut copy = Draft::copy_of(value);
            copy.apply(&patch)?;
            let value = Payload::copy_of(copy.root());
            vec![Operation::Replace { path: Pointer::root(), value }].into()
        } else {
            patch
        };
        self.patches.push(patch.below(&pointer));
        // A patch that was given, and not derived, has yet to show that it applies.
        if matches!(step.action, Action::Patch(_) | Action::Patches(_)) {
            self.root()?;
        }
        Ok(Fate::Stays)
    }

    fn run_all(&mut self, edit: &Edit, scope: &mut Scope<'_>) -> Result<Fate> {
        for step in &edit.steps {
            if self.run_at_base(step, scope)? == Fate::Gone {
                return Ok(Fate::Gone);
            }
        }
        Ok(Fate::Stays)
    }

    fn run_inside(&mut self, edit: &Edit, scope: &mut Scope<'_>) -> Result<Fate> {
        let path = Pointer::from(scope.base);
        let value = path.resolve(self.root()?).map_err(jp_patch::Error::from)?;
        let old = value.as_string().ok_or(ErrorKind::NothingInside)?;
        if let Some(new) = edited_string(&old, edit, scope)? {
            self.patches.push(vec![Operation::Replace { path, value: new.into() }].into());
        }
        Ok(Fate::Stays)
    }
}

/// The new text of a string that holds a document, if it has changed.
fn edited_string(old: &str, edit: &Edit, scope: &mut Scope<'_>) -> Result<Option<String>> {
    let outcome = Text::in_string(old)?.edit(edit, Goal::Text).map_err(ErrorKind::Inside)?;
    let (inner, base, document) = (outcome.report(), scope.base, scope.report.document);
    for reach in &inner.steps {
        scope.reach().add(reach);
    }
    scope.report.add_obstacles(inner, |obstacle| obstacle.move_to(document, base));
    scope.report.followed += inner.followed;
    scope.report.is_changed |= outcome.is_changed();
    Ok(outcome.is_changed().then(|| outcome.into_text()))
}

/// The paths of the matches, each once, in an order in which `edit` at one cannot move a later one.
fn places<'doc>(
    query: &Query,
    root: impl JsonLike<'doc>,
    base: &NormalizedPath<'static>,
    edit: &Edit,
) -> Result<Vec<NormalizedPath<'static>>> {
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for selection in query.selections(root)? {
        match selection {
            Selection::Node(node) => paths.push(below(base, node.path())),
            Selection::Name(node) => {
                return Err(jp_patch::ErrorKind::NotAValue.at(node.path()).into());
            }
        }
    }
    paths.retain(|path| seen.insert(path.clone()));
    let may_remove = edit.steps.iter().any(Step::may_remove_root);
    let index = |path: &NormalizedPath<'_>| path.keys().last().and_then(Key::as_index);
    paths.lean_sort_by_key(|path| Reverse((path.keys().len(), index(path).filter(|_| may_remove))));
    Ok(paths)
}

/// One patch that does what these do in turn. Nothing before a document is dropped counts.
pub(super) fn joined(mut earlier: Patch, later: Patch) -> Patch {
    if earlier.is_idle() || is_removal(&later) {
        return later;
    }
    earlier.append(later);
    earlier
}
