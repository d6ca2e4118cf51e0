//! The nodes that a query selected.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Deref, Range};
use std::sync::Arc;

use jp_syntax::{Key, NormalizedPath};
use jp_value::JsonLike;
use serde::{Serialize, Serializer};

use crate::node::path_to;
use crate::run::{Link, Links};
use crate::{CountError, Node};

/// The nodes that a query selected. Their locations share prefixes, and become paths only on
/// request. Cheap to clone. It serializes as an array of the values.
#[derive(Clone)]
pub struct NodeList<'doc, J: JsonLike<'doc> = &'doc serde_json::Value> {
    links: Arc<Links<'doc, J>>,
    marks: Marks,
}

#[derive(Clone)]
pub(crate) enum Marks {
    AtMostOne(Option<usize>),
    Several(Arc<Vec<usize>>),
}

impl From<Vec<usize>> for Marks {
    #[inline]
    fn from(marks: Vec<usize>) -> Self {
        match marks[..] {
            [] | [_] => Self::AtMostOne(marks.first().copied()),
            _ => Self::Several(Arc::new(marks)),
        }
    }
}

impl Deref for Marks {
    type Target = [usize];

    #[inline]
    fn deref(&self) -> &[usize] {
        match self {
            Self::AtMostOne(mark) => mark.as_slice(),
            Self::Several(marks) => marks,
        }
    }
}

/// The result of [`NodeList::value_or_list`]. It serializes as the value, or as an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueOrList<J> {
    /// The value of the only node.
    Value(J),
    /// The values of no nodes, or of several.
    List(Vec<J>),
}

impl<'doc, J: JsonLike<'doc>> NodeList<'doc, J> {
    pub(crate) fn new(links: Arc<Links<'doc, J>>, marks: Marks) -> Self {
        Self { links, marks }
    }

    /// The same nodes, given that their root is really `start`.
    pub(crate) fn below(self, start: &Node<'doc, J>) -> Self {
        let mut links = start.way();
        let shift = links.len() - 1;
        let moved = |link: &Link<'doc, J>| Link { parent: link.parent + shift, ..link.clone() };
        links.extend(self.links[1..].iter().map(moved));
        let marks: Vec<_> = self.marks.iter().map(|mark| mark + shift).collect();
        Self::new(Arc::new(links), marks.into())
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.marks.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// The node at `index`.
    pub fn get(&self, index: usize) -> Option<Node<'doc, J>> {
        self.marks.get(index).map(|&mark| Node::new(self.links.clone(), mark))
    }

    /// The nodes.
    pub fn iter(&self) -> NodeListIter<'doc, J> {
        self.clone().into_iter()
    }

    /// The values.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = J> + ExactSizeIterator + use<'doc, J> {
        self.map(|links, mark| links[mark].node)
    }

    /// The locations.
    pub fn paths(
        &self,
    ) -> impl DoubleEndedIterator<Item = NormalizedPath<'doc>> + ExactSizeIterator + use<'doc, J>
    {
        self.map(path_to)
    }

    /// The locations with their values.
    pub fn entries(
        &self,
    ) -> impl DoubleEndedIterator<Item = (NormalizedPath<'doc>, J)> + ExactSizeIterator + use<'doc, J>
    {
        self.paths().zip(self.values())
    }

    /// An iterator that can outlive this list.
    fn map<T, F: Fn(&[Link<'doc, J>], usize) -> T>(
        &self,
        read: F,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + use<'doc, J, T, F> {
        let Self { links, marks } = self.clone();
        (0..marks.len()).map(move |index| read(&links, marks[index]))
    }

    /// The only node.
    ///
    /// # Errors
    ///
    /// If there is none, or more than one.
    pub fn exactly_one(&self) -> Result<Node<'doc, J>, CountError> {
        self.at_most_one()?.ok_or(CountError { found: 0 })
    }

    /// The only node, if there is one.
    ///
    /// # Errors
    ///
    /// If there is more than one.
    pub fn at_most_one(&self) -> Result<Option<Node<'doc, J>>, CountError> {
        if self.len() > 1 { Err(CountError { found: self.len() }) } else { Ok(self.get(0)) }
    }

    /// The value if there is exactly one node, and otherwise a list of the values.
    pub fn value_or_list(&self) -> ValueOrList<J> {
        match self.exactly_one() {
            Ok(only) => ValueOrList::Value(only.value()),
            Err(_) => ValueOrList::List(self.values().collect()),
        }
    }

    /// Sorts the nodes in the order of their paths: parents first, indices by value, names by code
    /// point.
    pub fn sort_by_location(&mut self) {
        let Marks::Several(marks) = &mut self.marks else { return };
        let ranks = location_ranks(&self.links);
        Arc::make_mut(marks).sort_by_key(|&mark| ranks[mark]);
    }

    /// Removes each node whose location came earlier in the list. It need not be sorted.
    pub fn dedup_by_location(&mut self) {
        let Marks::Several(marks) = &mut self.marks else { return };
        let ranks = location_ranks(&self.links);
        let mut seen = vec![false; ranks.len()];
        Arc::make_mut(marks).retain(|&mark| !std::mem::replace(&mut seen[ranks[mark]], true));
    }
}

