//! Patches derived from what JSONPath queries select.

mod append;
mod create;
mod edits;
mod extended;
mod locations;
mod locator;
mod nesting;
mod overlay;
mod plan;
mod shadowed;
mod strings;
mod update;

use jp_eval::{Query, Selection};
use jp_pointer::{NormalizedPath, Pointer};
use jp_value::{JsonLike, JsonLikeMut, discard, to_value};

use crate::diff::{Mark, Source};
use crate::limits::PathBudget;
use crate::{Diff, Error, ErrorKind, Limits, MergePatch, Patch, Payload};
use locator::Locator;
use nesting::{Match, innermost_first};

pub use append::Append;
pub use create::{Creation, Obstacle};
pub use edits::Edits;
pub use extended::ExtendedPatch;
pub use overlay::{Overlaid, Overlay};
pub use update::Change;

/// # From a query
///
/// These select first and edit afterwards, so every match is a location in the document as it was.
/// A node selected twice is edited once, and no match gives an empty patch. The patch is standard,
/// applies in time linear in the document, and keeps the query's depth limit. Where an object repeats
/// a name, matches in the earlier copies are ignored, since no pointer leads there.
impl Patch {
    /// The patch that removes every match. For a name selected with `~`, it removes the member.
    ///
    /// ```
    /// use jp_patch::{Patch, Query};
    /// use serde_json::json;
    ///
    /// let mut loads = json!([0, 50, 3, 60]);
    /// Patch::remove_all(&Query::parse("$[?@ >= 50]")?, &loads)?.apply(&mut loads)?;
    /// assert_eq!(loads, json!([0, 3]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the query fails, or selects the root.
    pub fn remove_all<'doc>(query: &Query, document: impl JsonLike<'doc>) -> Result<Self, Error> {
        remove_each(query, document, limits_of(query))
    }

    /// The patch that replaces every match with `value`. For a name selected with `~`, it renames
    /// the member.
    ///
    /// # Errors
    ///
    /// If the query fails, or a name would become something other than a string that is free.
    pub fn set_all<'doc>(
        query: &Query,
        document: impl JsonLike<'doc>,
        value: impl Into<Payload>,
    ) -> Result<Self, Error> {
        set_each(query, document, &value.into(), limits_of(query))
    }

    /// The patch that applies a merge patch to every match, innermost first.
    ///
    /// # Errors
    ///
    /// If the query fails, a name selected with `~` would become an object, or the result passes
    /// the merge patch's depth limit.
    pub fn merge_all<'doc>(
        query: &Query,
        document: impl JsonLike<'doc>,
        merge: &MergePatch,
    ) -> Result<Self, Error> {
        let limits = merge.limits.max_depth(query.max_depth());
        if !merge.is_defaults && !merge.can_merge(merge.value().root()) {
            return set_each(query, document, merge.value(), limits);
        }
        let mut locator = Locator::new();
        let matches = innermost_first(query, document, &mut locator)?;
        let (mut operations, mut paths) = (Vec::new(), PathBudget::new(merge.limits));
        for (index, found) in matches.iter().enumerate() {
            let (target, depth) = (found.value()?, locator.locations.depth(&found.location));
            // What happened further down than the merge patch reaches cannot affect it.
            let mut inner = matches[index - found.inner..index]
                .iter()
                .filter(|inner| {
                    locator.locations.depth(&inner.location) <= depth + merge.value().depth()
                })
                .map(|inner| {
                    Pointer::from_iter(locator.locations.keys_after(&inner.location, depth))
                })
                .peekable();
            if inner.peek().is_none() {
                merge.expand(target, found.node().path(), &mut paths, &mut operations)?;
                continue;
            }
            let mut merged = to_value(target, merge.limits.depth).map_err(ErrorKind::from_copy)?;
            let outcome = inner
                .try_for_each(|at| {
                    merge.apply(at.resolve_mut(&mut merged).map_err(ErrorKind::from)?)
                })
                .and_then(|()| {
                    Ok(merge.expand(&merged, found.node().path(), &mut paths, &mut operations)?)
                });
            discard(merged);
            outcome?;
        }
        Ok(Self::from(operations).with_limits(limits))
    }
}

