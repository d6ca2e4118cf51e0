//! What the queries of a set selected.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Index, Range};
use std::sync::Arc;

use jp_value::JsonLike;
use serde::{Serialize, Serializer};

use super::walk::Finds;
use crate::NodeList;
use crate::run::Links;

/// The result of [`QuerySet::values`](crate::QuerySet::values): a slice of values for each query, by
/// its number. It serializes as an array of arrays.
#[derive(Clone)]
pub struct SetValues<'set, J>(Answers<'set, J, OwnValues<J>>);

/// The value of a singular query needs no allocation.
#[derive(Clone)]
pub(super) enum OwnValues<J> {
    Singular(Option<J>),
    List(Vec<J>),
}

/// The result of [`QuerySet::nodes`](crate::QuerySet::nodes): a [`NodeList`] for each query, by its
/// number. The lists are made on request. It serializes as an array of them.
#[derive(Clone)]
pub struct SetNodes<'set, 'doc, J: JsonLike<'doc> = &'doc serde_json::Value> {
    answers: Answers<'set, usize, NodeList<'doc, J>>,
    /// Of the shared walk, if there was one.
    links: Option<Arc<Links<'doc, J>>>,
}

/// The answer of each query in turn, from a [`SetValues`] or a [`SetNodes`].
#[derive(Debug)]
pub struct SetIter<'a, Results> {
    results: &'a Results,
    queries: Range<usize>,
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
    pub(super) own: Few<Own>,
}

/// A list whose first two items need no allocation. A `SmallVec` has a destructor, which would keep
/// the document borrowed after the last use of the results.
#[derive(Clone)]
pub(super) struct Few<T> {
    first: [Option<T>; 2],
    rest: Vec<T>,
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

impl<T> Few<T> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { first: [None, None], rest: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        match &mut self.first {
            [free @ None, _] | [_, free @ None] => *free = Some(item),
            _ => self.rest.push(item),
        }
    }

    #[inline]
    fn len(&self) -> usize {
        self.first.iter().flatten().count() + self.rest.len()
    }

    #[inline]
    fn at(&self, position: usize) -> &T {
        match self.first.get(position) {
            Some(item) => item.as_ref().expect("the set has a query with this number"),
            None => &self.rest[position - self.first.len()],
        }
    }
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
            return Answer::Own(self.own.at(query));
        };
        match sources[query] {
            Source::Own(position) => Answer::Own(self.own.at(position)),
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
    pub fn iter(&self) -> SetIter<'_, Self> {
        SetIter { results: self, queries: 0..self.0.len() }
    }
}

impl<J> Index<usize> for SetValues<'_, J> {
    type Output = [J];

    /// # Panics
    ///
    /// If the set has no query with this number.
    #[inline]
    fn index(&self, query: usize) -> &[J] {
        match self.0.at(query) {
            Answer::Shared(values) => values,
            Answer::Own(OwnValues::Singular(value)) => value.as_slice(),
            Answer::Own(OwnValues::List(values)) => values,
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
    pub fn iter(&self) -> SetIter<'_, Self> {
        SetIter { results: self, queries: 0..self.answers.len() }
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

/// Makes a reference to `$results` iterable, with `$answer` for the item of each query.
macro_rules! iterable {
    ([$($generics:tt)*] $results:ty, $item:ty, $answer:path) => {
        impl<'a, $($generics)*> IntoIterator for &'a $results {
            type Item = $item;
            type IntoIter = SetIter<'a, $results>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl<'a, $($generics)*> Iterator for SetIter<'a, $results> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.queries.next().map(|query| $answer(self.results, query))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.queries.size_hint()
            }
        }

        impl<'a, $($generics)*> DoubleEndedIterator for SetIter<'a, $results> {
            fn next_back(&mut self) -> Option<$item> {
                self.queries.next_back().map(|query| $answer(self.results, query))
            }
        }

        impl<$($generics)*> ExactSizeIterator for SetIter<'_, $results> {}
        impl<$($generics)*> FusedIterator for SetIter<'_, $results> {}
    };
}

iterable!(['set, J] SetValues<'set, J>, &'a [J], Index::index);
iterable!(['set, 'doc, J: JsonLike<'doc>] SetNodes<'set, 'doc, J>, NodeList<'doc, J>, SetNodes::list);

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
