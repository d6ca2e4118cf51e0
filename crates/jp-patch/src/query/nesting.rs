//! Putting matches in the order in which they are edited.

use jp_eval::{Query, Selection};
use jp_pointer::NormalizedPath;
use jp_value::JsonLike;

use super::plan::is_above;
use super::shadow::Shadows;
use crate::{Error, ErrorKind};

pub(super) struct Match<'doc, J: JsonLike<'doc>> {
    pub(super) selection: Selection<'doc, J>,
    pub(super) path: NormalizedPath<'doc>,
    /// How many matches lie within this one. They come right before it.
    pub(super) inner: usize,
}

impl<'doc, J: JsonLike<'doc>> Match<'doc, J> {
    pub(super) fn value(&self) -> Result<J, Error> {
        match &self.selection {
            Selection::Node(node) => Ok(node.value()),
            Selection::Name(_) => Err(ErrorKind::NotAValue.at(&self.path)),
        }
    }

    /// Orders a member's name before its value, and that before all that is in it.
    fn rank(&self) -> (&NormalizedPath<'doc>, bool) {
        (&self.path, matches!(self.selection, Selection::Node(_)))
    }
}

/// Each live match once: after those within it, and otherwise in the query's order.
pub(super) fn innermost_first<'doc, J: JsonLike<'doc>>(
    query: &Query,
    document: J,
) -> Result<Vec<Match<'doc, J>>, Error> {
    let mut shadows = Shadows::default();
    let live = |selection| {
        let (Selection::Node(node) | Selection::Name(node)) = &selection;
        let path = (!shadows.hide(node)).then(|| node.path())?;
        Some(Match { selection, path, inner: 0 })
    };
    let matches: Vec<_> = query.selections(document)?.into_iter().filter_map(live).collect();

    let mut sorted: Vec<usize> = (0..matches.len()).collect();
    sorted.sort_by_key(|&index| matches[index].rank());
    sorted.dedup_by_key(|index| matches[*index].rank());
    // The matches directly within each match, and last those within none.
    let mut within = vec![Vec::new(); matches.len() + 1];
    let mut around: Vec<usize> = Vec::new();
    for index in sorted {
        let is_outside = |outer: &mut usize| {
            matches!(matches[*outer].selection, Selection::Name(_))
                || !is_above(&matches[*outer].path, &matches[index].path)
        };
        while around.pop_if(is_outside).is_some() {}
        within[around.last().copied().unwrap_or(matches.len())].push(index);
        around.push(index);
    }
    for indices in &mut within {
        indices.sort_unstable_by(|left, right| right.cmp(left));
    }

    let mut ordered = Vec::with_capacity(matches.len());
    let mut open = vec![(matches.len(), 0)];
    let mut matches: Vec<_> = matches.into_iter().map(Some).collect();
    while let Some(&(index, start)) = open.last() {
        if let Some(inner) = within[index].pop() {
            open.push((inner, ordered.len()));
        } else {
            let inner = ordered.len() - start;
            ordered.extend(
                matches.get_mut(index).and_then(Option::take).map(|found| Match { inner, ..found }),
            );
            open.pop();
        }
    }
    Ok(ordered)
}
