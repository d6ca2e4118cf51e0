//! One step of an edit, and the patch that it means for a value.

use std::fmt;
use std::sync::Arc;

use jp_eval::{Key, NormalizedPath, Query, Selection};
use jp_patch::{
    Append, Change, ExtendedPatch, Limits, MergePatch, Obstacle, Operation, Overlay, Patch,
    Payload, Pointer, Substitution,
};
use jp_text::Rewrite;
use jp_value::JsonLike;
use jp_value::serde_json::Value;

use super::transfer::Transfer;
use super::{Aliases, Edit, Shadowed, Target};
use crate::error::Result;
use crate::report::Reach;
use crate::{Error, ErrorKind, Report};

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    pub(super) options: Options,
    /// A quicker way to the same text, for most JSON documents.
    pub(super) rewrite: Option<Rewrite>,
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Treats each match by itself.
    Each(Target, Verb),
    Merge(MergePatch),
    Patch(Patch),
    Patches(Vec<Patch>),
    Extended(ExtendedPatch),
    Overlay(Overlay),
    Sync(Box<super::sync::Syncing>),
    Copy(Transfer),
    Move(Transfer),
    /// Sorts the children of the root, and elements by this key.
    Sort(Option<Query>),
    At(Query, Edit),
    Inside(Query, Edit),
}

#[derive(Clone, Debug)]
pub(super) enum Verb {
    Set(Payload),
    SetWithComment(Payload, String),
    Delete,
    Append(Payload),
    AppendUnique(Payload),
    Rename(String),
    Replace(Box<Substitution>),
    Merge(MergePatch),
    Update(Decide),
}

type Verdict = Result<Change, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Clone)]
pub(super) struct Decide(pub(super) Arc<dyn Fn(&Value) -> Verdict + Send + Sync>);

impl fmt::Debug for Decide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decide").finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) aliases: Aliases,
    pub(super) shadowed: Shadowed,
    pub(super) limits: Option<Limits>,
    /// Whether YAML that has no document is a null to this step.
    #[cfg_attr(not(feature = "yaml"), allow(dead_code))]
    pub(super) starts_blank: bool,
    /// Whether a substitution has a match only where its pattern occurs.
    pub(super) needs_pattern: bool,
}

/// Where a step is run, and where it says what happened.
pub(super) struct Scope<'a> {
    /// That of the outermost step.
    pub(super) index: usize,
    /// What stands for the root, within [`Edit::at`].
    pub(super) base: &'a NormalizedPath<'static>,
    pub(super) report: &'a mut Report,
}

impl Scope<'_> {
    pub(super) fn reach(&mut self) -> &mut Reach {
        &mut self.report.steps[self.index]
    }
}

/// What a step means for a value.
pub(super) enum Derived {
    Patch(Patch),
    /// The value itself is to go.
    Removal,
}

/// The patch that stands for a [`Derived::Removal`] of a whole document.
pub(super) fn removal() -> Patch {
    vec![Operation::Remove { path: Pointer::root() }].into()
}

pub(super) fn is_removal(patch: &Patch) -> bool {
    matches!(patch.operations(), [Operation::Remove { path }] if path.is_root())
}

impl Step {
    pub(super) fn new(action: Action) -> Self {
        let (keeps_aliases, keeps_values) = match &action {
            Action::Each(_, Verb::Append(_) | Verb::AppendUnique(_) | Verb::Rename(_))
            | Action::Move(_)
            | Action::Sort(_) => (false, true),
            Action::Patch(_) | Action::Patches(_) | Action::Extended(_) | Action::Sync(_) => {
                (true, false)
            }
            Action::At(_, inner) | Action::Inside(_, inner) => (
                inner.steps.iter().all(|it| it.options.aliases == Aliases::Keep),
                inner.steps.iter().all(|it| it.options.shadowed == Shadowed::Keep),
            ),
            _ => (false, false),
        };
        let options = Options {
            aliases: if keeps_aliases { Aliases::Keep } else { Aliases::Follow },
            shadowed: if keeps_values { Shadowed::Keep } else { Shadowed::Remove },
            limits: None,
            starts_blank: matches!(
                action,
                Action::Each(Target { creation: Some(_), .. }, _) | Action::Merge(_)
            ),
            needs_pattern: false,
        };
        let rewrite =
            if let Action::Each(target, verb) = &action { verb.rewrite(target) } else { None };
        Self { action, options, rewrite }
    }

    /// The query that says where, if there is just one.
    pub(super) fn query(&self) -> Option<&Query> {
        match &self.action {
            Action::Each(Target { query, .. }, _)
            | Action::Copy(Transfer { from: query, .. })
            | Action::Move(Transfer { from: query, .. })
            | Action::At(query, _)
            | Action::Inside(query, _) => Some(query),
            _ => None,
        }
    }

