//! A value with its location.

use std::fmt;
use std::sync::Arc;

use jp_pointer::Pointer;
use jp_syntax::{Key, NormalizedPath};
use jp_value::JsonLike;
use serde::{Serialize, Serializer};

use crate::run::{Found, Link, Links, way_to};

/// A value and where it is in its document. Cheap to clone. It serializes as the value.
#[derive(Clone)]
pub struct Node<'doc, J: JsonLike<'doc> = &'doc serde_json::Value> {
    links: Arc<Links<'doc, J>>,
    mark: usize,
}

impl<'doc, J: JsonLike<'doc>> Node<'doc, J> {
    pub(crate) fn new(links: Arc<Links<'doc, J>>, mark: usize) -> Self {
        Self { links, mark }
    }

    /// The value.
    #[inline]
    pub fn value(&self) -> J {
        self.links[self.mark].node
    }

    /// Its name or index in its parent; none for the root. A name displays in quotes: for the text,
    /// use [`Key::as_name`].
    #[inline]
    pub fn key(&self) -> Option<Key<'doc>> {
        (self.mark > 0).then(|| (&self.links[self.mark].key).into())
    }

    /// Its location, which displays as a normalized path and borrows the document's names.
    pub fn path(&self) -> NormalizedPath<'doc> {
        path_to(&self.links, self.mark)
    }

    /// Its location as a JSON Pointer.
    pub fn pointer(&self) -> Pointer<'static> {
        self.path().into()
    }

    /// The links from the root to this node, which is the last.
    pub(crate) fn way(&self) -> Links<'doc, J> {
        way_to(&self.links, self.mark)
    }

    /// How many levels below the root it is.
    pub fn depth(&self) -> usize {
        way_up(&self.links, self.mark).count()
    }

    /// The array or object that holds it; none for the root.
    pub fn parent(&self) -> Option<Self> {
        (self.mark > 0).then(|| Self::new(self.links.clone(), self.links[self.mark].parent))
    }

    /// Its parent, that node's parent, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<'doc, J> {
        std::iter::successors(self.parent(), Self::parent)
    }

    /// The whole document.
    #[must_use]
    pub fn root(&self) -> Self {
        Self::new(self.links.clone(), 0)
    }

    /// Whether it has no children: it is a scalar or an empty container.
    pub fn is_leaf(&self) -> bool {
        !self.value().has_children()
    }
}

/// The links from `mark` up to the root's, without that one.
fn way_up<'l, 'doc, J: JsonLike<'doc>>(
    links: &'l [Link<'doc, J>],
    mut mark: usize,
) -> impl Iterator<Item = &'l Link<'doc, J>> {
    std::iter::from_fn(move || {
        let link = links.get(mark).filter(|_| mark > 0)?;
        mark = link.parent;
        Some(link)
    })
}

pub(crate) fn path_to<'doc, J: JsonLike<'doc>>(
    links: &[Link<'doc, J>],
    mark: usize,
) -> NormalizedPath<'doc> {
    let mut keys = Vec::with_capacity(way_up(links, mark).count());
    keys.extend(way_up(links, mark).map(|link| Key::from(&link.key)));
    keys.reverse();
    keys.into()
}

impl<'doc, J: JsonLike<'doc> + fmt::Debug> fmt::Debug for Node<'doc, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path();
        f.debug_struct("Node")
            .field("path", &format_args!("{path}"))
            .field("value", &self.value())
            .finish()
    }
}

impl<'doc, J: JsonLike<'doc>> Serialize for Node<'doc, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        jp_value::serializable(self.value()).serialize(serializer)
    }
}

/// One result of a query that may select names with the extended `~`. It displays as its path,
/// which for a name ends in `[~'name']`.
#[derive(Clone, Debug)]
pub enum Selection<'doc, J: JsonLike<'doc> = &'doc serde_json::Value> {
    /// A node of the document.
    Node(Node<'doc, J>),
    /// The name of this member, which is its [`key`](Node::key).
    Name(Node<'doc, J>),
}

impl<'doc, J: JsonLike<'doc>> Selection<'doc, J> {
    /// The variant for a result.
    pub(crate) fn maker(found: &Found<'doc, J, usize>) -> fn(Node<'doc, J>) -> Self {
        if found.name.is_some() { Self::Name } else { Self::Node }
    }
}

impl<'doc, J: JsonLike<'doc>> fmt::Display for Selection<'doc, J> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Node(node) | Self::Name(node)) = self;
        let mut path = node.path();
        let name = if let Self::Name(_) = self { path.pop() } else { None };
        write!(f, "{path}")?;
        name.map_or(Ok(()), |name| write!(f, "[~{name}]"))
    }
}