/// Numbers each link by the order of its path, without making the paths: on a deep document they
/// would be far larger than the links.
fn location_ranks<'doc, J: JsonLike<'doc>>(links: &[Link<'doc, J>]) -> Vec<usize> {
    let mut children = vec![BTreeMap::<Key<'doc>, usize>::new()];
    let mut locations = vec![0];
    for link in &links[1..] {
        let new = children.len();
        let location = *children[locations[link.parent]].entry((&link.key).into()).or_insert(new);
        if location == new {
            children.push(BTreeMap::new());
        }
        locations.push(location);
    }
    let (mut ranks, mut pending) = (vec![0; children.len()], vec![0]);
    let mut rank = 0;
    while let Some(location) = pending.pop() {
        ranks[location] = rank;
        rank += 1;
        pending.extend(children[location].values().rev());
    }
    locations.into_iter().map(|location| ranks[location]).collect()
}

impl<'doc, J: JsonLike<'doc> + fmt::Debug> fmt::Debug for NodeList<'doc, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'doc, J: JsonLike<'doc>> IntoIterator for NodeList<'doc, J> {
    type Item = Node<'doc, J>;
    type IntoIter = NodeListIter<'doc, J>;

    fn into_iter(self) -> Self::IntoIter {
        NodeListIter { indices: 0..self.len(), list: self }
    }
}

impl<'doc, J: JsonLike<'doc>> IntoIterator for &NodeList<'doc, J> {
    type Item = Node<'doc, J>;
    type IntoIter = NodeListIter<'doc, J>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The nodes of a [`NodeList`].
#[derive(Clone, Debug)]
pub struct NodeListIter<'doc, J: JsonLike<'doc>> {
    list: NodeList<'doc, J>,
    indices: Range<usize>,
}

impl<'doc, J: JsonLike<'doc>> Iterator for NodeListIter<'doc, J> {
    type Item = Node<'doc, J>;

    fn next(&mut self) -> Option<Self::Item> {
        self.list.get(self.indices.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<'doc, J: JsonLike<'doc>> DoubleEndedIterator for NodeListIter<'doc, J> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.list.get(self.indices.next_back()?)
    }
}

impl<'doc, J: JsonLike<'doc>> ExactSizeIterator for NodeListIter<'doc, J> {}

impl<'doc, J: JsonLike<'doc>> FusedIterator for NodeListIter<'doc, J> {}

impl<'doc, J: JsonLike<'doc>> Serialize for NodeList<'doc, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values().map(jp_value::serializable))
    }
}

impl<J: Serialize> Serialize for ValueOrList<J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => value.serialize(serializer),
            Self::List(values) => values.serialize(serializer),
        }
    }
}