    /// Adds every query that it has to `all`.
    pub(super) fn list_queries<'a>(&'a self, all: &mut Vec<&'a Query>) {
        all.extend(self.query());
        match &self.action {
            Action::Extended(patch) => all.extend(patch.queries()),
            Action::Overlay(overlay) => all.extend(overlay.queries()),
            Action::Copy(transfer) | Action::Move(transfer) => all.push(transfer.to.query()),
            Action::Sort(key) => all.extend(key),
            Action::At(_, inner) | Action::Inside(_, inner) => {
                inner.steps.iter().for_each(|step| step.list_queries(all));
            }
            _ => {}
        }
    }

    /// Whether it would add to or test even an empty object, so that doing nothing is no success.
    pub(super) fn needs_a_document(&self) -> bool {
        matches!(self.action, Action::Each(Target { creation: Some(_), .. }, _))
            || self.query().is_none()
    }

    /// Whether what it is run on can be gone afterwards.
    pub(super) fn may_remove_root(&self) -> bool {
        match &self.action {
            Action::At(_, inner) => inner.steps.iter().any(Self::may_remove_root),
            Action::Each(_, verb) => matches!(verb, Verb::Delete),
            action => matches!(action, Action::Patch(_) | Action::Patches(_)),
        }
    }

    pub(super) fn blank_reach(&self) -> Reach {
        Reach { has_matched: self.query().is_none(), actions: vec![false; self.action_count()] }
    }

    fn action_count(&self) -> usize {
        match &self.action {
            Action::Overlay(overlay) => overlay.targets().len(),
            Action::At(_, inner) | Action::Inside(_, inner) => {
                inner.steps.iter().map(Self::action_count).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The queries whose matches must not survive in the shadowed copies of a repeated name.
    pub(super) fn redacting_queries(&self, patch: &Patch) -> Vec<Query> {
        match &self.action {
            _ if self.options.shadowed == Shadowed::Keep => Vec::new(),
            Action::Extended(patch) => patch.queries().cloned().collect(),
            Action::Overlay(overlay) => overlay.queries().cloned().collect(),
            // The inner queries start from the matches, so the places that they have led to stand in.
            Action::Copy(_) => patch.iter().filter_map(|it| query_for(it.path())).collect(),
            Action::At(query, _) => {
                let places =
                    patch.iter().filter_map(|it| query_for(it.source().unwrap_or(it.path())));
                places.chain([query.clone()]).collect()
            }
            _ => self.query().cloned().into_iter().collect(),
        }
    }

    /// Whether only a [`Drafting`](super::Drafting) can run it, and not [`derive`](Self::derive).
    pub(super) fn needs_a_draft(&self) -> bool {
        use Action::{At, Extended, Inside, Overlay, Sync};
        matches!(self.action, At(..) | Inside(..) | Sync(_) | Extended(_) | Overlay(_))
    }

    /// What it means for `root`.
    pub(super) fn derive<'doc>(
        &self,
        root: impl JsonLike<'doc>,
        scope: &mut Scope<'_>,
    ) -> Result<Derived> {
        let derived = match &self.action {
            Action::Each(target, verb) => verb.derive(target, root, scope)?,
            Action::Merge(merge) => Derived::Patch(merge.to_patch(root)?),
            Action::Patch(patch) => Derived::Patch(patch.clone()),
            Action::Patches(patches) => match patches.get(scope.report.document) {
                Some(patch) if is_removal(patch) => Derived::Removal,
                Some(patch) => Derived::Patch(patch.clone()),
                None => {
                    let documents = scope.report.document + 1;
                    return Err(ErrorKind::PatchCount { patches: patches.len(), documents }.into());
                }
            },
            Action::Copy(transfer) => Derived::Patch(transfer.copy(root, scope)?),
            Action::Move(transfer) => Derived::Patch(transfer.move_value(root, scope)?),
            Action::Sort(key) => Derived::Patch(super::sort::patch_for(root, key.as_ref(), scope)?),
            Action::At(..)
            | Action::Inside(..)
            | Action::Sync(_)
            | Action::Extended(_)
            | Action::Overlay(_) => unreachable!("it is run on a draft"),
        };
        self.settle(derived, root, scope)
    }

    /// Reports what was `derived` for `root`, and gives it the step's limits.
    pub(super) fn settle<'doc>(
        &self,
        derived: Derived,
        root: impl JsonLike<'doc>,
        scope: &mut Scope<'_>,
    ) -> Result<Derived> {
        let changes = !matches!(&derived, Derived::Patch(patch) if patch.is_idle());
        scope.report.is_changed |= changes;
        // The query is run again only until one document has matched.
        if !scope.reach().has_matched {
            scope.reach().has_matched = changes || self.has_match(root)?;
        }
        Ok(match (derived, self.options.limits) {
            (Derived::Patch(patch), Some(limits)) => Derived::Patch(patch.with_limits(limits)),
            (derived, _) => derived,
        })
    }

    pub(super) fn has_match<'doc>(&self, root: impl JsonLike<'doc>) -> Result<bool> {
        Ok(match &self.action {
            Action::Each(target, Verb::Replace(substitution)) if self.options.needs_pattern => {
                target.query.selections(root)?.into_iter().any(|selection| {
                    let text = match selection {
                        Selection::Node(node) => node.value().as_string(),
                        Selection::Name(node) => match node.key() {
                            Some(Key::Name(name)) => Some(name),
                            _ => None,
                        },
                    };
                    text.is_some_and(|text| substitution.apply(&text).is_some())
                })
            }
            // It needs a destination too, and says itself when it has found one.
            Action::Copy(_) => false,
            Action::Each(Target { query, .. }, _) | Action::Move(Transfer { from: query, .. }) => {
                query.exists(root)?
            }
            _ => true,
        })
    }
}

