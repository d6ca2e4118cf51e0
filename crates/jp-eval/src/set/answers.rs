//! What the queries of a set selected.

use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use jp_value::JsonLike;
use serde::{Serialize, Serializer};
use smallvec::SmallVec;

use super::walk::Finds;
use crate::NodeList;
use crate::run::Links;

/// The result of [`QuerySet::values`](crate::QuerySet::values): a slice of values for each query, by
/// its number. It serializes as an array of arrays.
#[derive(Clone)]
pub struct SetValues<'set, J>(Answers<'set, J, OwnValues<J>>);

/// The value of a singular query needs no allocation.
pub(super) type OwnValues<J> = SmallVec<[J; 1]>;

/// The result of [`QuerySet::nodes`](crate::QuerySet::nodes): a [`NodeList`] for each query, by its
/// number. The lists are made on request. It serializes as an array of them.
#[derive(Clone)]
pub struct SetNodes<'set, 'doc, J: JsonLike<'doc> = &'doc serde_json::Value> {
    answers: Answers<'set, usize, NodeList<'doc, J>>,
    /// Of the shared walk, if there was one.
    links: Option<Arc<Links<'doc, J>>>,
}

/// Where the answer to a query is.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// With this member of the tree.
    Shared(usize),
    /// At this position among the answers of the queries that run on their own.
    Own(usize),
}

#[derive(Clone)]
pub(super) struct Answers<'set, Item, Own> {
    /// Without this, every query ran on its own.
    pub(super) shared: Option<(&'set [Source], Sorted<Item>)>,
    pub(super) own: SmallVec<[Own; 2]>,
}

pub(super) enum Answer<'a, Item, Own> {
    Shared(&'a [Item]),
    Own(&'a Own),
}

/// The finds of a shared walk, member by member.
#[derive(Clone)]
pub(super) struct Sorted<Item> {
    items: Vec<Item>,
    ends: Vec<usize>,
}

impl<Item: Copy> Sorted<Item> {
    /// A counting sort, which keeps each member's finds in their order.
    pub(super) fn new(Finds { items, members, counts: mut ends }: Finds<Item>) -> Self {
        let mut start = 0;
        for count in &mut ends {
            start += std::mem::replace(count, start);
        }
        let mut sorted = items.clone();
        for (item, member) in items.into_iter().zip(members) {
            sorted[ends[member]] = item;
            ends[member] += 1;
        }
        Self { items: sorted, ends }
    }
}

impl<Item, Own> Answers<'_, Item, Own> {
    fn len(&self) -> usize {
        self.shared.as_ref().map_or(self.own.len(), |(sources, _)| sources.len())
    }

    #[inline]
    fn at(&self, query: usize) -> Answer<'_, Item, Own> {
        let Some((sources, Sorted { items, ends })) = &self.shared else {
            return Answer::Own(&self.own[query]);
        };
        match sources[query] {
            Source::Own(position) => Answer::Own(&self.own[position]),
            Source::Shared(member) => {
                let start = member.checked_sub(1).map_or(0, |before| ends[before]);
                Answer::Shared(&items[start..ends[member]])
            }
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Answer<'_, Item, Own>> {
        (0..self.len()).map(|query| self.at(query))
    }
}

impl<'set, J> SetValues<'set, J> {
    pub(super) fn new(answers: Answers<'set, J, OwnValues<J>>) -> Self {
        Self(answers)
    }

    /// The values of the query with this number, if the set has one.
    pub fn get(&self, query: usize) -> Option<&[J]> {
        (query < self.0.len()).then(|| &self[query])
    }

    /// The values of each query in turn.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[J]> + ExactSizeIterator {
        (0..self.0.len()).map(|query| &self[query])
    }
}

impl<J> Index<usize> for SetValues<'_, J> {
    type Output = [J];

    #[inline]
    fn index(&self, query: usize) -> &[J] {
        match self.0.at(query) {
            Answer::Shared(values) => values,
            Answer::Own(values) => values,
        }
    }
}

impl<'set, 'doc, J: JsonLike<'doc>> SetNodes<'set, 'doc, J> {
    pub(super) fn new(
        answers: Answers<'set, usize, NodeList<'doc, J>>,
        links: Option<Arc<Links<'doc, J>>>,
    ) -> Self {
        Self { answers, links }
    }

    /// The nodes of the query with this number, if the set has one.
    pub fn get(&self, query: usize) -> Option<NodeList<'doc, J>> {
        (query < self.answers.len()).then(|| self.list(query))
    }

    /// The nodes of each query in turn.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = NodeList<'doc, J>> + ExactSizeIterator {
        (0..self.answers.len()).map(|query| self.list(query))
    }

    /// The number and the nodes of each query that selected any.
    pub fn matches(&self) -> impl Iterator<Item = (usize, NodeList<'doc, J>)> {
        let has_nodes = |query: &usize| match self.answers.at(*query) {
            Answer::Shared(marks) => !marks.is_empty(),
            Answer::Own(nodes) => !nodes.is_empty(),
        };
        (0..self.answers.len()).filter(has_nodes).map(|query| (query, self.list(query)))
    }

    fn list(&self, query: usize) -> NodeList<'doc, J> {
        match self.answers.at(query) {
            Answer::Shared(marks) => {
                NodeList::new(self.links.clone().unwrap_or_default(), marks.to_vec().into())
            }
            Answer::Own(nodes) => nodes.clone(),
        }
    }
}

impl<J: Serialize> Serialize for SetValues<'_, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'doc, J: JsonLike<'doc>> Serialize for SetNodes<'_, 'doc, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<J: fmt::Debug> fmt::Debug for SetValues<'_, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<'doc, J: JsonLike<'doc> + fmt::Debug> fmt::Debug for SetNodes<'_, 'doc, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
