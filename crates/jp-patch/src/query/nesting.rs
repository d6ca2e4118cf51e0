//! Putting matches in the order in which they are edited.

use foldhash::HashMap;
use jp_eval::{Node, Query, Selection};
use jp_value::JsonLike;

use super::locations::Location;
use super::locator::Locator;
use crate::{Error, ErrorKind};

pub(super) struct Match<'doc, J: JsonLike<'doc>> {
    pub(super) selection: Selection<'doc, J>,
    pub(super) location: Location<'doc>,
    /// How many matches lie within this one. They come right before it.
    pub(super) inner: usize,
    pub(super) is_outermost: bool,
}

impl<'doc, J: JsonLike<'doc>> Match<'doc, J> {
    /// The node, which for a name is its member.
    pub(super) fn node(&self) -> &Node<'doc, J> {
        let (Selection::Node(node) | Selection::Name(node)) = &self.selection;
        node
    }

    pub(super) fn value(&self) -> Result<J, Error> {
        match &self.selection {
            Selection::Node(node) => Ok(node.value()),
            Selection::Name(member) => Err(ErrorKind::NotAValue.at(member.path())),
        }
    }
}

/// Each live match once: after those within it, and otherwise in the query's order.
pub(super) fn innermost_first<'doc, J: JsonLike<'doc>>(
    query: &Query,
    document: J,
    locator: &mut Locator<'doc>,
) -> Result<Vec<Match<'doc, J>>, Error> {
    let mut matches = Vec::new();
    // For each location, which match is its node and which its name.
    let mut at_location = HashMap::<_, [Option<usize>; 2]>::default();
    for selection in query.selections(document)? {
        let (Selection::Node(node) | Selection::Name(node)) = &selection;
        let Some(location) = locator.locate(node) else { continue };
        let is_name = matches!(selection, Selection::Name(_));
        at_location.entry(location.clone()).or_default()[usize::from(is_name)].get_or_insert_with(
            || {
                matches.push(Some(Match { selection, location, inner: 0, is_outermost: false }));
                matches.len() - 1
            },
        );
    }

    // The index `none` stands for a match around all others.
    let none = matches.len();
    let around = locator.locations.pass_down(none, |outer, _, location| {
        at_location.get(location).and_then(|[node, _]| *node).unwrap_or(outer)
    });
    let mut within = vec![Vec::new(); none + 1];
    for (index, found) in matches.iter().enumerate().rev() {
        within[found.as_ref().map_or(none, |found| around[found.location.container])].push(index);
    }

    let mut ordered = Vec::with_capacity(none);
    let mut open = vec![(none, 0)];
    while let Some(&(index, start)) = open.last() {
        if let Some(inner) = within[index].pop() {
            open.push((inner, ordered.len()));
        } else {
            open.pop();
            let (inner, is_outermost) = (ordered.len() - start, open.len() == 1);
            let found = matches.get_mut(index).and_then(Option::take);
            ordered.extend(found.map(|found| Match { inner, is_outermost, ..found }));
        }
    }
    Ok(ordered)
}