impl<'doc, Old: JsonLike<'doc>, New: JsonLike<'doc>> Diff<Old, New> {
    /// [Ignores](Self::ignore) what `query` selects. It runs on each document, so its matches need
    /// not be at the same indices in both.
    ///
    /// # Errors
    ///
    /// If the query fails.
    pub fn ignore_all(mut self, query: &Query) -> Result<Self, Error> {
        mark_matches(&mut self.old, query, Mark::Ignored)?;
        mark_matches(&mut self.new, query, Mark::Ignored)?;
        Ok(self)
    }
}

/// Shows `visit` each match once, innermost first, to change in place: as a `&mut Value` in a
/// `serde_json::Value`. It makes no patch, so it cannot be undone.
///
/// ```
/// use jp_patch::{Query, for_each_mut};
/// use serde_json::json;
///
/// let mut lists = json!({"a": [1], "b": [2]});
/// for_each_mut(&Query::parse("$.*")?, &mut lists, |list, path| {
///     list[0] = json!(path.to_string());
/// })?;
/// assert_eq!(lists, json!({"a": ["$['a']"], "b": ["$['b']"]}));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the query fails or selects a name with `~`. Nothing has been visited then.
pub fn for_each_mut<D: JsonLikeMut>(
    query: &Query,
    document: &mut D,
    mut visit: impl FnMut(D::Mut<'_>, &NormalizedPath<'_>),
) -> Result<(), Error> {
    try_for_each_mut(query, document, |node, path| {
        visit(node, path);
        Ok(())
    })
}

/// [`for_each_mut`] with a callback that can fail.
///
/// # Errors
///
/// As for [`for_each_mut`], or the callback's first error. The changes before that one stay.
pub fn try_for_each_mut<D: JsonLikeMut, E: From<Error>>(
    query: &Query,
    document: &mut D,
    mut visit: impl FnMut(D::Mut<'_>, &NormalizedPath<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut locator = Locator::new();
    let matches = innermost_first(query, document.root(), &mut locator)?.into_iter();
    let found = matches.map(|found| found.value().map(|_| found.location.into_owned()));
    let (found, locations) =
        (found.collect::<Result<Vec<_>, _>>()?, locator.locations.into_owned());
    for path in found.iter().map(|location| locations.path(location)) {
        let node = Pointer::from(&path).resolve_mut(document);
        visit(node.map_err(|error| Error::from(ErrorKind::from(error)))?, &path)?;
    }
    Ok(())
}

#[inline(never)]
fn remove_each<'doc>(
    query: &Query,
    document: impl JsonLike<'doc>,
    limits: Limits,
) -> Result<Patch, Error> {
    edit_each(query, document, limits, |edits, selection| {
        let (Selection::Node(node) | Selection::Name(node)) = selection;
        edits.delete(node);
    })
}

#[inline(never)]
fn set_each<'doc>(
    query: &Query,
    document: impl JsonLike<'doc>,
    value: &Payload,
    limits: Limits,
) -> Result<Patch, Error> {
    edit_each(query, document, limits, |edits, selection| edits.overwrite(selection, value))
}

fn edit_each<'doc, J: JsonLike<'doc>>(
    query: &Query,
    document: J,
    limits: Limits,
    mut edit: impl FnMut(&mut Edits<'doc, J>, &Selection<'doc, J>),
) -> Result<Patch, Error> {
    let mut edits = Edits::new(document).with_limits(limits);
    let selections = query.selections(document)?;
    edits.list.reserve(selections.len());
    for selection in selections {
        edit(&mut edits, &selection);
    }
    edits.finish()
}

pub(crate) fn mark_matches<'doc>(
    source: &mut Source<impl JsonLike<'doc>>,
    query: &Query,
    mark: Mark,
) -> Result<(), Error> {
    let mut locator = Locator::new();
    let matches = innermost_first(query, source.root, &mut locator)?;
    // The imagined container has no node, and the root in it is node zero.
    let marks = &mut source.marks;
    let nodes = locator.locations.pass_down(None, |outer, _, location| {
        Some(outer.map_or(0, |outer| marks.grow(outer, &location.key)))
    });
    for Match { location, .. } in matches {
        let node = nodes[location.container].map_or(0, |outer| marks.grow(outer, &location.key));
        marks.set(node, mark);
    }
    Ok(())
}

fn limits_of(query: &Query) -> Limits {
    Limits::default().max_depth(query.max_depth())
}