impl Verb {
    fn rewrite(&self, Target { query, creation }: &Target) -> Option<Rewrite> {
        Some(match self {
            Self::Set(value) if creation.is_some() => Rewrite::creating(query, value)?,
            _ if creation.is_some() => return None,
            Self::Set(value) => Rewrite::setting(query, value),
            Self::Delete => Rewrite::removing(query),
            Self::Append(value) => Rewrite::appending(query, value),
            Self::AppendUnique(value) => Rewrite::appending_unique(query, value),
            Self::Rename(name) => Rewrite::renaming(query, name),
            Self::Replace(substitution) => Rewrite::substituting(query, substitution),
            Self::SetWithComment(..) | Self::Merge(_) | Self::Update(_) => return None,
        })
    }

    fn derive<'doc, J: JsonLike<'doc>>(
        &self,
        Target { query, creation }: &Target,
        root: J,
        scope: &mut Scope<'_>,
    ) -> Result<Derived> {
        let Scope { base, report, .. } = scope;
        let blocked = |obstacle: Obstacle<'_, 'doc, J>| {
            let path = || below(base, obstacle.path());
            report.note_obstacle(path, obstacle.value().kind());
        };
        Ok(Derived::Patch(match self {
            Self::Set(value) | Self::SetWithComment(value, _) => {
                let patch = match creation {
                    Some(creation) => creation.set(root, value.clone(), blocked)?,
                    None => Patch::set_all(query, root, value.clone())?,
                };
                let Self::SetWithComment(_, comment) = self else {
                    return Ok(Derived::Patch(patch));
                };
                super::comment::added(patch, value, comment)?
            }
            Self::Delete => match Patch::remove_all(query, root) {
                // A bare `$` would empty the file, which is nobody's aim.
                Err(error)
                    if matches!(error.kind(), jp_patch::ErrorKind::RemoveRoot)
                        && (!base.keys().is_empty() || query.to_string() != "$") =>
                {
                    return Ok(Derived::Removal);
                }
                patch => patch?,
            },
            Self::Append(value) | Self::AppendUnique(value) => {
                let append =
                    Append::new(value.clone()).unique(matches!(self, Self::AppendUnique(_)));
                match creation {
                    Some(creation) => append.to_all_creating(creation, root, blocked)?,
                    None => append.to_all(query, root)?,
                }
            }
            Self::Rename(name) => Patch::rename_all(query, root, name)?,
            Self::Replace(substitution) => Patch::substitute_all(query, root, substitution)?,
            Self::Merge(merge) => Patch::merge_all(query, root, merge)?,
            Self::Update(Decide(decide)) => Patch::try_update(query, root, |value, _| {
                decide(value).map_err(|error| Error::from(ErrorKind::Update(error)))
            })?,
        }))
    }
}

/// The path of what `path` leads to from `base`.
pub(super) fn below(
    base: &NormalizedPath<'static>,
    path: NormalizedPath<'_>,
) -> NormalizedPath<'static> {
    base.keys().iter().cloned().chain(path.into_owned()).collect()
}

/// The query for what `pointer` leads to, in which a token of digits is a name and an index.
fn query_for(pointer: &Pointer<'_>) -> Option<Query> {
    let selectors = pointer.tokens().map(|token| {
        let index = token.name().parse::<u32>().map(|index| format!(",{index}"));
        format!("[{}{}]", Value::from(token.name()), index.unwrap_or_default())
    });
    Query::parse(&format!("${}", selectors.collect::<String>())).ok()
}
